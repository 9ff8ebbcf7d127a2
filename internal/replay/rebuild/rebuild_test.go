package rebuild

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func minute(i int) time.Time { return time.Date(2026, 3, 2, 7, i, 0, 0, time.UTC) }

func create(t *testing.T, net *road.Network, s tracker.Settings) *store.History {
	h, err := store.Create(t.TempDir(), net, s)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	return h
}

// speeds returns a tick's generated readings. Each segment is silent now and then, for a
// short or a long time, and one sticks and is sent twice.
func speeds(segments, tick int) values.Readings {
	random, at := rand.New(rand.NewPCG(1, uint64(tick))), minute(tick).UnixMilli()
	stuck := road.Reading{Time: at, Segment: 0, Value: float64(max(33, 60-tick))}
	list := []road.Reading{stuck, stuck, {Time: at, Segment: 1, Value: float64(20 + tick%30)}}
	for s := 2; s < segments; s++ {
		if (s+tick/6)%9 > 0 && random.IntN(12) > 0 {
			list = append(list, road.Reading{Time: at, Segment: road.Segment(s), Value: float64(10 + (s/5+tick/20)%4*15 + random.IntN(9))})
		}
	}
	return values.Readings{road.Speed: list}
}

// record adds ticks to a history, with their values or without.
func record(t *testing.T, h *store.History, from, to int, withValues bool) {
	rec, err := recorder.Start(h)
	check(t, err)
	for i := from; i < to; i++ {
		check(t, rec.Add(minute(i), recorder.Input{Readings: speeds(h.Network().NumSegments(), i)}))
	}
	check(t, rec.Flush(recorder.Hooks{Before: func(c *store.Commit) error {
		if !withValues {
			c.Values = nil
		}
		return nil
	}}))
	check(t, rec.Close())
}

func speedLog(net *road.Network, from, to int, keep func(road.Reading) bool) Log {
	return Log{net, func(g road.Grid, visit func(time.Time, values.Readings) error) (err error) {
		for i := from; i < to && err == nil; i++ {
			list := slices.DeleteFunc(speeds(net.NumSegments(), i)[road.Speed], func(r road.Reading) bool { return keep != nil && !keep(r) })
			err = visit(minute(i), values.Readings{road.Speed: list})
		}
		return err
	}}
}

func planFor(t *testing.T, source *store.History) *Plan {
	return &Plan{Source: source, Out: t.TempDir(), Settings: source.Settings()}
}

func build(t *testing.T, p *Plan) (*store.History, Summary) {
	t.Helper()
	s, err := p.Survey(t.Context(), func(int) {})
	check(t, err)
	_, err = p.Run(t.Context(), s, func(int) {})
	check(t, err)
	h, err := store.Open(p.Out)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	return h, s
}

// describe writes out every tick. whole adds the jams, the values and the tracker's state.
func describe(t *testing.T, h *store.History, whole bool) (lines []string) {
	first, last, _ := h.Span()
	for tick, err := range h.Ticks(first, last) {
		check(t, err)
		line := fmt.Sprint(tick.Time, h.RoadsAt(tick.Time).Version, tick.Levels, tick.Blocks, tick.Assignment, tick.Faults, tick.Detectors, tick.Repeats)
		if whole {
			set, err := h.ValuesAt(tick.Time)
			check(t, err)
			line += fmt.Sprint(tick.Jams, set)
		}
		lines = append(lines, line)
	}
	if whole {
		state, _, err := h.TrackerState()
		check(t, err)
		lines = append(lines, fmt.Sprintf("%d versions, %x", len(h.Versions()), state))
	}
	return lines
}

func wantSame(t *testing.T, got, want *store.History, whole bool) {
	t.Helper()
	a, b := describe(t, got, whole), describe(t, want, whole)
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			t.Fatalf("line %d:\n got %.2000s\nwant %.2000s", i, a[i], b[i])
		}
	}
	if len(a) != len(b) {
		t.Fatalf("%d lines, want %d", len(a), len(b))
	}
}

// learning is a network whose free speeds must be learnt.
func learning() *road.Network {
	net := fixtures.NewCity(40, 1).Network
	clear(net.FreeSpeeds)
	return net
}

