package logs

import (
	"errors"
	"iter"
	"time"
)

// Walk calls visit at each of its times, earliest first, up to the first error.
type Walk[T any] func(visit func(time.Time, T) error) error

// Interleave runs walks side by side. It calls visit at every time that any of them has,
// with what each has at that time, or else the zero value. The parts are valid only
// during the call.
func Interleave[T any](walks []Walk[T], visit func(t time.Time, parts []T) error) error {
	parts := make([]T, len(walks))
	if len(walks) == 1 {
		return walks[0](func(t time.Time, part T) error {
			parts[0] = part
			return visit(t, parts)
		})
	}
	cursors := make([]cursor[T], len(walks))
	for i, walk := range walks {
		stop := cursors[i].start(walk)
		defer stop()
	}
	for {
		var first *cursor[T]
		for i := range cursors {
			if c := &cursors[i]; c.err != nil {
				return c.err
			} else if c.more && (first == nil || c.time.Before(first.time)) {
				first = c
			}
		}
		if first == nil {
			return nil
		}
		now := first.time
		clear(parts)
		for i, c := range cursors {
			if c.isAt(now) {
				parts[i] = c.part
			}
		}
		if err := visit(now, parts); err != nil {
			return err
		}
		for i := range cursors {
			if cursors[i].isAt(now) {
				cursors[i].advance()
			}
		}
	}
}

// cursor is a walk that is paused at one of its times.
type cursor[T any] struct {
	next func() (time.Time, T, bool)
	time time.Time
	part T
	more bool  // false once the walk has ended
	err  error // with which it ended
}

var errStopped = errors.New("the walk was stopped")

func (c *cursor[T]) start(walk Walk[T]) (stop func()) {
	c.next, stop = iter.Pull2(func(yield func(time.Time, T) bool) {
		c.err = walk(func(t time.Time, part T) error {
			if !yield(t, part) {
				return errStopped
			}
			return nil
		})
	})
	c.advance()
	return stop
}

func (c *cursor[T]) advance()              { c.time, c.part, c.more = c.next() }
func (c *cursor[T]) isAt(t time.Time) bool { return c.more && c.time.Equal(t) }
