package strictparquet

import (
	"encoding/binary"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

// maxDepth is twice the nesting of any Parquet structure.
const maxDepth = 16

// decodeStruct decodes the Thrift struct that data begins with, and returns the rest.
// The struct may have maxItems list items in all, for which the decoder allocates.
func decodeStruct(data []byte, maxItems int64, into any) (rest []byte, ok bool) {
	s := skimmer{data: data, items: uint64(maxItems)}
	return s.decode(into)
}

// DecodeWithTexts is decodeStruct for an audit. It also returns every string and byte
// array, of unknown fields too, and counts them as items.
func DecodeWithTexts(data []byte, maxItems int64, into any) (size int, texts [][]byte, ok bool) {
	s := skimmer{data: data, items: uint64(max(maxItems, 0)), keepTexts: true}
	rest, ok := s.decode(into)
	if !ok {
		return 0, nil, false
	}
	return len(data) - len(rest), s.texts, true
}

func (s *skimmer) decode(into any) (rest []byte, ok bool) {
	data := s.data
	if !s.value(thrift.STRUCT, 0) {
		return nil, false
	}
	defer func() {
		if recover() != nil {
			rest, ok = nil, false
		}
	}()
	// Strict, because otherwise a field of the wrong type would be decoded in
	// another way than it was skimmed.
	decoder := thrift.NewDecoder(new(thrift.CompactProtocol).NewReaderFromBytes(data[:len(data)-len(s.data)]))
	decoder.SetStrict(true)
	return s.data, decoder.Decode(into) == nil
}

// A skimmer walks the compact encoding of Thrift, in which Parquet stores its footer and
// page headers. It sees that all that the bytes claim to hold is there, before a decoder
// allocates for it.
type skimmer struct {
	data  []byte
	items uint64 // how many more list items are allowed

	keepTexts bool
	texts     [][]byte
}

func (s *skimmer) take(n uint64) bool {
	if n > uint64(len(s.data)) {
		return false
	}
	s.data = s.data[n:]
	return true
}

func (s *skimmer) varint() (uint64, bool) {
	value, n := binary.Uvarint(s.data)
	return value, n > 0 && s.take(uint64(n))
}

// header reads the byte that has a type in its low half and a number in its high half.
func (s *skimmer) header() (kind thrift.Type, number uint64, ok bool) {
	if len(s.data) == 0 {
		return 0, 0, false
	}
	b := s.data[0]
	return thrift.Type(b & 15), uint64(b >> 4), s.take(1)
}

func (s *skimmer) value(kind thrift.Type, depth int) (ok bool) {
	switch kind {
	case thrift.TRUE, thrift.FALSE:
		return true
	case thrift.I8:
		return s.take(1)
	case thrift.I16, thrift.I32, thrift.I64:
		_, ok = s.varint()
		return ok
	case thrift.DOUBLE:
		return s.take(8)
	case thrift.BINARY:
		return s.text()
	case thrift.LIST:
		return depth < maxDepth && s.list(depth+1)
	case thrift.STRUCT:
		return depth < maxDepth && s.fields(depth+1)
	default:
		return false
	}
}

func (s *skimmer) text() bool {
	length, ok := s.varint()
	start := s.data
	if ok = ok && s.take(length); !ok || !s.keepTexts {
		return ok
	}
	if s.items == 0 {
		return false
	}
	s.texts, s.items = append(s.texts, start[:length:length]), s.items-1
	return true
}

func (s *skimmer) list(depth int) bool {
	kind, size, ok := s.header()
	if ok && size == 15 { // the most that the header holds, so the size follows it
		size, ok = s.varint()
	}
	if !ok || size > s.items {
		return false
	}
	if kind == thrift.TRUE || kind == thrift.FALSE {
		kind = thrift.I8 // in a list, a boolean takes a byte
	}
	for s.items -= size; size > 0 && ok; size-- {
		ok = s.value(kind, depth)
	}
	return ok
}

func (s *skimmer) fields(depth int) bool {
	for {
		kind, step, ok := s.header()
		if !ok || kind == thrift.STOP {
			return ok && step == 0
		}
		if step == 0 { // the field's number follows, in place of a step from the last
			_, ok = s.varint()
		}
		if !ok || !s.value(kind, depth) {
			return false
		}
	}
}
