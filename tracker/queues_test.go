package tracker

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

const oneWay = "a>b b>c c>d d>e e>f f>g g>h h>i"

// Each line of a scenario gives a level for every segment, in tens, or "." for no reading. It
// is tracked for four ticks. After the arrow come the queues then, as id, front and segments
// with a star on the bottleneck, and the queues that ended meanwhile.
var queueScenarios = map[string]struct{ roads, script string }{
	"a queue grows, and dissolves from its front": {oneWay, `
		11118111 -> 1 open 4*
		11888111 -> 1 open 2 3 4*
		18881111 -> 1 open 1 2 3*
		18888111 -> 1 open 1 2 3 4*
		11111111 -> 1 clear`},
	"opposite directions": {"a=b b=c c=d d=e", `
		11888811 -> 1 open 3* 5, 2 open 2 4*
		88888888 -> 1 edge 1* 3 5 7, 2 edge 0 2 4 6*`},
	"two bottlenecks whose queues touch": {oneWay, `
		18811181 -> 1 open 1 2*, 2 open 6*
		18811881 -> 1 open 1 2*, 2 open 5 6*
		18888881 -> 1 touching 1 2*, 2 open 3 4 5 6*
		18888881 -> 1 touching 1 2*, 2 open 3 4 5 6*
		16688881 -> 2 open 1 2 3 4 5 6*, 1 merge into 2`},
	"a bottleneck appears within a queue": {oneWay, `
		18888881 -> 1 open 1 2 3 4 5 6*
		19947881 -> 1 open 3 4 5 6*, 2 touching 1 2*`},
	"traffic that only speeds up has one bottleneck": {oneWay, `
		19995441 -> 1 open 1 2 3 4 5 6*`},
	"a queue spills into side streets": {"a>b b>c c>d d>e x=b y=c", `
		11811111 -> 1 open 2*
		88818181 -> 1 open 0 1 2* 4 6`},
	"only a turning is jammed beyond a bottleneck": {"a>b b>c b>x x>y y>z", `
		61111 -> 1 open 0*
		61991 -> 1 open 0*, 2 open 2 3*`},
	"a ring road in gridlock": {"a>b b>c c>d d>e e>a", `
		11881 -> 1 open 2 3*
		88888 -> 1 ring 0 1 2 3* 4
		98888 -> 1 ring 0 1 2 3* 4`},
	"a ring that locks at once": {"a=b b=c c=a", `
		889888 -> 1 ring 0 2* 4, 2 ring 1* 3 5
		988888 -> 1 ring 0 2* 4, 2 ring 1* 3 5`},
	"a detector falls silent inside a queue": {oneWay, `
		18888811 -> 1 open 1 2 3 4 5*
		188.8811 -> 1 open 1 2 3 4 5*`},
	"a queue grows across a silent detector": {oneWay, `
		111.8811 -> 1 open 4 5*
		188.8811 -> 1 open 1 2 4 5*`},
	"a detector's last reading was free": {oneWay, `
		11118811 -> 1 open 4 5*
		188.8811 -> 1 open 1 2 4 5*, 2 merge into 1`},
	"nothing is measured beyond a queue": {oneWay, `
		11888... -> 1 unmeasured 2 3 4*
		11...... -> 1 silent unmeasured 2 3 4*`},
}

func describeQueues(alive []Queue, ended []EndedQueue) string {
	var all []string
	for _, q := range alive {
		text := fmt.Sprint(q.ID, map[bool]string{true: " silent ", false: " "}[q.Silent], q.Front)
		for _, s := range q.Segments {
			text += " " + strconv.Itoa(int(s)) + map[bool]string{true: "*"}[s == q.Bottleneck]
		}
		all = append(all, text)
	}
	for _, e := range ended {
		all = append(all, strings.TrimSuffix(fmt.Sprintf("%d %s into %d", e.ID, e.Ending, e.Into), " into 0"))
	}
	return strings.Join(all, ", ")
}

