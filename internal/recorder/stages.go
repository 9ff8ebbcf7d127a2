package recorder

import (
	"fmt"
	"runtime"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/tracker"
)

// measure tracks all that needs only the readings. The tracker adds its half hours to table.
func (r *Recorder) measure(t *tracker.Tracker, table *tracker.TypicalTable) error {
	defer close(r.measured)
	b := new(Batch)
	for s := range r.inputs {
		if s.hooks == nil {
			began, rows := time.Now(), table.Added()
			var zeros values.ZeroSpeeds
			s.input.Readings, zeros = Usable(s.input.Readings, r.history.Settings())
			b.ZeroSpeeds.Add(zeros)
			finish, err := r.step(t, s.start, s.input, b)
			if err != nil {
				return err
			}
			if table.Added() > rows {
				b.Typical = append(b.Typical, table.Newest())
			}
			b.LastTook = time.Since(began)
			b.Took += b.LastTook
			s = step{input: Input{Repeats: s.input.Repeats}, finishTick: finish}
			giveWay()
		} else {
			if len(b.Values) > 0 {
				s.finishState = t.StateAhead()
			}
			s.batch, b = b, new(Batch)
		}
		if err := r.send(r.measured, s); err != nil {
			return err
		}
	}
	return nil
}

// giveWay is called after each tick by the goroutines that run ahead, as Go has no priorities.
// On two cores, it cut the time for which the slowest stage waited for one from 14% to 8%.
func giveWay() { runtime.Gosched() }

// partition finds the blocks and partitions. That takes longest, so it does little else.
func (r *Recorder) partition() (err error) {
	defer close(r.batches)
	var ticks []tracker.Tick
	var took, lastTook time.Duration
	for s := range r.measured {
		if s.hooks == nil {
			began := time.Now()
			tick, err := s.finishTick()
			if err != nil {
				return err
			}
			tick.Repeats.Same += s.input.Repeats.Same
			tick.Repeats.Conflicting += s.input.Repeats.Conflicting
			ticks, lastTook = append(ticks, tick), time.Since(began)
			took += lastTook
			continue
		}
		b := s.batch
		b.Ticks, b.Took, b.LastTook = ticks, b.Took+took, b.LastTook+lastTook
		ticks, took, lastTook = nil, 0, 0
		if s.finishState != nil {
			if b.State, err = s.finishState(); err != nil {
				return err
			}
		}
		if err := r.send(r.batches, s); err != nil {
			return err
		}
		<-r.turn
	}
	return nil
}

func (r *Recorder) commit(index *bin.Index) (err error) {
	for s := range r.batches {
		for i, tick := range s.batch.Ticks {
			if s.batch.Ticks[i].Delta, err = index.Append(tick.Time, tick.Blocks); err != nil {
				return fmt.Errorf("tracking %s: %w", tick.Time.Format(time.RFC3339), err)
			}
		}
		if s.hooks.Before != nil {
			if err := s.hooks.Before(&s.batch.Commit); err != nil {
				return err
			}
		}
		s.batch.Chunk = true
		if err := r.history.Commit(s.batch.Commit); err != nil {
			return err
		}
		if s.hooks.After != nil {
			s.hooks.After(*s.batch)
		}
		if err := r.history.Compact(); err != nil {
			return err
		}
	}
	return nil
}
