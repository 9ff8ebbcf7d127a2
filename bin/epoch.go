package bin

import (
	"sync"
	"time"

	"github.com/tidwall/btree"

	"github.com/tailback/tailback/road"
)

const (
	// epochTicks bounds the Deltas that a read of the archive must replay. More would
	// store fewer full snapshots and make reads slower. Stored histories depend on it.
	epochTicks = 64
	// stillPresent ends the lifespan of an entry whose segment has not left.
	stillPresent = ^uint16(0)
)

// epoch holds a run of ticks in Bin's three parts. One goroutine may add to it
// while others read.
type epoch struct {
	segments int
	first    time.Time

	mu       sync.RWMutex
	branches []branch             // the tree, below its root
	stamps   *btree.BTreeG[stamp] // the timestamp list

	// Only add uses these, and seal drops them.
	places   []place // the inverted list: each segment's entry at the latest tick
	branchOf map[road.Block]int32
}

// branch is the path that every tick of one block shares. It only grows.
type branch struct {
	block   road.Block
	entries []entry // in order of from
}

// entry says that a segment was in a block for the ticks in [from, until).
type entry struct {
	segment     road.Segment
	from, until uint16
}

// place is a position in the tree.
type place struct{ branch, depth int32 }

// stamp is one tick. The paper gives it a leaf on every branch. Here the lifespans
// say where each leaf would be, so a block that does not change costs nothing.
type stamp struct {
	time     time.Time
	tick     uint16
	branches int // how many the tree had then
}

func newEpoch(segments int, first time.Time) *epoch {
	earlier := func(a, b stamp) bool { return a.time.Before(b.time) }
	return &epoch{
		segments: segments,
		first:    first,
		stamps:   btree.NewBTreeGOptions(earlier, btree.Options{NoLocks: true}),
		places:   make([]place, segments),
		branchOf: map[road.Block]int32{},
	}
}

// add records the next tick, of which only the first is Full, and returns how
// many entries, branches and stamps that took.
func (e *epoch) add(d Delta) (items int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	tick, before := uint16(e.stamps.Len()), len(e.branches)
	var to int32
	for i, block := range d.Blocks {
		s := road.Segment(i)
		if !d.Full {
			s = d.Segments[i]
			e.leave(s, tick)
		}
		if i == 0 || block != d.Blocks[i-1] {
			to = e.branchFor(block)
		}
		e.join(s, to, tick)
	}
	e.stamps.Set(stamp{d.Time, tick, len(e.branches)})
	return len(d.Blocks) + len(e.branches) - before + 1
}

func (e *epoch) leave(s road.Segment, tick uint16) {
	at := e.places[s]
	e.branches[at.branch].entries[at.depth].until = tick
}

func (e *epoch) join(s road.Segment, to int32, tick uint16) {
	b := &e.branches[to]
	e.places[s] = place{to, int32(len(b.entries))}
	b.entries = append(b.entries, entry{s, tick, stillPresent})
}

func (e *epoch) branchFor(block road.Block) int32 {
	i, ok := e.branchOf[block]
	if !ok {
		i = int32(len(e.branches))
		e.branchOf[block] = i
		e.branches = append(e.branches, branch{block: block})
	}
	return i
}

// changes lists the segments whose block is not that of the latest tick. Only
// the goroutine that adds may call it.
func (e *epoch) changes(t time.Time, blocks []road.Block) Delta {
	d := Delta{Time: t}
	for s, block := range blocks {
		if e.branches[e.places[s].branch].block != block {
			d.Segments, d.Blocks = append(d.Segments, road.Segment(s)), append(d.Blocks, block)
		}
	}
	return d
}

func (e *epoch) seal() { e.places, e.branchOf = nil, nil }

// last returns the latest tick.
func (e *epoch) last() stamp {
	e.mu.RLock()
	defer e.mu.RUnlock()
	latest, _ := e.stamps.Max()
	return latest
}

// at returns the latest tick at or before t, which must not precede the epoch.
// It locks one branch at a time, so add never waits for a whole read: what add
// changes in between lies after that tick.
func (e *epoch) at(t time.Time) Snapshot {
	var found stamp
	e.mu.RLock()
	e.stamps.Descend(stamp{time: t}, func(s stamp) bool {
		found = s
		return false
	})
	e.mu.RUnlock()

	blocks := make([]road.Block, e.segments)
	for i := range found.branches {
		e.mu.RLock()
		b := e.branches[i]
		for _, member := range b.entries {
			if member.from > found.tick {
				break
			}
			if found.tick < member.until {
				blocks[member.segment] = b.block
			}
		}
		e.mu.RUnlock()
	}
	return Snapshot{found.time, blocks}
}
