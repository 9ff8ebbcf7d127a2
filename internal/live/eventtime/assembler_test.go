package eventtime

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/road"
)

func TestLastTicksCloseAfterGrace(t *testing.T) {
	r := newRig(t, 1)
	r.sendAll(span(0, 5)...)
	r.wait(grace - time.Millisecond)
	r.want(span(0, 3), nil)
	r.wait(time.Millisecond)
	r.want(span(0, 5), nil)
}

func TestOutageIsNotQuiet(t *testing.T) {
	r := newRig(t, 1)
	r.sendAll(0, 1)
	r.wait(0)
	r.now = r.now.Add(time.Hour)
	r.Interrupt(r.now)
	r.wait(grace / 2)
	r.want(nil, nil)
}

func TestRunningTickWaitsForItsLaterSamples(t *testing.T) {
	r := newRig(t, 1)
	r.now = time.UnixMilli(100 * minute)
	r.send(0, 100, 0, 6)
	r.wait(20 * time.Second)
	r.wait(20 * time.Second)
	r.send(0, 100, 6, segments)
	r.wait(30 * time.Second)
	r.want([]int{100}, nil)
}

func TestLateAndDuplicate(t *testing.T) {
	r := newRig(t, 1)
	r.sendAll(0, 1, 2, 3, 4, 0, 4)
	r.settle()
	r.want(span(0, 5), map[string]int{Late: segments, Duplicate: segments})
}

func TestRepeatsFollowAverage(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var all []road.Reading
	for range 200 {
		all = append(all, road.Reading{Time: rng.Int64N(5), Segment: road.Segment(rng.IntN(segments)), Value: float64(rng.IntN(9))})
	}
	open := new(openTick).set(road.Density, segments)
	repeats := open.add(all)
	got, want := make([]float64, segments), make([]float64, segments)
	road.Average(open.Readings, got)
	if n := road.Average(all, want); !slices.Equal(got, want) || len(repeats) != n.Same+n.Conflicting {
		t.Fatalf("means %v with %d repeats, want %v with %+v", got, len(repeats), want, n)
	}
}

func TestStraysMoveNothing(t *testing.T) {
	for name, c := range map[string]struct {
		partition, size int
		at              []int
	}{
		"one reading":          {0, 1, []int{5}},
		"a whole batch":        {0, segments, []int{5}},
		"in the first tick":    {0, 1, []int{0}},
		"a steady clock":       {0, 2, span(2, 15)},
		"on a lane of its own": {1, 2, span(2, 15)},
	} {
		for _, pause := range []time.Duration{0, time.Minute} {
			if pause == 0 && c.partition == 1 {
				continue // with equal timestamps, nothing says that the feed came after it; see TestStrayLaneInBacklog
			}
			t.Run(name+"/"+pause.String(), func(t *testing.T) {
				r := newRig(t, c.partition+1)
				for tick := range 20 {
					r.send(0, tick, 0, 6)
					if slices.Contains(c.at, tick) {
						r.send(c.partition, tick+day, 0, c.size)
					}
					r.send(0, tick, 6, segments)
					if pause > 0 {
						r.wait(pause / 2)
						r.wait(pause / 2)
					}
				}
				r.settle()
				r.want(span(0, 20), map[string]int{Ahead: c.size * len(c.at)})
			})
		}
	}
}

func TestStrayLaneInBacklog(t *testing.T) {
	r := newRig(t, 2)
	for tick := range 100 {
		r.sendAll(tick)
		r.send(1, tick+day, 0, 1)
	}
	r.settle()
	r.sendAll(100)
	r.settle()
	r.want(span(0, 101), nil)
}

func TestStrayBeforeABacklogKeepsMemoryBounded(t *testing.T) {
	r := newRig(t, 1)
	r.send(0, day, 0, 1)
	r.sendAll(span(0, 500)...)
	r.settle()
	r.want(span(0, 500), map[string]int{Ahead: 1})
	if limit := 6 * segments * 32; r.peak > limit {
		t.Fatalf("%d bytes in memory, want at most %d", r.peak, limit)
	}
}

func TestLoneStrayOutlastsSilence(t *testing.T) {
	r := newRig(t, 1)
	r.sendAll(0, 1, 2)
	r.send(0, 600, 0, 1)
	r.wait(grace)
	r.wait(24 * time.Hour)
	r.sendAll(span(3, 8)...)
	r.settle()
	r.want(span(0, 8), map[string]int{Ahead: 1})
}

