package eventtime

import (
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/road"
)

// pass lets time go by a second at a time, as a service that polls sees it.
func (r *rig) pass(d time.Duration) {
	for range d / time.Second {
		r.wait(time.Second)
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
	r.want(span(0, 10), map[string]int{Ahead: 1})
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
			if limit := r.maxWeight() / 128; r.peak > limit {
				t.Fatalf("%d readings in memory, want at most %d", r.peak, limit)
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
	r.wait(0)
	for i := range int64(30_000) {
		r.Add(Message{Original: make([]byte, 1000), Readings: []road.Reading{{Time: day * minute}}}, r.now)
		r.Add(Message{Readings: []road.Reading{{Time: 2*minute + i}}}, r.now)
	}
	if state, err := r.State(); err != nil || len(state) > r.maxWeight() || len(r.Refusals()) < 20_000 {
		t.Fatalf("a state of %d bytes, %v", len(state), err)
	}
}

func TestFullTickStillTakesNewSegments(t *testing.T) {
	r := newRig(t, 1)
	r.sendAll(0, 1)
	r.wait(0)
	r.Add(Message{Readings: []road.Reading{{Time: 2 * minute}}}, r.now)
	r.Open[2].Readings = make([]road.Reading, maxOpenReadings+openPerSegment*segments)
	r.Add(Message{Readings: []road.Reading{{Time: 2*minute + 1}, {Time: 2*minute + 1, Segment: 1}}}, r.now)
	if got := r.Refusals(); len(got) != 1 || got[0].Reason != Excess || len(got[0].Readings) != 1 || r.Open[2].reporting != 2 {
		t.Fatalf("refused %v, with %d segments in the tick", got, r.Open[2].reporting)
	}
}
