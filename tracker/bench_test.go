package tracker

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/bin"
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
