package parquetfile

import (
	"encoding/binary"
	"fmt"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

// maxNesting bounds the groups of a schema, and the structures of the footer.
const maxNesting = 64

// maxStructures bounds the memory of a footer: each takes up to some 500 bytes once decoded.
const maxStructures = 2_000_000

// The types of Thrift's compact protocol that the skimmer tells apart.
const (
	thriftFalse, thriftByte, thriftLong, thriftDouble = 2, 3, 6, 7
	thriftBinary, thriftList, thriftSet, thriftStruct = 8, 9, 10, 12
)

// decodeThrift decodes the structure that starts b, and returns its length. It first checks
// that every list and text is as long as it says, since the library allocates for them at once.
func decodeThrift(b []byte, into any) (length int, err error) {
	s := skimmer{rest: b}
	s.skip(thriftStruct, 0)
	if s.failed {
		return 0, errDamaged
	}
	length = len(b) - len(s.rest)
	if err := thrift.Unmarshal(new(thrift.CompactProtocol), b[:length], into); err != nil {
		return 0, fmt.Errorf("%w: %s", errDamaged, err.Error())
	}
	return length, nil
}

// skimmer passes over encoded values. After a failure, all that it reads is zero.
type skimmer struct {
	rest       []byte
	failed     bool
	structures int
}

func (s *skimmer) fail() { s.rest, s.failed = nil, true }

func (s *skimmer) take(n uint64) []byte {
	if n > uint64(len(s.rest)) {
		s.fail()
		return nil
	}
	taken := s.rest[:n]
	s.rest = s.rest[n:]
	return taken
}

func (s *skimmer) byte() byte {
	if b := s.take(1); b != nil {
		return b[0]
	}
	return 0
}

func (s *skimmer) number() uint64 {
	x, n := binary.Uvarint(s.rest)
	if n <= 0 {
		s.fail()
		return 0
	}
	s.rest = s.rest[n:]
	return x
}

func (s *skimmer) skip(kind byte, depth int) {
	switch {
	case depth > maxNesting || s.structures > maxStructures || kind == 0:
		s.fail()
	case kind <= thriftByte:
		s.take(1)
	case kind <= thriftLong:
		s.number()
	case kind == thriftDouble:
		s.take(8)
	case kind == thriftBinary:
		s.take(s.number())
	case kind == thriftList || kind == thriftSet:
		head := s.byte()
		size := uint64(head >> 4)
		if size == 15 {
			size = s.number()
		}
		for ; size > 0 && !s.failed; size-- {
			s.skip(head&15, depth+1)
		}
	case kind == thriftStruct:
		s.structures++
		for head := s.byte(); head != 0; head = s.byte() {
			if head>>4 == 0 {
				s.number() // the field's id
			}
			if head&15 > thriftFalse { // a field's type holds a Boolean
				s.skip(head&15, depth+1)
			}
		}
	default:
		s.fail()
	}
}