func TestGaps(t *testing.T) {
	t.Run("in a backlog", func(t *testing.T) {
		r := newRig(t, 1)
		ticks := []int{0, 1, 2, day, day + 1, day + 3}
		r.sendAll(ticks...)
		r.settle()
		r.want(ticks, nil)
	})
	t.Run("live", func(t *testing.T) {
		r := newRig(t, 1)
		r.sendAll(0, 1)
		r.wait(day * time.Minute)
		r.sendAll(day + 1)
		r.wait(grace)
		r.want([]int{0, 1, day + 1}, nil)
	})
	t.Run("before the last tick", func(t *testing.T) {
		r := newRig(t, 1)
		r.sendAll(0, 1, day)
		r.wait(2*time.Minute + grace)
		r.wait(grace)
		r.want([]int{0, 1, day}, nil)
	})
	t.Run("with one detector left", func(t *testing.T) {
		r := newRig(t, 1)
		r.sendAll(0, 1, 2)
		for _, tick := range span(day, day+300) {
			r.send(0, tick, 0, 1)
		}
		r.settle()
		if want := append(span(0, 3), span(day, day+300)...); !slices.Equal(r.closed, want) {
			t.Fatalf("closed %v, want %v", r.closed, want)
		}
	})
}

func TestSkip(t *testing.T) {
	r := newRig(t, 1)
	r.sendAll(0, 1)
	r.wait(0)
	r.Skip(time.UnixMilli(5*minute), nil, r.now)
	r.sendAll(5, 6)
	r.settle()
	r.want([]int{6}, map[string]int{Late: 3 * segments})
}

// However a backlog is spread over partitions, read and interrupted, every
// reading reaches its tick.
func TestBacklogInAnyOrder(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 0))
		r := newRig(t, 1+rng.IntN(5))
		size, keyed := []int{1, 4, segments}[rng.IntN(3)], rng.IntN(2) == 0
		var ticks []int
		for tick := 0; len(ticks) < 150; tick++ {
			if len(ticks) < 140 && rng.IntN(15) == 0 {
				tick += rng.IntN(day)
			}
			ticks = append(ticks, tick)
			for lo := 0; lo < segments; lo += size {
				p := rng.IntN(len(r.topic))
				if keyed {
					p = lo / size % len(r.topic)
				}
				r.send(p, tick, lo, lo+size)
			}
		}
		for range 300 {
			r.read(rng.IntN(100))
			r.now = r.now.Add(time.Duration(rng.IntN(5)) * time.Second)
			if rng.IntN(50) == 0 {
				r.restart()
			}
		}
		r.settle()
		r.want(ticks, nil)
	}
}

func TestLastTickAfterAGapClosesAfterGrace(t *testing.T) {
	r := newRig(t, 1)
	r.sendAll(0, 1, 2, day)
	r.pass(grace - time.Second)
	r.want([]int{0}, nil)
	r.pass(time.Second)
	r.want([]int{0, 1, 2, day}, nil)
}

func TestFeedBehindTheWallClockIsLearnt(t *testing.T) {
	r := newRig(t, 1)
	for tick := range 40 {
		for lo := 0; lo < segments; lo += 4 {
			r.send(0, tick, lo, lo+4)
			r.pass(2 * grace)
		}
		r.restart()
	}
	r.settle()
	if !slices.Equal(r.closed, span(0, 40)) || r.refused[Late] != 8 || r.sizes[1] != segments {
		t.Fatalf("closed %v and refused %v; want every tick, and only the first cut short", r.closed, r.refused)
	}
}

func TestStrayInASlowFeed(t *testing.T) {
	r := newRig(t, 1)
	for tick := range 10 {
		r.sendAll(tick)
		r.pass(30 * time.Minute)
		if tick == 3 {
			r.send(0, tick+10, 0, 1) // less far ahead than the wall clock has gone
			r.pass(time.Minute)
		}
	}
	r.want(span(0, 10), nil) // so near the feed, the stray waits for it like a punctual sender
}

func TestWrongClockFirstInAHistory(t *testing.T) {
	for name, pause := range map[string]time.Duration{"backlog": 0, "live": grace / 2} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, 1)
			for tick := range 5 {
				r.send(0, day+tick, 0, 1)
			}
			r.pass(pause)
			r.sendAll(span(0, 10)...)
			r.settle()
			r.want(span(0, 10), map[string]int{Ahead: 5})
		})
	}
}

func TestSparseFeedStartsAHistory(t *testing.T) {
	r := newRig(t, 1)
	for tick := range 60 {
		r.send(0, tick, 0, 1)
		r.wait(time.Second)
	}
	if len(r.closed) < 50 || len(r.refused) > 0 {
		t.Fatalf("closed %v, refused %v", r.closed, r.refused)
	}
}

