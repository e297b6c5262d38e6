package inspect

import (
	"bytes"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

// maxItems bounds the list items of one structure, for which the decoder allocates.
const maxItems = 1 << 20

// A structure is what [decode] saw of a Thrift struct.
type structure struct {
	size int
	// strings has every string and byte array, also of unknown fields.
	strings [][]byte
	// exact is set if the known fields account for every byte.
	exact bool

	reader thrift.Reader
	items  int32
}

// decode reads the struct that data begins with, after a walk that allocates
// nothing by the lengths that it claims.
func decode(data []byte, into any) (s structure, ok bool) {
	defer func() { ok = recover() == nil && ok }()
	protocol := new(thrift.CompactProtocol)
	s = structure{reader: protocol.NewReaderFromBytes(data), items: maxItems}
	if !s.walk(thrift.STRUCT, 0) {
		return s, false
	}
	s.size = s.reader.BytesRead()
	decoder := thrift.NewDecoder(protocol.NewReaderFromBytes(data[:s.size]))
	if decoder.SetStrict(true); decoder.Decode(into) != nil {
		return s, false
	}
	again, err := thrift.Marshal(protocol, into)
	s.exact = err == nil && bytes.Equal(again, data[:s.size])
	return s, true
}

func (s *structure) walk(kind thrift.Type, depth int) bool {
	var err error
	switch kind {
	case thrift.TRUE, thrift.FALSE: // the field's header holds the value
	case thrift.I8:
		_, err = s.reader.ReadInt8()
	case thrift.I16, thrift.I32, thrift.I64:
		_, err = s.reader.ReadInt64()
	case thrift.DOUBLE:
		_, err = s.reader.ReadFloat64()
	case thrift.BINARY:
		var text []byte
		text, err = s.reader.ReadBytes()
		s.strings = append(s.strings, text)
		s.items--
	case thrift.LIST:
		list, err := s.reader.ReadList()
		if list.Type == thrift.TRUE || list.Type == thrift.FALSE {
			list.Type = thrift.I8
		}
		s.items -= list.Size
		ok := err == nil && s.items >= 0 && depth < 16
		for i := int32(0); ok && i < list.Size; i++ {
			ok = s.walk(list.Type, depth+1)
		}
		return ok
	case thrift.STRUCT:
		for depth < 16 {
			field, err := s.reader.ReadField()
			if err != nil || field.Type == thrift.STOP {
				return err == nil
			}
			if !s.walk(field.Type, depth+1) {
				break
			}
		}
		return false
	default:
		return false
	}
	return err == nil && s.items >= 0
}
