package store

import "math/bits"

// idTable maps ids to numbers, and is several times quicker than a map. An id that was
// not set has 0. It is a hash table with linear probing, which is at most half full.
type idTable struct {
	slots []idSlot // a power of two of them
	used  int
}

type idSlot struct{ id, number uint32 } // free if number is 0

// newIDTable returns a table that holds this many ids before it has to grow.
func newIDTable(ids int) idTable {
	return idTable{slots: make([]idSlot, 2<<bits.Len(uint(ids)))}
}

// find returns the slot of an id, or else the free one that it would take.
func (t *idTable) find(id uint32) *idSlot {
	const spread = 0x9e3779b9 // 2³² over the golden ratio, which keeps nearby ids apart
	for i := int(uint64(id*spread) * uint64(len(t.slots)) >> 32); ; i = (i + 1) & (len(t.slots) - 1) {
		if s := &t.slots[i]; s.id == id || s.number == 0 {
			return s
		}
	}
}

func (t *idTable) get(id uint32) uint32 { return t.find(id).number }

// swap sets an id's number, and returns the one before. Only a new id may be given 0.
func (t *idTable) swap(id, number uint32) (before uint32) {
	s := t.find(id)
	before, *s = s.number, idSlot{id, number}
	if before == 0 {
		t.used++
		if 2*t.used > len(t.slots) {
			t.grow()
		}
	}
	return before
}

func (t *idTable) grow() {
	old := t.slots
	t.slots = make([]idSlot, 4*len(old))
	for _, s := range old {
		if s.number != 0 {
			*t.find(s.id) = s
		}
	}
}
