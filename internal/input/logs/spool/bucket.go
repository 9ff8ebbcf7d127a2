package spool

import (
	"encoding/binary"
	"math"
	"slices"
)

// bucket holds the packed readings of one time. Most take three bytes: 1 + their key
// minus the key before, and their value in hundredths as 16 bits. Any other is the byte
// longForm and two varints: that difference of keys, and 1 + its value in hundredths. If
// hundredths cannot hold the value exactly, the second is 0, and the eight bytes of the float follow.
type bucket struct {
	time   int64
	key    int32 // the last added
	packed []byte
}

const longForm = 0

// appendReading packs a reading whose key is step more than the one before.
func appendReading(b []byte, step int32, value float64) []byte {
	n := uint64(int64(value*100 + 0.5))
	exact := n < 1<<48 && float64(int64(n))/100 == value
	if exact && n <= math.MaxUint16 && uint32(step) < math.MaxUint8 {
		return append(b, byte(step)+1, byte(n), byte(n>>8))
	}
	b = binary.AppendVarint(append(b, longForm), int64(step))
	if exact {
		return binary.AppendUvarint(b, n+1)
	}
	return binary.LittleEndian.AppendUint64(append(b, 0), math.Float64bits(value))
}

// Moment holds the readings of one time, in the order in which they were added.
type Moment struct {
	Time   int64
	Keys   []int32
	Values []float64
}

// unpack appends the readings of a bucket.
func (m *Moment) unpack(packed []byte) {
	n, most := len(m.Keys), len(packed)/3
	keys, values := slices.Grow(m.Keys, most)[:n+most], slices.Grow(m.Values, most)[:n+most]
	var key int32
	for at := 0; at+2 < len(packed); n++ {
		if packed[at] != longForm {
			key += int32(packed[at]) - 1
			keys[n], values[n] = key, float64(int32(packed[at+1])|int32(packed[at+2])<<8)/100
			at += 3
			continue
		}
		step, value, size := readLong(packed[at:])
		key += step
		keys[n], values[n] = key, value
		at += size
	}
	m.Keys, m.Values = keys[:n], values[:n]
}

func readLong(packed []byte) (step int32, value float64, size int) {
	difference, n := binary.Varint(packed[1:])
	code, k := binary.Uvarint(packed[1+n:])
	size = 1 + n + k
	if code == 0 {
		return int32(difference), math.Float64frombits(binary.LittleEndian.Uint64(packed[size:])), size + 8
	}
	return int32(difference), float64(code-1) / 100, size
}