func TestQueueScenarios(t *testing.T) {
	for name, scenario := range queueScenarios {
		for _, restarts := range []bool{false, true} {
			t.Run(fmt.Sprint(name, ", restarts ", restarts), func(t *testing.T) {
				settings := Defaults(road.Index)
				settings.Threshold, settings.TrustDetectors, settings.StaleAfter = road.LevelOf(40), true, 2
				tr, now := must(New(roadtest.Parse(scenario.roads), settings)), 0
				for line := range strings.Lines(strings.TrimSpace(scenario.script)) {
					levels, want, _ := strings.Cut(strings.TrimSpace(line), " -> ")
					var tick Tick
					var ended []EndedQueue
					for range 4 {
						var readings []road.Reading
						for s, digit := range levels {
							if digit != '.' {
								readings = append(readings, road.Reading{Segment: road.Segment(s), Value: 10 * float64(digit-'0')})
							}
						}
						tick, now = must(tr.Step(minute(now), readings)), now+1
						ended = append(ended, tick.Queues.Ended...)
						if restarts {
							tr = restart(tr)
						}
					}
					if got := describeQueues(tick.Queues.Alive, ended); got != want {
						t.Fatalf("after %s: got %s, want %s", levels, got, want)
					}
				}
			})
		}
	}
}

func TestQueuesSayWhenTheNetworkHasNoDirection(t *testing.T) {
	b := road.NewBuilder()
	for _, id := range []string{"a", "b", "c"} {
		if s := must(b.Add(road.Link{ID: id, From: b.Node(id), To: b.Node(id)})); s > 0 {
			b.Pass(s-1, s)
			b.Pass(s, s-1)
		}
	}
	tr := newTracker(b.Build(road.Unplaced))
	var tick Tick
	for i, values := range [][3]float64{{70, 90, 80}, {71, 91, 81}, {99, 80, 70}, {98, 81, 71}, {99, 80, 70}} {
		tick = must(tr.Step(minute(i), []road.Reading{{Segment: 0, Value: values[0]}, {Segment: 1, Value: values[1]}, {Segment: 2, Value: values[2]}}))
	}
	if got := describeQueues(tick.Queues.Alive, nil); got != "1 undirected 0 1* 2" {
		t.Error(got)
	}
}

// checkQueues checks what must hold in every tick, in the plainest way.
func checkQueues(net *road.Network, tick Tick) error {
	var jammed, queued []road.Segment
	for _, jam := range tick.Jams.Alive {
		jammed = append(jammed, jam.Segments...)
	}
	g := road.NewGraph(net)
	for _, q := range tick.Queues.Alive {
		queued = append(queued, q.Segments...)
		passable := func(s road.Segment) bool {
			return slices.Contains(q.Segments, s) || !slices.Contains(jammed, s) && (!tick.Levels[s].Known() || tick.Levels[s] >= Defaults(road.Density).Threshold)
		}
		reached := []road.Segment{q.Bottleneck}
		for i := 0; i < len(reached); i++ {
			for s := range road.Segment(g.Len()) {
				if slices.Contains(g.Next(s), reached[i]) && !heading.Twins(net, s, reached[i]) && passable(s) && !slices.Contains(reached, s) {
					reached = append(reached, s)
				}
			}
		}
		for _, s := range q.Segments {
			if !slices.Contains(reached, s) || !slices.Contains(q.Segments, q.Bottleneck) {
				return fmt.Errorf("segment %d does not lead to the bottleneck of queue %d", s, q.ID)
			}
			if slices.ContainsFunc(q.Segments, func(u road.Segment) bool { return heading.Twins(net, s, u) }) {
				return fmt.Errorf("queue %d has both directions of segment %d", q.ID, s)
			}
		}
	}
	slices.Sort(jammed)
	slices.Sort(queued)
	if !slices.Equal(jammed, queued) {
		return fmt.Errorf("%v are jammed, and %v in queues", jammed, queued)
	}
	return nil
}

