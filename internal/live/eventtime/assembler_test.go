package eventtime

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/road"
)

const (
	segments = 12
	minute   = 60_000
	grace    = 10 * time.Second
	day      = 1440
)

// rig is a topic, a wall clock and an Assembler. Ticks are minutes since 1970.
type rig struct {
	*Assembler
	t       *testing.T
	now     time.Time
	topic   [][]Message
	closed  []int // ticks, in the order of closing
	sizes   map[int]int
	refused map[string]int // readings
	peak    int            // readings in memory
}

func newRig(t *testing.T, partitions int) *rig {
	r := &rig{t: t, now: time.Unix(1e9, 0), topic: make([][]Message, partitions), sizes: map[int]int{}, refused: map[string]int{}}
	r.start(nil)
	return r
}

func (r *rig) start(saved []byte) {
	a, err := New(Config{road.Grid{Interval: time.Minute}, segments, grace}, saved, r.now)
	if err != nil {
		r.t.Fatal(err)
	}
	a.Resize(len(r.topic), r.now)
	r.Assembler = a
}

func (r *rig) restart() {
	saved, err := r.State()
	if err != nil {
		r.t.Fatal(err)
	}
	r.start(saved)
}

// send appends one message with the segments from lo to below hi.
func (r *rig) send(partition, tick, lo, hi int) {
	m := Message{Partition: partition, Offset: int64(len(r.topic[partition]))}
	for s := lo; s < hi; s++ {
		m.Readings = append(m.Readings, road.Reading{Time: int64(tick) * minute, Segment: road.Segment(s), Value: 1})
	}
	r.topic[partition] = append(r.topic[partition], m)
}

func (r *rig) sendAll(ticks ...int) {
	for _, tick := range ticks {
		r.send(0, tick, 0, segments)
	}
}

// read gives the Assembler up to n messages of a partition.
func (r *rig) read(p, n int) (moved bool) {
	next := func() int { return int(max(r.Offset(p), 0)) }
	for ; n > 0 && next() < len(r.topic[p]) && r.Wants(p); n-- {
		r.Add(r.topic[p][next()], r.now)
		moved = true
	}
	r.SetAtEnd(p, next() == len(r.topic[p]))
	kept := 0
	for _, t := range r.Open {
		kept += len(t.Readings)
	}
	for _, l := range r.Lanes {
		kept += l.run.readings
	}
	r.peak = max(r.peak, kept)
	for tick, ok := r.Next(r.now); ok; tick, ok = r.Next(r.now) {
		r.closed = append(r.closed, int(tick.Start/minute))
		r.sizes[int(tick.Start/minute)] = len(tick.Readings)
		moved = true
	}
	for _, f := range r.Refusals() {
		r.refused[f.Reason] += len(f.Readings)
	}
	return moved
}

// wait reads what there is, lets time go by, and reads again.
func (r *rig) wait(d time.Duration) {
	for _, step := range []time.Duration{0, d} {
		r.now = r.now.Add(step)
		for still := 0; still < 2; still++ {
			for p := range r.topic {
				if r.read(p, 1000) {
					still = -1
				}
			}
		}
	}
}

func (r *rig) settle() {
	for range 10 {
		r.wait(grace)
	}
}

// want checks that exactly these ticks closed, each with every segment.
func (r *rig) want(ticks []int, refused map[string]int) {
	r.t.Helper()
	if !slices.Equal(r.closed, ticks) {
		r.t.Fatalf("closed %v, want %v (refused %v)", r.closed, ticks, r.refused)
	}
	for tick, n := range r.sizes {
		if n != segments {
			r.t.Fatalf("tick %d has %d readings, want %d", tick, n, segments)
		}
	}
	if !maps.Equal(r.refused, refused) {
		r.t.Fatalf("refused %v, want %v", r.refused, refused)
	}
}

func span(from, to int) (ticks []int) {
	for ; from < to; from++ {
		ticks = append(ticks, from)
	}
	return ticks
}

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

func TestUnreadPartitionIsNeverIdle(t *testing.T) {
	r := newRig(t, 2)
	for tick := range 50 {
		r.send(0, tick, 0, 6)
		r.send(1, tick, 6, segments)
	}
	for range 100 {
		r.read(0, 10)
		r.now = r.now.Add(time.Hour)
	}
	r.want(nil, nil)
	r.settle()
	r.want(span(0, 50), nil)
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
	open := newOpenTick(0, segments)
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
				continue // a backlog cannot tell this from a gap; see TestStrayLaneInBacklog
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
	if r.peak > 6*segments {
		t.Fatalf("%d readings in memory, want at most %d", r.peak, 6*segments)
	}
}

func TestLoneStrayOutlastsSilence(t *testing.T) {
	r := newRig(t, 1)
	r.sendAll(0, 1, 2)
	r.send(0, 60, 0, 1)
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
	r.Skip(time.UnixMilli(5*minute), segments, r.now)
	r.sendAll(5, 6)
	r.settle()
	r.want([]int{6}, map[string]int{Late: 3 * segments})
}

// However a backlog is spread over partitions, read and interrupted, every
// reading reaches its tick and few are in memory at once.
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
			r.read(rng.IntN(len(r.topic)), rng.IntN(100))
			r.now = r.now.Add(time.Duration(rng.IntN(5)) * time.Second)
			if rng.IntN(50) == 0 {
				r.restart()
			}
		}
		r.settle()
		r.want(ticks, nil)
		if limit := segments * (4 + 6*len(r.topic)); r.peak > limit {
			t.Fatalf("seed %d: %d readings in memory, want at most %d", seed, r.peak, limit)
		}
	}
}
