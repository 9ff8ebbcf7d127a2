// Package evaluate runs the tracker and other methods on the same ticks, and measures
// their partitions and what they cost. It keeps no more than two ticks.
package evaluate

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// ErrTooShort is returned when there was no tick to measure.
var ErrTooShort = errors.New("an evaluation needs at least two ticks, as the first is a warm-up")

// Evaluation is a comparison under way. Time and memory are those of the whole
// process, so nothing else should run beside it.
type Evaluation struct {
	roads   *road.Graph
	tracker *tracker.Tracker // supplies the levels and the islands
	space   *gainCounter
	runs    []*methodRun
	report  Report
}

// New starts a comparison of methods that have seen no tick, and clears that slice.
// g is the road graph of net.
func New(net *road.Network, g *road.Graph, s tracker.Settings, methods []Method) (e *Evaluation, err error) {
	e = &Evaluation{roads: g, space: newGainCounter(g.Len()), report: Report{Segments: g.Len(), K: s.K, Blocks: layerOptions(net, g, s).MostBlocks()}}
	for _, m := range methods {
		e.runs = append(e.runs, &methodRun{Method: m, space: newGainCounter(g.Len())})
	}
	clear(methods) // so that Finish can free each one
	e.tracker, err = tracker.Resume(net, s, nil, tracker.ResumeOptions{Graph: g, Index: e.space.index})
	return e, err
}

// Step gives every method the next tick. The readings are as for the tracker.
func (e *Evaluation) Step(ctx context.Context, at time.Time, readings []road.Reading) (road.Repeats, error) {
	tick, err := e.tracker.Step(at, readings)
	if err != nil {
		return road.Repeats{}, err
	}
	e.space.last = at
	now := newSnapshot(e.roads, tick.Levels, tick.Partitions())
	for _, m := range e.runs {
		if err := ctx.Err(); err != nil {
			return tick.Repeats, err
		}
		if err := m.runTick(at, now); err != nil {
			return tick.Repeats, fmt.Errorf("%s at %s: %w", m.name, at.Format(time.RFC3339), err)
		}
	}
	r := &e.report
	r.Ticks++
	r.Islands = max(r.Islands, now.islands)
	if truth := slices.IndexFunc(e.runs, func(m *methodRun) bool { return m.name == nameAlphaCut }); truth >= 0 && r.Ticks > 1 {
		for _, m := range e.runs {
			m.fp.add(purity(m.last, e.runs[truth].last))
		}
	}
	if reportsGainAt(r.Ticks) {
		r.Gain = append(r.Gain, Gain{r.Ticks, Figure(e.space.gain())})
	}
	return tick.Repeats, nil
}

// reportsGainAt reports whether this is one of the tick counts after which Bin's gain is reported: 1, 2, 5, 15, 30,
// 60, 120 (the paper's two hours), and on by doubling.
func reportsGainAt(ticks int) bool {
	quarters := ticks / 15
	return ticks <= 2 || ticks == 5 || ticks%15 == 0 && quarters&(quarters-1) == 0
}

// Finish ends the comparison and returns its figures.
func (e *Evaluation) Finish() (Report, error) {
	r := e.report
	if r.Ticks < 2 {
		return r, ErrTooShort
	}
	if !reportsGainAt(r.Ticks) {
		r.Gain = append(r.Gain, Gain{r.Ticks, Figure(e.space.gain())})
	}
	held := liveBytes()
	for _, m := range e.runs {
		m.step = nil // what this frees is what the method kept between ticks
		left := liveBytes()
		r.Methods = append(r.Methods, m.row(max(0, held-left)))
		held = left
	}
	runtime.KeepAlive(e)
	return r, nil
}

func liveBytes() float64 {
	runtime.GC()
	runtime.GC() // a sync.Pool is emptied only by the second
	return float64(memory().HeapAlloc)
}

func memory() (m runtime.MemStats) {
	runtime.ReadMemStats(&m)
	return m
}
