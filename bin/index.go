// Package bin is the Bin index of Anwar, Liu, Vu, Islam and Sellis: it keeps
// the block of every segment at every tick, without loss, in little more than
// the space of the changes.
//
// It has three parts. In the tree, each block is a branch of segments that all
// its ticks share. The timestamp list leads from a time to its tick, and so to
// the entries that were alive then. The inverted list leads from a segment to its entry at
// the latest tick.
//
// Two things differ from the paper, and keep the cost of a tick from growing
// with the history. An entry has a lifespan, so a segment that moves ends one
// entry and starts another, and nothing is cloned. And ticks are grouped into
// epochs, each with a tree of its own, which leave memory once an Archive holds
// them.
package bin

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"sync"
	"time"

	"github.com/tailback/tailback/road"
)

// ErrNoTick is returned for a time before the first tick.
var ErrNoTick = errors.New("bin: no tick at or before that time")

// Snapshot is the blocks of one tick.
type Snapshot struct {
	Time   time.Time
	Blocks []road.Block // one per segment; the caller owns the slice
}

// Index holds the blocks of every tick. It is safe for concurrent use.
type Index struct {
	segments int
	past     archiveReader

	appending sync.Mutex
	open      *epoch // the epoch that grows; nil before the first Append

	mu            sync.Mutex
	resident      []*epoch // in order: those that the archive lacks, then the open one
	stored, plain int64
}

// New returns an index for a network of this many segments, which carries on
// from the archive's last tick. With a nil archive, every tick stays in memory.
func New(segments int, archive Archive) (*Index, error) {
	if segments < 0 {
		return nil, fmt.Errorf("bin: a network cannot have %d segments", segments)
	}
	if archive == nil {
		archive = noArchive{}
	}
	return &Index{segments: segments, past: archiveReader{segments: segments, archive: archive}}, nil
}

// Append records the block of every segment at a tick later than the last. It
// returns the change, for the caller to keep and to put in the archive. The
// same ticks give the same Deltas, with or without a New in between.
func (x *Index) Append(t time.Time, blocks []road.Block) (Delta, error) {
	if len(blocks) != x.segments {
		return Delta{}, fmt.Errorf("bin: got blocks for %d segments, want %d", len(blocks), x.segments)
	}
	x.appending.Lock()
	defer x.appending.Unlock()
	if err := x.resume(); err != nil {
		return Delta{}, err
	}
	if x.open != nil {
		last := x.open.last()
		if !t.After(last.time) {
			return Delta{}, fmt.Errorf("bin: tick %s is not after the last, %s", stampOf(t), stampOf(last.time))
		}
		if last.tick+1 < epochTicks {
			d := x.open.changes(t, blocks)
			x.publish(x.open.add(d))
			return d, nil
		}
		x.open.seal()
	}
	d := Delta{Time: t, Full: true, Blocks: slices.Clone(blocks)}
	x.open = newEpoch(x.segments, t)
	x.publish(x.open.add(d))
	return d, nil
}

// resume reopens the archive's last epoch. It waits for the first Append, so
// an Index that is only read never pays for it.
func (x *Index) resume() (err error) {
	if x.open != nil {
		return nil
	}
	if last, ok := x.past.archive.Last(); ok {
		x.open, err = x.past.rebuild(last)
	}
	return err
}

// publish counts a new tick, shows its epoch to readers, and lets go of the
// sealed epochs that the archive has caught up with.
func (x *Index) publish(items int) {
	archived, ok := x.past.archive.Last()
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.plain == 0 {
		x.stored = int64(x.segments) + 1 // the inverted list and the root
	}
	x.stored += int64(items)
	x.plain += int64(x.segments)
	if len(x.resident) == 0 || x.resident[len(x.resident)-1] != x.open {
		x.resident = append(x.resident, x.open)
	}
	for ok && len(x.resident) > 1 && !x.resident[0].last().time.After(archived) {
		x.resident = slices.Delete(x.resident, 0, 1)
	}
}

// At returns the blocks of the latest tick at or before t, or ErrNoTick.
func (x *Index) At(t time.Time) (Snapshot, error) {
	if e := x.residentAt(t); e != nil {
		return e.at(t), nil
	}
	return x.past.at(t)
}

func (x *Index) residentAt(t time.Time) *epoch {
	x.mu.Lock()
	defer x.mu.Unlock()
	after := sort.Search(len(x.resident), func(i int) bool { return x.resident[i].first.After(t) })
	if after == 0 {
		return nil
	}
	return x.resident[after-1]
}

// Items counts the data items that the three parts took for the ticks appended
// to this Index, whether or not they are still in memory, and those that a
// plain snapshot of each tick would take. The paper's gain is
// (plain − stored) ÷ plain.
func (x *Index) Items() (stored, plain int64) {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.stored, x.plain
}