func TestFloodsAheadStayBounded(t *testing.T) {
	const future = 60_000_000 // minutes: 2084
	for name, c := range map[string]struct {
		messages int
		tick     func(i int) int
	}{
		"of one past tick":    {120_000, func(int) int { return day }},
		"of many past ticks":  {1000, func(i int) int { return day + i }},
		"of ticks yet to be":  {20_000, func(i int) int { return future + i }},
		"of one tick to come": {120_000, func(int) int { return future }},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, 1)
			r.sendAll(0, 1, 2)
			for i := range c.messages {
				r.send(0, c.tick(i), 0, 1)
			}
			r.sendAll(span(3, 10)...)
			r.settle()
			r.want(span(0, 10), map[string]int{Ahead: c.messages})
			if limit := 2*r.maxWeight() + 1000; r.peak > limit {
				t.Fatalf("%d bytes in memory, want at most %d", r.peak, limit)
			}
		})
	}
}

func TestFloodOnOnePartitionMakesNothingLate(t *testing.T) {
	r := newRig(t, 2)
	for tick := range 20 {
		r.send(0, tick, 0, 6)
		r.send(1, tick, 6, segments)
		for i := 0; tick == 5 && i < 200; i++ {
			r.send(1, day+i, 6, 7)
		}
	}
	r.settle()
	r.want(span(0, 20), map[string]int{Ahead: 200})
}

func TestFloodBetweenHonestReadingsStaysBounded(t *testing.T) {
	r := newRig(t, 1)
	r.sendAll(0, 1, 2)
	for i := range 60_000 {
		r.send(0, day, 0, 1)
		r.topic[0][len(r.topic[0])-1].Original = make([]byte, 1000)
		r.send(0, 2, 0, 1)
		r.topic[0][len(r.topic[0])-1].Lists[0].Readings[0].Time += int64(i)
	}
	r.wait(0)
	if state, err := r.State(); err != nil || len(state) > 2*r.maxWeight() || r.refused[Ahead] < 20_000 || r.refused[Late] > 0 {
		t.Fatalf("a state of %d bytes, %v; refused %v", len(state), err, r.refused)
	}
}

func TestFullTickStillTakesNewSegments(t *testing.T) {
	r := newRig(t, 1)
	r.sendAll(0, 1)
	r.send(0, 2, 0, 1)
	r.wait(0)
	r.Open[2].Sets[0].Readings = make([]road.Reading, maxOpenReadings+openPerSegment*segments)
	r.Add(Message{Recorded: r.Clock, Time: 2*minute + 1, Lists: []List{{Readings: []road.Reading{{Time: 2*minute + 1}, {Time: 2*minute + 1, Segment: 1}}}}})
	if got := r.Refusals(); len(got) != 1 || got[0].Reason != Excess || Count(got[0].Lists) != 1 || r.Open[2].Sets[0].latest[1] == 0 {
		t.Fatalf("refused %v", got)
	}
}

func TestPartitionThatRunsAheadWaitsOnceMemoryIsFull(t *testing.T) {
	need.Time(t)
	r := newRig(t, 2)
	for p, senders := range [][2]int{{0, 8}, {8, segments}} {
		for tick := range 3 * maxOpenTicks {
			r.send(p, tick, senders[0], senders[1])
		}
		r.now = r.now.Add(time.Second)
	}
	r.settle()
	r.want(span(0, 3*maxOpenTicks), nil)
	if limit := (maxOpenTicks + 10) * 400; r.peak > limit {
		t.Errorf("%d bytes in memory, want at most %d", r.peak, limit)
	}
}

func TestTheLastTickClosesThoughEarlierOnesWereRecordedAfterIt(t *testing.T) {
	r := newRig(t, 2)
	for p, ticks := range [][]int{{0, 2, 4, 5}, {1, 3}} {
		for _, tick := range ticks {
			r.send(p, tick, 0, segments)
		}
		r.now = r.now.Add(time.Second)
	}
	r.wait(2 * grace)
	r.want(span(0, 6), nil)
}

func TestASilenceOfTheWholeFeedMakesNoPartitionIdle(t *testing.T) {
	r := newRig(t, 3)
	for _, first := range []int{0, 10} {
		for p := range 3 {
			for tick := first; tick < first+10; tick++ {
				r.send(p, tick, 4*p, 4*p+4)
			}
			r.now = r.now.Add(time.Second)
		}
		r.now = r.now.Add(3 * grace) // as when Kafka was down
	}
	r.settle()
	r.want(span(0, 20), nil)
}