// changing records a history whose network changes between ticks, twice running, and at the end.
func changing(t *testing.T, s tracker.Settings) *store.History {
	h, random := create(t, learning(), s), rand.New(rand.NewPCG(2, 3))
	for _, ticks := range [][2]int{{0, 30}, {30, 30}, {30, 50}, {60, 80}} {
		record(t, h, ticks[0], ticks[1], true)
		check(t, recorder.ChangeNetwork(h, roadtest.Edit(random, h.Network(), 4)))
	}
	return h
}

func TestInterruptionsChangeNothing(t *testing.T) {
	t.Parallel()
	other := tracker.Defaults(road.Speed)
	other.K, other.StaleAfter = 3, 1
	p := planFor(t, changing(t, tracker.Defaults(road.Speed)))
	p.Settings, p.Inputs = other, []byte("inputs")
	p.Offsets = func(_, rebuilt *store.History, _ time.Time) ([]byte, error) {
		return fmt.Append(nil, "offsets on version ", rebuilt.Latest().Version), nil
	}
	s, err := p.Survey(t.Context(), func(int) {})
	check(t, err)
	stored := 0
	for _, stop := range []int{1, 30, 31, 69} {
		ctx, cancel := context.WithCancel(t.Context())
		resumed, err := p.Run(ctx, s, func(done int) {
			if done == stop {
				cancel()
			}
		})
		cancel()
		if !errors.Is(err, context.Canceled) || resumed.Resumed != stored {
			t.Fatalf("stopped at %d: resumed after %d ticks, want %d; %v", stop, resumed, stored, err)
		}
		stored = stop
		if _, err := recorder.OpenTarget(p.Out); !errors.Is(err, store.ErrUnfinished) {
			t.Errorf("opening the unfinished history: %v", err)
		}
	}

	for name, change := range map[string]func(*Plan){
		"settings": func(q *Plan) { q.Settings.K++ },
		"until":    func(q *Plan) { q.Until = minute(75) },
		"network":  func(q *Plan) { q.Network = q.Source.Network() },
		"log":      func(q *Plan) { q.Logs = []Log{speedLog(q.network(3), 55, 56, nil)} },
	} {
		q := *p
		change(&q)
		s, err := q.Survey(t.Context(), func(int) {})
		check(t, err)
		if _, err := q.Run(t.Context(), s, func(int) {}); err == nil || !strings.Contains(err.Error(), "begun with other flags") {
			t.Errorf("another %s: %v", name, err)
		}
	}

	h, _ := build(t, p)
	wantSame(t, h, changing(t, other), true)
	offsets, err1 := h.Source()
	inputs, err2 := h.Inputs()
	if err := errors.Join(err1, err2); err != nil || string(offsets) != "offsets on version 4" || string(inputs) != "inputs" {
		t.Errorf("got %q and %q; %v", offsets, inputs, err)
	}
}

func TestUntilLeavesOutLaterNetworks(t *testing.T) {
	t.Parallel()
	p := planFor(t, changing(t, tracker.Defaults(road.Speed)))
	p.Until = minute(20).Add(time.Second)
	h, _ := build(t, p)
	want := create(t, learning(), p.Settings)
	record(t, want, 0, 21, true)
	wantSame(t, h, want, true)
}

func TestLateReadingsFillGaps(t *testing.T) {
	t.Parallel()
	source := create(t, learning(), tracker.Defaults(road.Speed))
	record(t, source, 0, 5, true)
	record(t, source, 6, 10, true)
	segments := source.Network().NumSegments()
	check(t, source.Commit(store.Commit{Late: []store.Late{
		{Start: minute(5), Readings: speeds(segments, 5)},
		{Start: minute(2), Readings: values.Readings{road.Speed: {{Time: minute(2).UnixMilli(), Segment: 1, Value: 99}}}},
	}}))
	h, s := build(t, planFor(t, source))
	want := create(t, learning(), source.Settings())
	record(t, want, 0, 10, true)
	wantSame(t, h, want, true)
	if s.Late != speeds(segments, 5).Count()+1 || s.LateUnused != 1 || s.Replaced != 0 {
		t.Errorf("got %+v", s)
	}
}
