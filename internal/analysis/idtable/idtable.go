// Package idtable maps the ids of blocks, partitions or jams to numbers, several times
// quicker than a map does.
package idtable

import "math/bits"

// Table is a hash table with linear probing, which is at most half full. An id that was not set has 0.
type Table struct {
	slots []slot // a power of two of them
	used  int
}

type slot struct{ id, number uint32 } // free if number is 0

// New returns a table that holds this many ids before it has to grow.
func New(ids int) Table {
	return Table{slots: make([]slot, 2<<bits.Len(uint(ids)))}
}

// find returns the slot of an id, or else the free one that it would take.
func (t *Table) find(id uint32) *slot {
	const spread = 0x9e3779b9 // 2³² over the golden ratio, which keeps nearby ids apart
	for i := int(uint64(id*spread) * uint64(len(t.slots)) >> 32); ; i = (i + 1) & (len(t.slots) - 1) {
		if s := &t.slots[i]; s.id == id || s.number == 0 {
			return s
		}
	}
}

// Get returns the number of an id.
func (t *Table) Get(id uint32) uint32 { return t.find(id).number }

// Swap sets an id's number, and returns the one before. Only a new id may be given 0.
func (t *Table) Swap(id, number uint32) (before uint32) {
	s := t.find(id)
	before, *s = s.number, slot{id, number}
	if before == 0 {
		t.used++
		if 2*t.used > len(t.slots) {
			t.grow()
		}
	}
	return before
}

func (t *Table) grow() {
	old := t.slots
	t.slots = make([]slot, 4*len(old))
	for _, s := range old {
		if s.number != 0 {
			*t.find(s.id) = s
		}
	}
}
