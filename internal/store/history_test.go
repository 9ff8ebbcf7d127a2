package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

var start = time.Date(2026, 3, 2, 7, 0, 0, 0, time.UTC)

func minute(i int) time.Time { return start.Add(time.Duration(i) * time.Minute) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err, kind error, text string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v; want %v with %q", err, kind, text)
	}
}

func create(t testing.TB, net *road.Network) (*History, string) {
	dir := t.TempDir()
	h, err := Create(dir, net, tracker.Defaults(road.Density))
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	return h, dir
}

// track carries a history on to this many ticks, and returns them uncommitted.
func track(t testing.TB, h *History, city *fixtures.City, ticks int) (c Commit) {
	tr, err := resume(h)
	check(t, err)
	_, last, _ := h.Span()
	for at, readings := range city.Day(start, time.Minute) {
		if !at.Before(minute(ticks)) {
			break
		}
		if at.After(last) {
			tick, err := tr.Step(at, readings)
			check(t, err)
			c.Ticks = append(c.Ticks, tick)
		}
	}
	c.State, err = tr.State()
	check(t, err)
	return c
}

func same(a, b tracker.Tick) bool {
	return a.Time.Equal(b.Time) && slices.Equal(a.Levels, b.Levels) && slices.Equal(a.Blocks, b.Blocks) &&
		a.Delta.Full == b.Delta.Full && slices.Equal(a.Delta.Segments, b.Delta.Segments) &&
		slices.Equal(a.Delta.Blocks, b.Delta.Blocks) && reflect.DeepEqual(a.Assignment, b.Assignment) && a.Repeats == b.Repeats &&
		sameJams(a.Jams, b.Jams) && slices.Equal(a.Detectors, b.Detectors) && slices.EqualFunc(a.Faults, b.Faults, sameFault)
}

func TestRestartsChangeNothing(t *testing.T) {
	city := fixtures.NewCity(200, 1)
	h, dir := create(t, city.Network)
	want := track(t, h, city, 150).Ticks
	for _, ticks := range []int{1, 63, 64, 70, 150} {
		check(t, h.Close())
		var err error
		h, err = Open(dir)
		check(t, err)
		track(t, h, city, ticks+3) // lost
		check(t, h.Commit(track(t, h, city, ticks)))
	}
	check(t, h.Close())

	h, err := OpenReadOnly(dir)
	check(t, err)
	defer func() { check(t, h.Close()) }()
	check(t, h.CheckNetwork(city.Network))
	for i := range want {
		i = i * 37 % len(want)
		if got, err := h.At(minute(i).Add(59 * time.Second)); err != nil || !same(got, want[i]) {
			t.Fatalf("tick %d differs: %v", i, err)
		}
	}
	next := 11
	for got, err := range h.Ticks(minute(10).Add(time.Microsecond), minute(140)) {
		if err != nil || !same(got, want[next]) {
			t.Fatalf("tick %d of a window differs: %v", next, err)
		}
		next++
	}
	if next != 141 {
		t.Errorf("the window stopped before tick %d, want 141", next)
	}
	_, err = h.At(minute(-1))
	wantError(t, err, ErrNoTick, "runs from 2026-03-02T07:00:00Z to 2026-03-02T09:29:00Z")
}

func TestReadsSeeOnlyCommits(t *testing.T) {
	city := fixtures.NewCity(100, 1)
	h, _ := create(t, city.Network)
	ticks := track(t, h, city, 70).Ticks
	var readers sync.WaitGroup
	for i, tick := range ticks[:69] {
		check(t, h.Commit(Commit{Ticks: []tracker.Tick{tick}}))
		if got, err := h.At(minute(999)); err != nil || !same(got, tick) {
			t.Fatalf("after committing tick %d, the latest is %v: %v", i, got.Time, err)
		}
		readers.Go(func() {
			if got, err := h.At(minute(i / 2)); err != nil || !same(got, ticks[i/2]) {
				t.Errorf("tick %d differs beside a commit: %v", i/2, err)
			}
		})
	}
	readers.Wait()
}

func TestRefusedCommitStoresNothing(t *testing.T) {
	city := fixtures.NewCity(100, 1)
	h, _ := create(t, city.Network)
	ticks := track(t, h, city, 2).Ticks
	wantError(t, h.Commit(Commit{Ticks: ticks[1:]}), nil, "the ticks before it were not stored")
	wantError(t, h.Commit(Commit{Ticks: append(ticks, ticks[1]), Source: []byte("x")}), nil, "not after the last")
	_, err := h.At(minute(5))
	wantError(t, err, ErrNoTick, "no tick has been stored yet")
	if source, err := h.Source(); source != nil || err != nil {
		t.Errorf("Source() = %q, %v", source, err)
	}
}

