package store

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestShortColumns(t *testing.T) {
	dice := rand.New(rand.NewPCG(3, 4))
	for order := range orders {
		want := []uint32{0, math.MaxUint32}
		for range 50 {
			want = append(want, dice.Uint32()>>dice.IntN(32))
		}
		b := appendShort(nil, want, order)
		d := newDecoder(b)
		if got := readShort(d, make([]uint32, len(want)), order); d.finish() != nil || !slices.Equal(got, want) {
			t.Errorf("order %d: got %v, want %v", order, got, want)
		}
		d = newDecoder(b[:len(b)-1])
		readShort(d, make([]uint32, len(want)), order)
		if d.finish() == nil {
			t.Errorf("order %d: a column that is cut short was read", order)
		}
	}
}
