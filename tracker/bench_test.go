package tracker

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/road"
)

// backAndForth returns the readings of tick i, turning back at each end of the day so
// that it never jumps.
func backAndForth(day [][]road.Reading, i int) []road.Reading {
	last := len(day) - 1
	i %= 2 * last
	return day[min(i, 2*last-i)]
}

// newTracker returns a tracker with an index, as a history has it.
func newTracker(net *road.Network) *Tracker {
	return must(Resume(net, Defaults(road.Density), nil, ResumeOptions{Index: must(bin.New(net.NumSegments(), nil))}))
}

// BenchmarkTick tracks a generated rush hour. It also reports what jams and health
// add to the rest of the tick, by timing a twin that runs those two alone.
func BenchmarkTick(b *testing.B) {
	for _, segments := range []int{7_000, 100_000} {
		b.Run(fmt.Sprint("segments=", segments), func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // a second core would hide the jams
			net, day := rushHour(segments, 60)
			tr, twin := newTracker(net), newTracker(net)
			levels := slices.Clone(must(tr.Step(minute(0), day[0])).Levels)
			var added, queueing time.Duration
			b.ReportAllocs()
			for i := 1; b.Loop(); i++ {
				tick := must(tr.Step(minute(i), backAndForth(day, i)))

				b.StopTimer()
				road.Average(backAndForth(day, i), twin.means)
				start := time.Now()
				twin.health.Step(tick.Time, twin.means, levels)
				jams := twin.followJams(tick.Time, tick.Levels, tick.Detectors, nil)
				added, levels, start = added+time.Since(start), tick.Levels, time.Now()
				twin.queues.Step(tick.Time, jams.Alive, tick.Levels, twin.fresh)
				queueing += time.Since(start)
				b.StartTimer()
			}
			b.ReportMetric(added.Seconds()/(b.Elapsed()-added-queueing).Seconds(), "jams+health/rest")
			b.ReportMetric(queueing.Seconds()/(b.Elapsed()-queueing).Seconds(), "queues/rest")
		})
	}
}

// BenchmarkIncidents tracks a generated rush hour in ticks of five minutes, after four weeks of
// other traffic. It reports what the typical and the incidents add to the rest of the tick, by
// timing a twin that runs those two alone, and the memory that they hold.
func BenchmarkIncidents(b *testing.B) {
	for _, segments := range []int{7_000, 100_000} {
		b.Run(fmt.Sprint("segments=", segments), func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
			net, day := rushHour(segments, 60)
			s, g, means := Defaults(road.Density), road.NewGraph(net), make([]float64, net.NumSegments())
			s.Interval = 5 * time.Minute
			before := liveHeap()
			learner, follower := typical.NewLearner(s.typicalOptions(), g.Len(), nil), incidents.New(net, g, s.typicalOptions())
			for i := -int(typical.Reach) - 1; i < 0; i++ {
				road.Average(backAndForth(day, -7*i), means)
				learner.Step(minute(30*i), means)
			}
			follower.Step(minute(-5), means, make(road.Levels, g.Len()), learner.At(minute(-5)))
			held := liveHeap() - before
			tr := must(Resume(net, s, nil, ResumeOptions{Graph: g, Index: must(bin.New(g.Len(), nil))}))
			tr.typical.CarryOver(learner, netdiff.Match(net, net))
			var added time.Duration
			open := 0
			for i := 0; b.Loop(); i++ {
				tick := must(tr.Step(minute(5*i), backAndForth(day, i)))

				b.StopTimer()
				start := time.Now()
				open += len(follower.Step(tick.Time, tr.means, tick.Levels, learner.Step(tick.Time, tr.means)).Alive)
				added += time.Since(start)
				b.StartTimer()
			}
			b.ReportMetric(added.Seconds()/(b.Elapsed()-added).Seconds(), "added/rest")
			b.ReportMetric(float64(held)/float64(g.Len()), "B/segment")
			b.ReportMetric(float64(open)/float64(b.N), "open/tick")
		})
	}
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}