func TestEveryJammedSegmentWaitsForOneBottleneck(t *testing.T) {
	for seed, rng := range roadtest.Seeds(40) {
		net := roadtest.Network(rng, 5+rng.IntN(30))
		tr, restarted, open, lastID := newTracker(net), newTracker(net), map[QueueID]bool{}, QueueID(0)
		for i := range 40 {
			if i == 20 {
				net = roadtest.Edit(rng, net, 5)
				tr, restarted = withNetwork(tr, net), restart(withNetwork(restarted, net))
			}
			readings := randomReadings(rng, net)
			for j := range readings {
				readings[j].Value = math.Min(readings[j].Value, 60) + float64(rng.IntN(45))
			}
			tick := must(tr.Step(minute(i), readings))
			if err := checkQueues(net, tick); err != nil {
				t.Fatalf("seed %d, tick %d: %v", seed, i, err)
			}
			if !reflect.DeepEqual(must(restarted.Step(minute(i), readings)).Queues, tick.Queues) {
				t.Fatalf("seed %d, tick %d: a restart changes the queues", seed, i)
			}
			restarted = restart(restarted)
			for _, e := range tick.Queues.Ended {
				delete(open, e.ID)
			}
			for _, q := range tick.Queues.Alive {
				if isNew := q.Start.Equal(tick.Time); isNew == open[q.ID] || isNew && q.ID <= lastID {
					t.Fatalf("seed %d, tick %d: queue %d has an id that was used before", seed, i, q.ID)
				}
				open[q.ID], lastID = true, max(lastID, q.ID)
			}
			if len(open) != len(tick.Queues.Alive) {
				t.Fatalf("seed %d, tick %d: a queue ended in silence", seed, i)
			}
		}
	}
}

// The two carriageways of a main road meet at its east end, and by a short link in its middle.
func TestAQueueNeverCrossesToTheOtherCarriageway(t *testing.T) {
	b := road.NewBuilder()
	for id, at := range []orb.Point{{0, 0}, {500, 0}, {1000, 10}, {500, 20}, {0, 20}, {1500, 10}} {
		b.Place(b.Node(strconv.Itoa(id)), at)
	}
	for s, l := range []struct {
		from, to road.Node
		name     string
	}{{0, 1, "Main"}, {1, 2, "Main"}, {2, 3, "Main"}, {3, 4, "Main"}, {1, 3, "Link"}, {2, 5, "Main"}} {
		must(b.Add(road.Link{ID: strconv.Itoa(s), From: l.from, To: l.to, Name: l.name}))
	}
	net := b.Build(road.Projected)
	for jammed, want := range map[string]string{
		"123": "1 open 1*, 2 edge 2 3*",
		"034": "1 edge 3* 4, 2 open 0*",
	} {
		tr := newTracker(net)
		var tick Tick
		for i := range 4 {
			var readings []road.Reading
			for s, id := range net.SegmentIDs {
				readings = append(readings, road.Reading{Segment: road.Segment(s), Value: float64(10 + i + 70*strings.Count(jammed, id))})
			}
			tick = must(tr.Step(minute(i), readings))
		}
		if got := describeQueues(tick.Queues.Alive, nil); got != want {
			t.Errorf("with %s jammed: got %s, want %s", jammed, got, want)
		}
	}
}

// The middle detector never reads more than 60 km/h, so at 45 its own level is only 25.
func TestAQueueReachesAcrossADetectorThatAlwaysReadsSlow(t *testing.T) {
	settings := Defaults(road.Speed)
	tr := must(New(roadtest.Parse("a>b b>c c>d d>e"), settings))
	var tick Tick
	for i := range 14 {
		speeds := map[bool][]float64{false: {100, 60, 100, 100}, true: {30, 45, 30, 100}}[i >= 10]
		var readings []road.Reading
		for s, speed := range speeds {
			readings = append(readings, road.Reading{Segment: road.Segment(s), Value: speed})
		}
		tick = must(tr.Step(minute(i), readings))
	}
	if got := describeQueues(tick.Queues.Alive, nil); got != "1 open 0 2*" {
		t.Error(got)
	}
}
