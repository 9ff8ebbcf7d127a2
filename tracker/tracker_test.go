package tracker

import (
	"reflect"
	"slices"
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
		if day = append(day, slices.Clone(readings)); len(day) == ticks {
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
	steady := must(New(net, g, s, must(bin.New(g.Len(), nil)), nil))
	index := must(bin.New(g.Len(), nil))
	var state []byte
	for i, readings := range day {
		restarted := must(New(net, g, s, index, state))
		if !reflect.DeepEqual(must(restarted.Step(minute(i), readings)), must(steady.Step(minute(i), readings))) {
			t.Fatalf("tick %d differs after a restart", i)
		}
		state = must(restarted.State())
	}
	if _, err := New(net, g, s, index, state[:len(state)-1]); err == nil {
		t.Error("a state cut short was accepted")
	}
}

func TestAGapAgesLevelsByTime(t *testing.T) {
	net, day := rushHour(300, 1)
	g := road.NewGraph(net)
	tr := must(New(net, g, Defaults(road.Density), must(bin.New(g.Len(), nil)), nil))
	must(tr.Step(minute(0), day[0]))
	tick := must(tr.Step(minute(24*60), day[0][:1]))
	if known := slices.DeleteFunc(slices.Clone(tick.Levels), func(l road.Level) bool { return !l.Known() }); len(known) != 1 {
		t.Errorf("%d levels are known a day later, want the 1 that was read", len(known))
	}
}
