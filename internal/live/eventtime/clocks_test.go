package eventtime

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

// live sets the clock to the end of a tick, as for a feed that reports each minute when it is over.
func (r *rig) live(tick int) {
	r.now = time.UnixMilli(int64(tick+1)*minute + 1000)
}

const year = 365 * day

func TestJumpIntoTheFutureIsNeverBelieved(t *testing.T) {
	r := newRig(t, 1)
	for tick := range 30 {
		r.live(tick)
		r.sendAll(tick)
		if tick == 20 {
			r.sendAll(year, year+1, year+2)
		}
		r.pass(50 * time.Second)
	}
	r.want(span(0, 30), map[string]int{Ahead: 3 * segments})
	if r.kept > 0 {
		t.Errorf("%d readings of the future were kept", r.kept)
	}
}

func TestMinorityNeverCarriesTheHistoryPastTheClock(t *testing.T) {
	for name, wrongTick := range map[string]func(int) int{
		"an hour ahead": func(tick int) int { return tick + 60 },
		"running fast":  func(tick int) int { return max(tick, 2*tick-20) },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, 1)
			for tick := range 600 {
				r.live(tick)
				if tick < 20 || tick >= 580 {
					r.send(0, tick, 2, segments)
				}
				r.send(0, wrongTick(tick), 0, 2)
				r.wait(30 * time.Second)
				if n := len(r.closed); n > 0 && int64(r.closed[n-1])*minute > r.now.UnixMilli() {
					t.Fatalf("at tick %d, the history has reached %d", tick, r.closed[n-1])
				}
			}
			if r.refused[Late] > 0 || r.sizes[590] < segments-2 {
				t.Errorf("refused %v, and tick 590 has %d readings", r.refused, r.sizes[590])
			}
		})
	}
}

func TestSimulationRunsPastTheClock(t *testing.T) {
	for name, first := range map[string]int{"from now": 0, "from next year": year} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, 3)
			r.live(0)
			for _, tick := range span(first, first+200) {
				for p := range 3 {
					r.send(p, tick, 4*p, 4*p+4)
				}
				r.wait(100 * time.Millisecond)
			}
			r.send(0, 3*year, 0, segments)
			r.settle()
			r.want(span(first, first+200), map[string]int{Ahead: segments})
		})
	}
}

// slowThird sends 40 ticks, of which a third of the segments report three ticks behind.
func slowThird(r *rig, partition int, pace time.Duration) {
	for tick := range 43 {
		if tick < 40 {
			r.send(0, 100+tick, 4, segments)
		}
		if tick >= 3 {
			r.send(partition, 100+tick-3, 0, 4)
		}
		r.wait(pace / 2)
		r.wait(pace / 2)
	}
	r.pass(10 * time.Minute)
}

func TestAdvisedLatenessKeepsASlowThird(t *testing.T) {
	for _, partitions := range []int{1, 2} {
		for _, pace := range []time.Duration{time.Minute, 20 * time.Second} {
			t.Run(fmt.Sprint(partitions, pace), func(t *testing.T) {
				r := newRig(t, partitions)
				r.live(100)
				slowThird(r, partitions-1, pace)
				if r.refused[Ahead] > 0 || r.refused[Late] == 0 || r.kept != r.refused[Late] || r.sizes[120] < 8 || r.advice != 3*time.Minute {
					t.Fatalf("refused %v, kept %d, advised %v", r.refused, r.kept, r.advice)
				}
				r = newLateRig(t, partitions, r.advice)
				r.live(100)
				slowThird(r, partitions-1, pace)
				r.want(span(100, 140), nil)
			})
		}
	}
}

func TestPunctualMinorityWaitsForASlowMajority(t *testing.T) {
	r := newRig(t, 1)
	for tick := 10; tick < 50; tick++ {
		r.live(tick)
		r.send(0, tick, 0, 4)
		r.send(0, tick-5, 4, segments)
		r.pass(50 * time.Second)
	}
	if len(r.refused) > 0 || r.sizes[40] != segments {
		t.Errorf("refused %v, and tick 40 has %d readings", r.refused, r.sizes[40])
	}
}

// Whatever the senders do, a tracker that reads as the messages come decides the same as
// one that reads them later, in any portions and with restarts.
func TestLiveAndBacklogAgree(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		lateness := time.Duration(rng.IntN(4)) * time.Minute
		live := newLateRig(t, 1+rng.IntN(3), lateness)
		errs := make([]int, segments/2) // in ticks, for each pair of segments
		for tick := 100; tick < 200; tick++ {
			live.live(tick)
			if rng.IntN(10) == 0 {
				errs[rng.IntN(len(errs))] = []int{0, 0, -1, -3, -9, 2, 20, year}[rng.IntN(8)]
			}
			if rng.IntN(30) == 0 {
				tick += rng.IntN(20)
			}
			for sender, e := range errs {
				live.wait(time.Duration(1+rng.IntN(8000)) * time.Millisecond)
				live.send(sender%len(live.topic), tick+e, 2*sender, 2*sender+2)
			}
			live.read(math.MaxInt)
		}
		live.pass(time.Minute)

		backlog := newLateRig(t, len(live.topic), lateness)
		backlog.topic, backlog.now = live.topic, live.now
		for backlog.read(rng.IntN(200)) {
			backlog.restart()
		}
		if !maps.Equal(live.sizes, backlog.sizes) || !maps.Equal(live.refused, backlog.refused) {
			t.Fatalf("seed %d: live refused %v in %d ticks, the backlog %v in %d", seed, live.refused, len(live.sizes), backlog.refused, len(backlog.sizes))
		}
	}
}
