package osm

import (
	"cmp"
	"errors"
	"iter"

	"github.com/paulmach/orb"
	"google.golang.org/protobuf/encoding/protowire"
)

// block is a PrimitiveBlock. Field numbers are those of osmformat.proto.
type block struct {
	*protoReader
	visitor
	texts             []string
	step, west, south int64 // nanodegrees
	tags              tags
	columns           [3][]int64 // reused
}

func scanBlock(w *protoReader, data []byte, v visitor) {
	b := block{
		protoReader: w, visitor: v, tags: tags{},
		step:  cmp.Or(int64(w.field(data, 17).value), 100),
		south: int64(w.field(data, 19).value), west: int64(w.field(data, 20).value),
	}
	if v.way != nil {
		for f := range w.fields(w.field(data, 1).bytes) {
			b.texts = append(b.texts, string(f.bytes))
		}
	}
	for group := range w.fields(data) {
		if group.number != 2 {
			continue
		}
		for f := range w.fields(group.bytes) {
			switch {
			case f.number == 1 && v.node != nil:
				signed := func(n protowire.Number) int64 { return protowire.DecodeZigZag(w.field(f.bytes, n).value) }
				v.node(signed(1), b.point(signed(9), signed(8)))
			case f.number == 2 && v.node != nil:
				b.scanPlaces(f.bytes, 1, 8, 9)
			case f.number == 3 && v.way != nil:
				b.scanWay(f.bytes)
			case f.number == 3 && w.field(f.bytes, 9).bytes != nil:
				b.scanPlaces(f.bytes, 8, 9, 10) // a way that carries its own coordinates
			}
		}
	}
}

func (b *block) point(lon, lat int64) orb.Point {
	return orb.Point{float64(b.west+b.step*lon) / 1e9, float64(b.south+b.step*lat) / 1e9}
}

// scanPlaces visits the nodes in three columns of a message.
func (b *block) scanPlaces(message []byte, id, lat, lon protowire.Number) {
	for i, number := range [3]protowire.Number{id, lat, lon} {
		b.columns[i] = undoDeltas(b.column(b.columns[i][:0], message, number))
	}
	ids, lats, lons := b.columns[0], b.columns[1], b.columns[2]
	if b.require(len(lats) == len(ids) && len(lons) == len(ids)) {
		for i, id := range ids {
			b.node(id, b.point(lons[i], lats[i]))
		}
	}
}

func (b *block) scanWay(message []byte) {
	for i, number := range [3]protowire.Number{2, 3, 8} {
		b.columns[i] = b.column(b.columns[i][:0], message, number)
	}
	keys, values := b.columns[0], b.columns[1]
	clear(b.tags)
	for i, key := range keys {
		if !b.require(len(values) == len(keys) && max(uint64(key), uint64(values[i])) < uint64(len(b.texts))) {
			return
		}
		b.tags[b.texts[key]] = b.texts[values[i]]
	}
	b.way(int64(b.field(message, 1).value), undoDeltas(b.columns[2]), b.tags)
}

// undoDeltas turns zigzag differences into the numbers themselves.
func undoDeltas(column []int64) []int64 {
	var total int64
	for i, step := range column {
		total += protowire.DecodeZigZag(uint64(step))
		column[i] = total
	}
	return column
}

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
