package spool

import (
	"encoding/binary"
	"math"
)

// bucket holds the packed readings of one time. A reading is two varints: its key
// minus the key before it, and 1 + its value in hundredths. If hundredths cannot
// hold the value exactly, the second is 0, and the eight bytes of the float follow.
type bucket struct {
	time   int64
	key    int32 // the last added
	packed []byte
}

func (b *bucket) add(key int32, value float64) {
	b.packed = binary.AppendVarint(b.packed, int64(key)-int64(b.key))
	b.key = key
	if n := math.Round(value * 100); n >= 0 && n < 1<<48 && n/100 == value {
		b.packed = binary.AppendUvarint(b.packed, uint64(n)+1)
	} else {
		b.packed = binary.LittleEndian.AppendUint64(append(b.packed, 0), math.Float64bits(value))
	}
}

// Moment holds the readings of one time, in the order in which they were added.
type Moment struct {
	Time   int64
	Keys   []int32
	Values []float64
}

// unpack appends the readings of a bucket.
func (m *Moment) unpack(packed []byte) {
	var key int64
	for len(packed) > 0 {
		step, n := binary.Varint(packed)
		code, k := binary.Uvarint(packed[n:])
		packed, key = packed[n+k:], key+step
		value := float64(code-1) / 100
		if code == 0 {
			value, packed = math.Float64frombits(binary.LittleEndian.Uint64(packed)), packed[8:]
		}
		m.Keys, m.Values = append(m.Keys, int32(key)), append(m.Values, value)
	}
}
