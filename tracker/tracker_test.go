package tracker

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/road"
)

var morning = time.Date(2026, time.March, 2, 7, 0, 0, 0, time.UTC)

// rushHour returns a generated city and its readings, a minute apart.
func rushHour(segments, ticks int) (*road.Network, [][]road.Reading) {
	city := fixtures.NewCity(segments, 1)
	var day [][]road.Reading
	for _, readings := range city.Day(morning, time.Minute) {
		day = append(day, slices.Clone(readings))
		if len(day) == ticks {
			break
		}
	}
	return city.Network, day
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func minute(i int) time.Time { return morning.Add(time.Duration(i) * time.Minute) }

func TestRestartsChangeNoTick(t *testing.T) {
	net, day := rushHour(1500, 80)
	g, s := road.NewGraph(net), Defaults(road.Density)
	steady := newTracker(net)
	index := must(bin.New(g.Len(), nil))
	var state []byte
	for i, readings := range day {
		restarted := must(Resume(net, s, state, ResumeOptions{Graph: g, Index: index}))
		if !reflect.DeepEqual(must(restarted.Step(minute(i), readings)), must(steady.Step(minute(i), readings))) {
			t.Fatalf("tick %d differs after a restart", i)
		}
		state = must(restarted.State())
	}
	if _, err := Resume(net, s, state[:len(state)-1], ResumeOptions{}); err == nil {
		t.Error("a state cut short was accepted")
	}
}

func TestAGapAgesLevelsByTime(t *testing.T) {
	net, day := rushHour(300, 1)
	tr := must(New(net, Defaults(road.Density)))
	must(tr.Step(minute(0), day[0]))
	tick := must(tr.Step(minute(24*60), day[0][:1]))
	if known := slices.DeleteFunc(slices.Clone(tick.Levels), func(l road.Level) bool { return !l.Known() }); len(known) != 1 {
		t.Errorf("%d levels are known a day later, want the 1 that was read", len(known))
	}
}

func TestBadInputIsRefusedAndChangesNothing(t *testing.T) {
	net, day := rushHour(300, 2)
	s := Defaults(road.Density)
	steady, running := must(New(net, s)), must(New(net, s))
	must(steady.Step(minute(0), day[0]))
	must(running.Step(minute(0), day[0]))
	resumed := must(Resume(net, s, must(running.State()), ResumeOptions{}))
	want := must(steady.Step(minute(1), day[1]))

	for _, tr := range []*Tracker{running, resumed} {
		for _, c := range []struct {
			at      time.Time
			reading road.Reading
			want    string
		}{
			{minute(0), road.Reading{}, "not after the last tick, 2026-03-02T07:00:00Z"},
			{minute(-1), road.Reading{}, "not after the last tick"},
			{minute(0).Add(time.Microsecond), road.Reading{}, "not after the last tick"},
			{minute(1), road.Reading{Segment: -1}, "reading 1 is of segment -1"},
			{minute(1), road.Reading{Segment: road.Segment(net.NumSegments())}, "but the network has segments 0 to"},
			{minute(1), road.Reading{Segment: 7, Value: -1}, "reading 1, of segment 7, is -1: negative value"},
			{minute(1), road.Reading{Value: math.NaN()}, "not a number"},
			{minute(1), road.Reading{Value: math.Inf(1)}, "above ten million"},
		} {
			_, err := tr.Step(c.at, []road.Reading{{Segment: 3, Value: 99}, c.reading})
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%v at %v: got %v, want %q", c.reading, c.at, err, c.want)
			}
		}
		if !reflect.DeepEqual(must(tr.Step(minute(1), day[1])), want) {
			t.Error("refused input changed the next tick")
		}
	}
}

func TestTheFirstTickMayHaveAnyTime(t *testing.T) {
	net, day := rushHour(300, 1)
	s := Defaults(road.Density)
	unused := must(must(New(net, s)).State())
	for _, state := range [][]byte{nil, unused} {
		if _, err := must(Resume(net, s, state, ResumeOptions{})).Step(time.Unix(-60, 0), day[0]); err != nil {
			t.Error(err)
		}
	}
}

func TestResumeRefusesWhatDoesNotFit(t *testing.T) {
	net, day := rushHour(300, 1)
	other, _ := rushHour(600, 1)
	s := Defaults(road.Density)
	tr := must(New(net, s))
	must(tr.Step(minute(0), day[0]))
	refused := func(_ *Tracker, err error) bool { return err != nil }
	for what, ok := range map[string]bool{
		"no network":              refused(New(nil, s)),
		"an empty network":        refused(New(road.NewBuilder().Build(road.Unplaced), s)),
		"empty settings":          refused(New(net, Settings{})),
		"another network's graph": refused(Resume(net, s, nil, ResumeOptions{Graph: road.NewGraph(other)})),
		"another network's state": refused(Resume(other, s, must(tr.State()), ResumeOptions{})),
	} {
		if !ok {
			t.Errorf("%s was accepted", what)
		}
	}
}

// An index would grow with every tick, so a tracker has one only if it is given one.
func TestNewKeepsNoIndexAndFindsTheSameTicks(t *testing.T) {
	net, day := rushHour(300, 5)
	plain, indexed := must(New(net, Defaults(road.Density))), newTracker(net)
	for i, readings := range day {
		want := must(indexed.Step(minute(i), readings))
		want.Delta = bin.Delta{}
		if !reflect.DeepEqual(must(plain.Step(minute(i), readings)), want) {
			t.Fatalf("tick %d has a delta, or differs in another way", i)
		}
	}
}