func TestTimesAcross1970(t *testing.T) {
	h, _ := create(t, oddNetwork(t))
	tr, err := resume(h)
	check(t, err)
	for _, second := range []int64{-60, 60} {
		tick, err := tr.Step(time.Unix(second, 0), []road.Reading{{Time: second * 1000, Value: 1}})
		check(t, err)
		check(t, h.Commit(Commit{Ticks: []tracker.Tick{tick}}))
	}
	if tick, err := h.At(time.Unix(0, 0)); err != nil || tick.Time.Unix() != -60 {
		t.Errorf("got %v, %v", tick.Time, err)
	}
}

func TestOutboxAndSource(t *testing.T) {
	h, dir := create(t, oddNetwork(t))
	m := Outgoing{Topic: "t", Value: []byte("v")}
	check(t, h.Commit(Commit{Source: []byte("offsets"), Outbox: []Outgoing{m, m}}))
	check(t, h.Forget([]uint64{1, 2}))
	check(t, h.Close())
	h, err := Open(dir)
	check(t, err)
	defer func() { check(t, h.Close()) }()
	m.Key = []byte("k")
	check(t, h.Commit(Commit{Outbox: []Outgoing{m, m, m}}))
	check(t, h.Forget([]uint64{3, 5}))
	m.Seq = 4
	if got, err := unsent(h); err != nil || !reflect.DeepEqual(got, []Outgoing{m}) {
		t.Errorf("the outbox holds %v, %v; want %v", got, err, m)
	}
	if got, err := h.Source(); err != nil || string(got) != "offsets" {
		t.Errorf("Source() = %q, %v", got, err)
	}
}

func TestCreate(t *testing.T) {
	dir, settings := t.TempDir(), tracker.Defaults(road.Volume)
	check(t, os.WriteFile(filepath.Join(dir, draftPrefix+"1"), []byte("left by a kill"), 0o600))
	_, err := Open(dir)
	wantError(t, err, ErrNoHistory, dir)

	h, err := Create(dir, oddNetwork(t), settings)
	check(t, err)
	defer func() { check(t, h.Close()) }()
	if h.Settings() != settings {
		t.Errorf("settings came back as %+v", h.Settings())
	}
	_, err = Create(dir, oddNetwork(t), settings)
	wantError(t, err, fs.ErrExist, fileName)
	_, err = OpenReadOnly(dir)
	wantError(t, err, ErrLocked, "--server")
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestCheckNetwork(t *testing.T) {
	h, _ := create(t, oddNetwork(t))
	check(t, h.CheckNetwork(oddNetwork(t)))
	for want, change := range map[string]func(*road.Network){
		`"z" is new`:                      func(n *road.Network) { n.SegmentIDs[1] = "z" },
		`"c" is missing (2 segments`:      func(n *road.Network) { n.SegmentIDs = n.SegmentIDs[:2] },
		"another order":                   func(n *road.Network) { slices.Reverse(n.SegmentIDs) },
		`"b" joins nodes ["q" "q"]`:       func(n *road.Network) { n.To[1] = 1 },
		"is 13 m long, not 12.5":          func(n *road.Network) { n.Lengths[0] = 13 },
		"free speed of 50 km/h, not 60":   func(n *road.Network) { n.FreeSpeeds[0] = 50 },
		`"b" has other coordinates`:       func(n *road.Network) { n.Bends[1][0][0]++ },
		"other costs":                     func(n *road.Network) { n.Costs = []uint32{0, 0, 0} },
		"other OpenStreetMap nodes":       func(n *road.Network) { n.OSMNodes = [][]int64{{1, 2}, {2, 7, 8, 1}, {3, 3}} },
		"passes between other segments":   func(n *road.Network) { n.Passages = nil },
		"coordinates are of another kind": func(n *road.Network) { n.Space = road.Projected },
	} {
		net := oddNetwork(t)
		change(net)
		wantError(t, h.CheckNetwork(net), nil, want)
	}
}

// unsent copies the outbox.
func unsent(h *History) (messages []Outgoing, err error) {
	err = h.ScanOutbox(func(m Outgoing) bool {
		messages = append(messages, Outgoing{m.Seq, m.Topic, slices.Concat(m.Key), slices.Concat(m.Value)})
		return true
	})
	return messages, err
}

func resume(h *History) (*tracker.Tracker, error) {
	state, options, err := h.TrackerState()
	if err != nil {
		return nil, err
	}
	return tracker.Resume(h.Network(), h.Settings(), state, options)
}

func checkState(h *History) error {
	_, err := resume(h)
	return err
}
