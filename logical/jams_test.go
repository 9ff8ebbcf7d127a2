package logical

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

var jamOptions = JamOptions{Threshold: 4000, Patience: 5 * time.Minute}

func restartedJams(t *testing.T, j *Jams) *Jams {
	t.Helper()
	state, _ := j.AppendBinary(nil)
	next := NewJams(j.net, j.roads, j.options)
	if err := next.UnmarshalBinary(state); err != nil {
		t.Fatal(err)
	}
	return next
}

// play runs a scenario on a one-way street of 100 m segments, with a restart after
// every tick. A line is a minute: the readings, the jam of each segment, and the
// events. # is jammed, ~ just under the threshold, . free and ? silent.
func play(t *testing.T, scenario string) (ended []JamState) {
	t.Helper()
	net := roadtest.Parse("a>b b>c c>d d>e e>f f>g g>h")
	net.Lengths = slices.Repeat([]float64{100}, 7)
	j := NewJams(net, road.NewGraph(net), jamOptions)
	for minute, line := range strings.Split(strings.TrimSpace(scenario), "\n") {
		want := strings.Fields(line)
		var fresh road.Levels
		for _, c := range want[0] {
			fresh = append(fresh, map[rune]road.Level{'#': 4100, '~': 3900, '.': 500, '?': road.Unknown}[c])
		}
		tick := j.Step(time.Unix(int64(minute)*60, 0), fresh)
		ids := []byte(".......")
		for _, jam := range tick.Alive {
			for _, s := range jam.Segments {
				ids[s] = '0' + byte(jam.ID)
			}
		}
		got := []string{want[0], string(ids)}
		for _, e := range tick.Events {
			got = append(got, strings.TrimSuffix(fmt.Sprintf("%v:%d:%d", e.Change, e.Jam, e.Other), ":0"))
		}
		if !slices.Equal(got, want) {
			t.Fatalf("minute %d: %v, want %v", minute, got, want)
		}
		ended, j = append(ended, tick.Ended...), restartedJams(t, j)
	}
	return ended
}

func TestTwoJamsGrowMergeSplitAndClear(t *testing.T) {
	ended := play(t, `
		.#....# .......
		.#...## .1....2 start:1 start:2
		.#..### .1...22
		.###### .1..222
		.###### .222222 merge:1:2
		.##.### .222222
		.##.### .33.222 split:3:2
		....### .33.222
		....... ....222 clear:3
		....... ....... clear:2`)
	at := func(minute int64) time.Time { return time.Unix(minute*60, 0).UTC() }
	want := Jam{
		ID: 2, Start: at(1), Origin: 6, End: at(9), Ending: JamCleared, PeakTime: at(4), PeakLength: 600, PeakSize: 6,
		MetreTicks: 2700, SegmentTicks: 27, Parents: []JamID{1}, Children: []JamID{3},
	}
	if got := ended[2].Jam; !reflect.DeepEqual(got, want) {
		t.Errorf("jam 2 is %+v, want %+v", got, want)
	}
	if first, third := ended[0], ended[1]; !slices.Equal(first.Children, []JamID{2}) || !slices.Equal(third.Parents, []JamID{2}) || third.Origin != 2 {
		t.Errorf("jams 1 and 3 are %+v and %+v", first, third)
	}
}

func TestLevelsNearTheThresholdStartNoSecondJam(t *testing.T) {
	play(t, `
		#.#.#.# .......
		..?.~.# ......1 start:1
		#.?.#.~ ......1
		....~.~ ......1
		......# ......1
		....... ......1
		......# ......1`)
}

func TestSilenceIsNotClearing(t *testing.T) {
	play(t, `
		##..##. .......
		##..##. 11..22. start:1 start:2
		??..??. 11..22.
		??..??. 11..22.
		??..??. 11..22.
		??..??. 11..22.
		??..##. 11..22.
		??..##. ....22. lost:1`)
}

func TestJamsAreThePiecesOfTheJammedSegments(t *testing.T) {
	for seed, rng := range roadtest.Seeds(100) {
		net := roadtest.Network(rng, 60)
		g := road.NewGraph(net)
		j, levels, alive := NewJams(net, g, jamOptions), make(road.Levels, g.Len()), map[JamID]bool{}
		for minute := range 30 {
			levels = roadtest.Levels(rng, levels, 0.3)
			tick := j.Step(time.Unix(int64(minute)*60, 0), levels)
			for _, e := range tick.Events {
				if born := e.Change <= JamSplit; alive[e.Jam] == born {
					t.Fatalf("seed %d: %v of jam %d, which is alive: %v", seed, e.Change, e.Jam, born)
				}
				alive[e.Jam] = !alive[e.Jam]
			}
			ids, jammed := make([]JamID, g.Len()), make([]bool, g.Len())
			for _, jam := range tick.Alive {
				for _, s := range jam.Segments {
					ids[s], jammed[s] = jam.ID, true
				}
			}
			pieces := roadtest.Pieces(g, ids)
			for id, is := range alive {
				if is != (pieces[id] == 1) {
					t.Fatalf("seed %d: jam %d is in %d pieces; the events say alive: %v", seed, id, pieces[id], is)
				}
			}
			if n := roadtest.Pieces(g, jammed)[true]; n != len(tick.Alive) {
				t.Fatalf("seed %d: %d jams in %d pieces", seed, len(tick.Alive), n)
			}
		}
	}
}

func TestHeadIsDownstreamEvenOnATwoWayStreet(t *testing.T) {
	net := roadtest.Parse("a=b b=c c=d")
	if got := Head(net, road.NewGraph(net), road.Levels{90, 0, 80, 50, 0, 0}, []road.Segment{0, 2, 3}); got != 2 {
		t.Errorf("the head is %d, want 2", got)
	}
}
