package logs

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/road"
)

// Timing describes the times of a log.
type Timing struct {
	// Interval is the typical gap between the readings of one detector, or 0
	// if no detector has two. A missing value counts as a reading here. A period that the
	// layout states comes first.
	Interval time.Duration

	First, Last time.Time
	Times       int          // how many distinct ones there are
	Repeats     road.Repeats // the readings that have the detector and time of another

	spacing
}

// spacing is the coarsest even grid that a group of times lies on.
type spacing struct {
	times int
	first int64 // the earliest time
	step  int64 // the greatest step that all times lie on; 0 if there is one time
}

// Offset returns the offset from multiples of interval that all times share, or
// 0 if they share none. On that grid, ticks carry the log's own times.
func (r Timing) Offset(interval time.Duration) time.Duration {
	if r.step%interval.Milliseconds() != 0 {
		return 0
	}
	return time.Duration(r.first-road.Grid{Interval: interval}.Floor(r.first)) * time.Millisecond
}

// Timing describes the times of all detectors.
func (l *Log) Timing() (Timing, error) {
	return l.TimingOf(func(int32) bool { return true })
}

// TimingOf describes the times of the detectors that include accepts, by their Index.
func (l *Log) TimingOf(include func(detector int32) bool) (Timing, error) {
	r := Timing{}
	var group spacing
	steps := newSteps(len(l.detectors), include)
	err := l.spool.Each(func(m spool.Moment) error {
		before := steps.gaps.zero
		if steps.add(m) {
			r.observe(m.Time, &group)
		}
		if steps.gaps.zero > before {
			steps.countRepeats(m, &r.Repeats)
		}
		return nil
	})
	r.Interval = l.Report.Period
	if r.Interval != 0 || err != nil {
		return r, err
	}
	r.Interval = steps.gaps.typical()
	// Counts that keep to a longer step are taken to cover it, whatever pads the rows between.
	if l.absences.Empty() || l.Holds == road.Volume && steps.gaps.allMultiplesOf(r.Interval) && r.Times >= minTimesForStep {
		return r, nil
	}
	steps = newSteps(len(l.detectors), include)
	err = spool.EachOf([]*spool.Spool{l.spool, l.absences}, func(m spool.Moment) error {
		steps.add(m)
		return nil
	})
	r.Interval = steps.gaps.typical()
	return r, err
}

// minTimesForStep is how many times must keep to a step before that is more than chance. It is a judgement.
const minTimesForStep = 12

// observe takes the next time. A gap of outlierGap starts a new group of times. The
// largest group sets the spacing, so that a mistaken time cannot shift the ticks.
func (r *Timing) observe(milli int64, group *spacing) {
	t := time.UnixMilli(milli)
	if r.Times == 0 {
		r.First = t
	}
	if r.Times == 0 || t.Sub(r.Last) > outlierGap {
		*group = spacing{first: milli}
	}
	r.Last = t
	r.Times++
	group.times++
	group.step = gcd(group.step, milli-group.first)
	if group.times >= r.times {
		r.spacing = *group
	}
}

// gapCounts counts gaps by their length in milliseconds.
type gapCounts struct {
	byLength map[int64]int
	zero     int
}

func (c *gapCounts) allMultiplesOf(step time.Duration) bool {
	return step > 0 && !slices.ContainsFunc(slices.Collect(maps.Keys(c.byLength)), func(gap int64) bool { return gap%step.Milliseconds() != 0 })
}

func (c *gapCounts) add(gap int64, count int) {
	const longest = 366 * 24 * time.Hour
	g := c.byLength
	if gap == 0 {
		c.zero += count
	}
	if gap == 0 || gap > longest.Milliseconds() {
		return
	}
	if len(g) > 1<<16 { // so irregular that typical will round the answer anyway
		gap = roundGap(gap)
	}
	g[gap] += count
}

// typical returns the commonest gap if three quarters of the gaps are multiples of it,
// as they are when a regular log misses some readings. Otherwise the times are
// irregular, and it returns the median gap, rounded. The share is a judgement: a
// higher one would let a few late readings hide the interval, and a lower one would
// find an interval in signal cycles by chance.
func (c *gapCounts) typical() time.Duration {
	g := c.byLength
	var commonest int64
	var total, multiples, counted int
	lengths := slices.Sorted(maps.Keys(g))
	for _, gap := range lengths {
		total += g[gap]
		if g[gap] > g[commonest] {
			commonest = gap
		}
	}
	for _, gap := range lengths {
		if gap%commonest == 0 {
			multiples += g[gap]
		}
	}
	if multiples*4 >= total*3 {
		return time.Duration(commonest) * time.Millisecond
	}
	middle := slices.IndexFunc(lengths, func(gap int64) bool {
		counted += g[gap]
		return counted*2 >= total
	})
	return time.Duration(roundGap(lengths[middle])) * time.Millisecond
}

// roundSeconds are the intervals that people choose.
var roundSeconds = []float64{
	0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 20, 30, 60, 90, 120, 180, 240, 300, 360, 600, 900, 1200, 1800,
	3600, 2 * 3600, 3 * 3600, 4 * 3600, 6 * 3600, 12 * 3600, 24 * 3600,
}

// roundGap returns the round interval that is nearest to a gap, by ratio.
func roundGap(ms int64) int64 {
	gap, best := float64(ms)/1000, roundSeconds[0]
	for _, next := range roundSeconds[1:] {
		if gap*gap > best*next {
			best = next
		}
	}
	return int64(math.Round(best * 1000))
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
