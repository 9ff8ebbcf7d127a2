package osm

import (
	"errors"
	"iter"

	"google.golang.org/protobuf/encoding/protowire"
)

var errDamaged = errors.New("the data is damaged, or is not OSM PBF")

// protoReader reads protocol buffers. After a failure it finds no more fields, so
// callers check err once.
type protoReader struct{ err error }

type field struct {
	number protowire.Number
	value  uint64 // of a varint
	bytes  []byte // of a text, message or packed list; else nil
}

func (w *protoReader) require(ok bool) bool {
	if !ok {
		w.err = errDamaged
	}
	return w.err == nil
}

func (w *protoReader) fields(message []byte) iter.Seq[field] {
	return func(yield func(field) bool) {
		for rest := message; len(rest) > 0; {
			number, kind, n := protowire.ConsumeTag(rest)
			if !w.require(n > 0) {
				return
			}
			f := field{number: number}
			rest = rest[n:]
			switch kind {
			case protowire.VarintType:
				f.value, n = protowire.ConsumeVarint(rest)
			case protowire.BytesType:
				f.bytes, n = protowire.ConsumeBytes(rest)
			default:
				n = protowire.ConsumeFieldValue(number, kind, rest)
			}
			if !w.require(n > 0) || !yield(f) {
				return
			}
			rest = rest[n:]
		}
	}
}

// field returns the first field with this number, or an empty one.
func (w *protoReader) field(message []byte, number protowire.Number) field {
	for f := range w.fields(message) {
		if f.number == number {
			return f
		}
	}
	return field{}
}

// column appends a repeated number, packed or not.
func (w *protoReader) column(to []int64, message []byte, number protowire.Number) []int64 {
	for f := range w.fields(message) {
		if f.number == number && f.bytes == nil {
			to = append(to, int64(f.value))
		}
		for rest := f.bytes; f.number == number && len(rest) > 0; {
			x, n := protowire.ConsumeVarint(rest)
			if !w.require(n > 0) {
				return nil
			}
			to, rest = append(to, int64(x)), rest[n:]
		}
	}
	return to
}
