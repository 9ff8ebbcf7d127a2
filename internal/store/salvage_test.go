package store

import (
	"bytes"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/tracker"
)

// original is a sound history, to compare with what is salvaged of it.
type original struct {
	*History
	content  []byte
	recorded map[int64]Recorded
	ticks    map[int64]tracker.Tick
}

func readOriginal(t *testing.T, dir string) original {
	h, err := OpenReadOnly(dir)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	o := original{History: h, recorded: map[int64]Recorded{}, ticks: map[int64]tracker.Tick{}}
	o.content, err = os.ReadFile(h.Path())
	check(t, err)
	for tick, err := range h.Recorded() {
		check(t, err)
		o.recorded[tick.Time.UnixMilli()] = tick
	}
	first, last, _ := h.Span()
	for tick, err := range h.Ticks(first, last) {
		check(t, err)
		o.ticks[tick.Time.UnixMilli()] = tick
	}
	return o
}

// salvage returns how many ticks are left in damaged, and how many of them have values.
// Each must be as it was, on the network that it had.
func (o original) salvage(t *testing.T, damaged []byte) (ticks, withValues int, losses error) {
	t.Helper()
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, fileName), damaged, 0o600))
	m, err := Salvage(dir)
	if err != nil {
		wantError(t, err, ErrDamaged, "no tick can be read without that")
		return 0, 0, err
	}
	defer func() { check(t, m.Close()) }()
	for got, err := range m.Recorded() {
		check(t, err)
		ticks++
		want := o.ticks[got.Time.UnixMilli()]
		if got.Values != nil {
			withValues++
		}
		switch {
		case !slices.Equal(m.RoadsAt(got.Time).Network().SegmentIDs, o.RoadsAt(got.Time).Network().SegmentIDs):
			t.Fatalf("%d bytes: tick %v is on another network", len(damaged), got.Time)
		case got.Values != nil && !maps.EqualFunc(got.Values, o.recorded[got.Time.UnixMilli()].Values, sameFloats):
			t.Fatalf("%d bytes: the values of %v differ", len(damaged), got.Time)
		case got.Values == nil && (!slices.Equal(got.Levels, want.Levels) || got.Faults != nil && !reflect.DeepEqual(got.Faults, want.Faults)):
			t.Fatalf("%d bytes: the levels or faults of %v differ", len(damaged), got.Time)
		}
	}
	listed := 0
	for _, run := range m.Readable {
		listed += run.Ticks
		if between, _ := o.Times(run.First, run.Last, len(o.ticks)); len(between) != run.Ticks {
			t.Errorf("%d bytes: the run %v hides a gap", len(damaged), run)
		}
	}
	if listed != ticks || m.Whole && ticks != len(o.ticks) {
		t.Errorf("%d bytes: %d ticks of %d are left and %d listed; whole: %v", len(damaged), ticks, len(o.ticks), listed, m.Whole)
	}
	return ticks, withValues, errors.Join(m.Losses...)
}

// cutEverywhere cuts the file at about this many points, at and between the ends of pages.
// Every tick whose record lies before the cut must be left, unless its network is lost.
func (o original) cutEverywhere(t *testing.T, points int) (partial int, losses string) {
	ends := map[int64]int{}
	for at := range o.ticks {
		check(t, o.file.view(func(r reader) error {
			key := timeKey(time.UnixMilli(at))
			stored := append(key, r.tx.Bucket([]byte(ticksBucket)).Get(key)...)
			ends[at] = bytes.Index(o.content, stored) + len(stored)
			return nil
		}))
	}
	random, size := rand.New(rand.NewPCG(1, 2)), os.Getpagesize()
	for i := range points {
		cut := 2*size + (len(o.content)-2*size)*i/points
		cut = cut/size*size + i%2*random.IntN(size)
		before := 0
		for _, end := range ends {
			if end <= cut {
				before++
			}
		}
		ticks, _, lost := o.salvage(t, o.content[:cut])
		if lost != nil {
			losses += lost.Error()
		}
		if ticks < before && (lost == nil || !strings.Contains(lost.Error(), "which network") && !errors.Is(lost, ErrDamaged)) {
			t.Errorf("%d bytes hold %d ticks, but %d were found", cut, before, ticks)
		}
		if ticks > 0 && ticks < len(o.ticks) {
			partial++
		}
	}
	return partial, losses
}

