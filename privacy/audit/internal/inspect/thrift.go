package inspect

import (
	"bytes"

	"github.com/parquet-go/parquet-go/encoding/thrift"

	"github.com/tempohash/tempohash/formats/release"
)

// maxItems bounds the list items and strings of one structure, for which the decoder allocates.
const maxItems = 1 << 20

// A structure is what [decode] saw of a Thrift struct.
type structure struct {
	size int
	// strings has every string and byte array, also of unknown fields.
	strings [][]byte
	// exact is set if the known fields account for every byte.
	exact bool
}

// decode reads the struct that data begins with. It writes the known fields again, to
// see whether anything else was there.
func decode(data []byte, into any) (s structure, ok bool) {
	defer func() { ok = recover() == nil && ok }()
	if s.size, s.strings, ok = release.DecodeThrift(data, maxItems, into); !ok {
		return s, false
	}
	again, err := thrift.Marshal(new(thrift.CompactProtocol), into)
	s.exact = err == nil && bytes.Equal(again, data[:s.size])
	return s, true
}
