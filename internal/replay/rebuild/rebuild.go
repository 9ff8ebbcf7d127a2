// Package rebuild derives a new history from what another has stored, and from
// further logs. It only reads its source.
package rebuild

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Plan says what to build.
type Plan struct {
	Source *store.History
	// Ticks are those of the source that are used. If nil, all are.
	Ticks iter.Seq2[store.Recorded, error]
	// Late yields the source's late readings by segment, in order of their ticks. If it is
	// nil, they are taken as they are stored, and must name no detectors.
	Late iter.Seq2[store.Late, error]
	Out  string // the folder of the new history

	Settings tracker.Settings
	Network  *road.Network // nil follows the source's versions
	Until    time.Time     // later ticks are left out; zero for none
	Logs     []Log         // at most one for each network that the new history has

	Inputs []byte // for store.Commit
	// Offsets returns the store.Commit.Source of the new history, which by then has all
	// its ticks and networks. It may be nil.
	Offsets func(source, rebuilt *store.History, until time.Time) ([]byte, error)
}

// Result says what a run did.
type Result struct {
	Resumed    int               // ticks that earlier runs had stored
	ZeroSpeeds values.ZeroSpeeds // that were left out of the other ticks
}

// Run builds the history that Survey described. It tells progress how many ticks are done.
//
// When ctx ends, Run stores what it has tracked and returns the context's error. However
// it stops, running it again ends with the same history, and only then does Out have one.
func (p *Plan) Run(ctx context.Context, s Summary, progress func(ticks int)) (Result, error) {
	if store.Exists(p.Out) {
		return Result{Resumed: s.Ticks}, p.checkFinished(s)
	}
	h, err := p.openUnfinished(s)
	if err != nil {
		return Result{}, err
	}
	b := builder{plan: p, history: h}
	err = b.addTicks(ctx, progress)
	err = cmp.Or(b.stop(), err)
	if err == nil {
		err = b.complete(s)
	}
	if err := errors.Join(err, h.Close()); err != nil {
		return b.result, err
	}
	return b.result, store.Finish(p.Out)
}

// builder adds to the unfinished history.
type builder struct {
	plan     *Plan
	history  *store.History
	recorder *recorder.Recorder // nil between networks
	result   Result
}

// addTicks merges from the very first tick even when it resumes, because the merge
// remembers things from tick to tick.
func (b *builder) addTicks(ctx context.Context, progress func(ticks int)) error {
	_, end, begun := b.history.Span()
	done := 0
	return b.plan.merge(ctx, new(Summary), func(t tick) error {
		done++
		defer progress(done)
		if begun && !t.start.After(end) {
			b.result.Resumed++
			return nil
		}
		if err := b.reachVersion(t.version); err != nil {
			return err
		}
		return b.add(t)
	})
}

func (b *builder) add(t tick) (err error) {
	if b.recorder == nil {
		if b.recorder, err = recorder.Start(b.history); err != nil {
			return err
		}
	}
	if l := t.learnt; l != nil {
		t.input.Detectors, err = tracker.Resume(l.Roads.Network(), b.plan.Source.Settings(), l.State, tracker.ResumeOptions{Graph: l.Roads.Graph()})
		if err != nil {
			return fmt.Errorf("%s: %w", b.plan.Source.Path(), err)
		}
	}
	// The new history keeps what was learnt only if a commit ends there.
	if err := b.recorder.Add(t.start, t.input); err != nil || !b.recorder.Full() && t.learnt == nil {
		return err
	}
	return b.recorder.Flush(recorder.Hooks{After: b.count})
}

func (b *builder) count(batch recorder.Batch) { b.result.ZeroSpeeds.Add(batch.ZeroSpeeds) }

// stop commits the ticks that were added.
func (b *builder) stop() (err error) {
	if b.recorder == nil {
		return nil
	}
	if b.recorder.Pending() > 0 {
		err = b.recorder.Flush(recorder.Hooks{After: b.count})
	}
	err = cmp.Or(b.recorder.Close(), err)
	b.recorder = nil
	return err
}

// reachVersion passes through every version up to this one, as the source did.
func (b *builder) reachVersion(version int) error {
	for next := b.history.Latest().Version + 1; next <= version; next++ {
		if err := b.stop(); err != nil {
			return err
		}
		if err := recorder.ChangeNetwork(b.history, b.plan.network(next)); err != nil {
			return err
		}
	}
	return nil
}

// complete stores what follows the last tick.
func (b *builder) complete(s Summary) (err error) {
	last := store.Commit{Inputs: b.plan.Inputs}
	if !s.Cut {
		err = b.reachVersion(b.plan.versions() - 1)
	}
	if err == nil && b.plan.Offsets != nil {
		last.Source, err = b.plan.Offsets(b.plan.Source, b.history, b.plan.Until)
	}
	if err != nil {
		return err
	}
	if err := b.history.Commit(last); err != nil {
		return err
	}
	if err := b.history.CompactRest(); err != nil {
		return err
	}
	return b.plan.noteFinished(b.history)
}

// versions returns how many networks the new history has.
func (p *Plan) versions() int {
	if p.Network != nil {
		return 1
	}
	return len(p.Source.Versions())
}

func (p *Plan) network(version int) *road.Network {
	if p.Network != nil {
		return p.Network
	}
	return p.Source.Versions()[version].Network()
}

func (p *Plan) versionAt(t time.Time) int { return min(p.Source.RoadsAt(t).Version, p.versions()-1) }

// Networks returns those that the new history has from the tick that holds one time to the
// tick that holds another, and those that it has later.
func (p *Plan) Networks(from, to time.Time) (during, later []*road.Network) {
	for v := p.versionAt(p.tickOf(from)); v < p.versions(); v++ {
		if v <= p.versionAt(p.tickOf(to)) {
			during = append(during, p.network(v))
		} else {
			later = append(later, p.network(v))
		}
	}
	return during, later
}

func (p *Plan) tickOf(t time.Time) time.Time {
	return time.UnixMilli(p.Settings.Grid().Floor(t.UnixMilli())).UTC()
}