func TestSalvageOfFormat1(t *testing.T) {
	t.Parallel()
	if partial, _ := readOriginal(t, "../../fixtures/testdata/released/1").cutEverywhere(t, 48); partial < 5 {
		t.Errorf("only %d cuts left some of the ticks", partial)
	}
}

// changingHistory has values, in chunks and not yet, and a second network whose segments
// are those of the first in another order.
func changingHistory(t *testing.T) original {
	h, dir := create(t, fixtures.NewCity(40, 1).Network)
	commitValues(t, h, 0, 280)
	links := roadtest.Links(h.Network())
	slices.Reverse(links)
	check(t, h.ChangeNetwork(roadtest.Build(links), nil))
	commitValues(t, h, 280, 340)
	check(t, h.Close())
	return readOriginal(t, dir)
}

func TestSalvageOfFormat2(t *testing.T) {
	t.Parallel()
	o := changingHistory(t)
	partial, losses := o.cutEverywhere(t, 24)
	if partial < 10 || !strings.Contains(losses, "only their levels are left") {
		t.Errorf("only %d cuts left some of the ticks, or none lost values: %s", partial, losses)
	}
	ruin := func(value []byte) []byte {
		return bytes.ReplaceAll(o.content, value, append([]byte{^value[0]}, value[1:]...))
	}

	// The values of a tick outlast its levels.
	if ticks, withValues, _ := o.salvage(t, ruin(encodeTick(o.ticks[minute(50).UnixMilli()], true))); ticks != 340 || withValues != 330 {
		t.Errorf("without a tick's record: %d ticks, %d with values", ticks, withValues)
	}
	ticks, _, lost := o.salvage(t, ruin(encodeNetwork(o.Network())))
	if ticks != 280 || !strings.Contains(lost.Error(), "the ticks from 2026-03-02T11:40:00Z on are left out") {
		t.Errorf("without the second network: %d ticks; %v", ticks, lost)
	}
	_, _, lost = o.salvage(t, ruin(encodeNetwork(o.Versions()[0].Network())))
	wantError(t, lost, ErrDamaged, "the record of its network is lost")
}

// Earlier offsets lie on free pages, and would have a server read again what it has tracked.
func TestSalvageUsesOffsetsOnlyOfTheLastTick(t *testing.T) {
	t.Parallel()
	city := fixtures.NewCity(40, 1)
	h, dir := create(t, city.Network)
	next := loop(t, h, city)
	for _, offsets := range []string{"old", "older", "not the last", "the last"} {
		c := next(20)
		c.Source = []byte(offsets)
		check(t, h.Commit(c))
	}
	check(t, h.Close())
	o, kept, dropped := readOriginal(t, dir), 0, 0
	for page := 2 * os.Getpagesize(); page < len(o.content); page += os.Getpagesize() {
		damaged, dir := bytes.Clone(o.content), t.TempDir()
		clear(damaged[page : page+os.Getpagesize()])
		check(t, os.WriteFile(filepath.Join(dir, fileName), damaged, 0o600))
		m, err := Salvage(dir)
		if errors.Is(err, ErrDamaged) {
			continue // the network was on that page
		}
		check(t, err)
		switch offsets, err := m.Source(); {
		case err == nil && string(offsets) == "the last" && len(m.Readable) == 1 && m.Readable[0].Ticks == 80:
			kept++
		case err == nil && offsets == nil && strings.Contains(errors.Join(m.Losses...).Error(), "offsets"):
			dropped++
		default:
			t.Errorf("byte %d: offsets %q with the ticks %v; %v", page, offsets, m.Readable, err)
		}
		check(t, m.Close())
	}
	if kept == 0 || dropped == 0 {
		t.Errorf("the offsets were kept %d times and dropped %d times", kept, dropped)
	}
}

func TestASmallNetworkOutlastsACut(t *testing.T) {
	t.Parallel()
	h, dir := create(t, roadtest.Build(roadtest.Links(fixtures.NewCity(40, 1).Network)[:5]))
	commitValues(t, h, 0, 700)
	check(t, h.Close())
	o := readOriginal(t, dir)
	if ticks, _, err := o.salvage(t, o.content[:len(o.content)/2]); ticks == 0 {
		t.Error(err)
	}
	// Its records must not depend on an old copy of the root page having been left.
	if copies := bytes.Count(o.content, encodeNetwork(o.Network())); copies != 1 {
		t.Errorf("the network was written %d times", copies)
	}
}
