package strictparquet

import (
	"bytes"
	"encoding/binary"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// values charges for what the values of a page decode to.
func (w *pageMeter) values(data []byte, encoding format.Encoding, count int32, column leaf) bool {
	if count < 0 || !w.spend((valueBytes+column.length)*int64(count)) {
		return false
	}
	w.otherPages = w.otherPages || encoding != format.DeltaBinaryPacked
	switch encoding {
	case format.RLEDictionary, format.PlainDictionary: //nolint:staticcheck // older writers use it
		return len(data) == 0 || data[0] <= 32 && w.runs(data[1:], uint64(data[0]))
	case format.RLE:
		runs, _, ok := cutPrefixed(data)
		return ok && column.kind == format.Boolean && w.runs(runs, 1)
	case format.DeltaBinaryPacked:
		run, ok := skimDeltas(data, count)
		w.wideDeltas = w.wideDeltas || run.widest > 32 && column.kind == format.Int32
		return len(data) == 0 || ok && run.widest <= 64
	case format.DeltaLengthByteArray:
		lengths, text, ok := cutLengths(data, count)
		return len(data) == 0 || ok && w.texts(make([]int32, len(lengths)), lengths, text)
	case format.DeltaByteArray:
		shared, rest, sharedOK := cutLengths(data, count)
		added, text, addedOK := cutLengths(rest, count)
		return len(data) == 0 || sharedOK && addedOK && len(shared) == len(added) && w.texts(shared, added, text)
	default:
		return encoding == format.Plain || encoding == format.ByteStreamSplit
	}
}

// texts charges for values that each share a start with the one before, and add some of text.
func (w *pageMeter) texts(shared, added []int32, text []byte) bool {
	last, left := int64(0), int64(len(text))
	for i := range shared {
		start, end := int64(shared[i]), int64(added[i])
		if left -= end; start < 0 || start > last || end < 0 || left < 0 || !w.spend(start+end) {
			return false
		}
		last = start + end
	}
	return true
}

// cutLengths decodes the delta-coded lengths at the start of data.
func cutLengths(data []byte, most int32) (lengths []int32, rest []byte, ok bool) {
	run, ok := skimDeltas(data, most)
	if !ok || run.widest > 32 {
		return nil, nil, false
	}
	lengths, err := parquet.DeltaBinaryPacked.DecodeInt32(nil, data[:len(data)-len(run.rest)])
	return lengths, run.rest, err == nil
}

// cutPrefixed takes from data as many bytes as its first four say.
func cutPrefixed(data []byte) (head, rest []byte, ok bool) {
	if len(data) < 4 || uint64(binary.LittleEndian.Uint32(data)) > uint64(len(data)-4) {
		return nil, nil, false
	}
	end := 4 + binary.LittleEndian.Uint32(data)
	return data[4:end], data[end:], true
}

// runs charges for run-length encoded values, of which six bytes can claim 2³¹.
func (w *pageMeter) runs(data []byte, width uint64) bool {
	for s := (skimmer{data: data}); len(s.data) > 0; {
		header, ok := s.varint()
		count, size := header>>1, (width+7)/8
		if header&1 == 1 {
			count, size = count*8, count*width
		}
		if ok && count == 0 { // as in a page of nulls, and decoders differ on what follows it
			return len(bytes.TrimLeft(s.data, "\x00")) == 0 && header < 2
		}
		if !ok || header >= 1<<32 || !w.spend(valueBytes*int64(count)) {
			return false
		}
		s.take(min(size, uint64(len(s.data)))) // some writers cut the last run short
	}
	return true
}
