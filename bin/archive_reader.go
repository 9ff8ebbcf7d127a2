package bin

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/tailback/tailback/road"
)

// cachedEpochs is enough to step back and forth across the end of an epoch.
const cachedEpochs = 2

// archiveReader answers for the epochs that have left memory. A single read only replays
// Deltas, which is several times cheaper than building a tree. The tree is
// built, and cached, when two reads in a row fall in one epoch.
type archiveReader struct {
	segments int
	archive  Archive

	mu       sync.Mutex // never held while the archive is read
	cache    []*epoch   // the most recently used last
	replayed time.Time  // the start of the epoch that was replayed last
}

func (p *archiveReader) at(t time.Time) (Snapshot, error) {
	if e := p.cached(t); e != nil {
		return e.at(t), nil
	}
	found := Snapshot{Blocks: make([]road.Block, p.segments)}
	var again bool
	err := p.replay(t, func(d Delta) (more bool, err error) {
		if d.Full {
			again = p.noteRead(d.Time)
		}
		if again || d.Time.After(t) {
			return false, nil
		}
		found.Time = d.Time
		return d.Time.Before(t), d.Apply(found.Blocks)
	})
	if err != nil {
		return Snapshot{}, err
	}
	if !again {
		return found, nil
	}
	e, err := p.rebuild(t)
	if err != nil {
		return Snapshot{}, err
	}
	e.seal()
	p.keep(e)
	return e.at(t), nil
}

// cached returns an epoch that has ticks on both sides of t, or at it. Beyond
// its last tick a cached epoch proves nothing: the archive may have grown.
func (p *archiveReader) cached(t time.Time) *epoch {
	p.mu.Lock()
	defer p.mu.Unlock()
	for i, e := range p.cache {
		if !t.Before(e.first) && !t.After(e.last().time) {
			p.cache = append(slices.Delete(p.cache, i, i+1), e)
			return e
		}
	}
	return nil
}

// noteRead notes a read of the epoch that starts at first, and reports whether
// its tree is now worth building.
func (p *archiveReader) noteRead(first time.Time) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.replayed.Equal(first) {
		p.replayed = time.Time{}
		return true
	}
	p.replayed = first
	return false
}

func (p *archiveReader) keep(e *epoch) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.cache = append(slices.DeleteFunc(p.cache, func(old *epoch) bool { return old.first.Equal(e.first) }), e)
	if len(p.cache) > cachedEpochs {
		p.cache = slices.Delete(p.cache, 0, 1)
	}
}

// rebuild reads as much as the archive has of the epoch that holds t.
func (p *archiveReader) rebuild(t time.Time) (*epoch, error) {
	var e *epoch
	err := p.replay(t, func(d Delta) (more bool, err error) {
		if err := d.check(p.segments); err != nil {
			return false, err
		}
		if d.Full {
			e = newEpoch(p.segments, d.Time)
		}
		e.add(d)
		return true, nil
	})
	if err != nil {
		return nil, err
	}
	return e, nil
}

// replay visits the Deltas of the epoch that holds t, and of no other.
func (p *archiveReader) replay(t time.Time, visit func(Delta) (more bool, err error)) error {
	var ticks int
	var previous time.Time
	var failed error
	err := p.archive.Replay(t, func(d Delta) (more bool) {
		switch {
		case ticks > 0 && d.Full:
			return false
		case ticks == 0 && (!d.Full || d.Time.After(t)), ticks > 0 && !d.Time.After(previous), ticks == epochTicks:
			failed = fmt.Errorf("bin: the archive has the delta of %s out of place", stampOf(d.Time))
			return false
		}
		ticks, previous = ticks+1, d.Time
		more, failed = visit(d)
		return more && failed == nil
	})
	err = errors.Join(err, failed)
	if err == nil && ticks == 0 {
		return ErrNoTick
	}
	return err
}

// noArchive never catches up, so every epoch stays in memory.
type noArchive struct{}

func (noArchive) Last() (time.Time, bool)                  { return time.Time{}, false }
func (noArchive) Replay(time.Time, func(Delta) bool) error { return nil }
