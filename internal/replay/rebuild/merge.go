package rebuild

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// tick is one tick of the new history, before it is tracked.
type tick struct {
	start   time.Time
	version int // of the network
	input   recorder.Input
	learnt  *store.Learnt // nil unless the source kept one, and its levels are used
}

// merger makes ticks of the parts of all streams.
type merger struct {
	plan    *Plan
	summary *Summary
	network *road.Network                    // of the current tick
	matches map[*road.Network][]road.Segment // from the segments of each other network to it
	levels  []levelState                     // by its segments
}

// merge visits each tick of the new history, and counts in summary what it finds.
func (p *Plan) merge(ctx context.Context, summary *Summary, visit func(tick) error) error {
	var cursors []*cursor
	for _, s := range p.streams() {
		next, stop := iter.Pull2(s)
		defer stop()
		c := &cursor{next: next}
		if err := c.advance(); err != nil {
			return err
		}
		cursors = append(cursors, c)
	}
	m := merger{plan: p, summary: summary}
	for ctx.Err() == nil {
		first, ok := earliest(cursors)
		if !ok {
			return nil
		}
		start := p.tickOf(first)
		if !p.Until.IsZero() && start.After(p.Until) {
			summary.Cut = cursors[storedIndex].more
			return nil
		}
		t, err := m.nextTick(start, cursors)
		if err == nil {
			err = visit(t)
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (m *merger) nextTick(start time.Time, cursors []*cursor) (tick, error) {
	t := tick{start: start, version: m.plan.versionAt(start), input: recorder.Input{Readings: values.Readings{}}}
	m.useNetwork(m.plan.network(t.version))
	var stored []part
	for i, c := range cursors {
		parts, err := c.takeBefore(start.Add(m.plan.Settings.Interval))
		if err != nil {
			return t, err
		}
		readings := values.Readings{}
		for _, p := range parts {
			for measure, list := range p.readings {
				list = m.renumber(list, p.network)
				if readings[measure] != nil {
					list = append(readings[measure], list...)
				}
				readings[measure] = list
			}
		}
		switch i {
		case lateIndex:
			m.summary.Late += readings.Count()
			t.input.Readings = readings
		case storedIndex:
			m.layOver(&t, readings, func(Replacement) { m.summary.LateUnused++ })
			m.addRepeats(&t, parts)
			stored = parts
		default:
			m.layOver(&t, readings, m.summary.noteOverlap)
		}
	}
	t.input.Levels = m.givenLevels(t, stored)
	for _, p := range stored {
		if len(t.input.Levels) > 0 {
			t.learnt = cmp.Or(p.stored.Learnt, t.learnt)
		}
	}
	return t, nil
}

// addRepeats keeps the counts of repeated readings, which the values cannot show.
func (m *merger) addRepeats(t *tick, stored []part) {
	if m.plan.Settings.Measure != m.plan.Source.Settings().Measure {
		return
	}
	for _, p := range stored {
		t.input.Repeats.Same += p.stored.Repeats.Same
		t.input.Repeats.Conflicting += p.stored.Repeats.Conflicting
	}
}

func (m *merger) useNetwork(net *road.Network) {
	switch m.network {
	case net:
		return
	case nil:
		m.levels = make([]levelState, net.NumSegments())
	default:
		m.levels = netdiff.Gather(m.levels, netdiff.Match(net, m.network), levelState{})
	}
	m.network, m.matches = net, map[*road.Network][]road.Segment{}
}

// match returns the segment of the tick's network that has the same id as one of
// another, or netdiff.None.
func (m *merger) match(s road.Segment, from *road.Network) road.Segment {
	if from == m.network {
		return s
	}
	if m.matches[from] == nil {
		m.matches[from] = netdiff.Match(from, m.network)
	}
	return m.matches[from][s]
}

// place is like match, for a value that is lost if there is none.
func (m *merger) place(s road.Segment, from *road.Network) road.Segment {
	to := m.match(s, from)
	if to == netdiff.None {
		m.summary.noteUnplaced(from.SegmentIDs[s])
	}
	return to
}

func (m *merger) renumber(list []road.Reading, from *road.Network) []road.Reading {
	if from == m.network {
		return list
	}
	for i := range list {
		list[i].Segment = m.place(list[i].Segment, from)
	}
	return slices.DeleteFunc(list, func(r road.Reading) bool { return r.Segment == netdiff.None })
}

// layOver adds a stream's readings to a tick. They replace those that it has of the
// same segment and measure, and replaced is told of each such pair.
func (m *merger) layOver(t *tick, readings values.Readings, replaced func(Replacement)) {
	for _, measure := range values.Measures {
		earlier, later := t.input.Readings[measure], readings[measure]
		if len(later) == 0 {
			continue
		}
		if measure == m.plan.Settings.Measure {
			t.input.Repeats = road.Repeats{} // these readings bring their own
		}
		if len(earlier) > 0 {
			was, is := make([]float64, m.network.NumSegments()), make([]float64, m.network.NumSegments())
			road.Average(earlier, was)
			road.Average(later, is)
			for s := range was {
				if !math.IsNaN(was[s]) && !math.IsNaN(is[s]) {
					replaced(Replacement{t.start, m.network.SegmentIDs[s], measure, was[s], is[s]})
				}
			}
			later = append(later, slices.DeleteFunc(earlier, func(r road.Reading) bool { return !math.IsNaN(is[r.Segment]) })...)
		}
		t.input.Readings[measure] = later
	}
}
