package forecast

import (
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/road"
)

const (
	halfHour = 30 * time.Minute
	perDay   = 48
)

// Past is each segment's mean reading in each half hour of the days that a model learns from.
type Past struct {
	Calendar    typical.Calendar
	First, Last typical.HalfHour
	Segments    int
	// Means returns the row of a half hour, or nil. It may use room, which has an entry for
	// each segment. It must be safe for concurrent use.
	Means func(h typical.HalfHour, room []float32) []float32
}

// PastOf returns the half hours of some steps.
func PastOf(steps *Steps, calendar typical.Calendar) Past {
	means, counts := map[typical.HalfHour][]float32{}, map[typical.HalfHour][]float32{}
	for i, row := range steps.rows {
		if row.mean == nil {
			continue
		}
		h := calendar.HalfHour(steps.timeOf(i))
		if means[h] == nil {
			means[h], counts[h] = make([]float32, steps.Segments), make([]float32, steps.Segments)
		}
		sums, count := means[h], counts[h]
		for s, x := range row.mean {
			if known(x) {
				sums[s], count[s] = sums[s]+x, count[s]+1
			}
		}
	}
	for h, sums := range means {
		for s, count := range counts[h] {
			sums[s] /= count
		}
	}
	return Past{
		Calendar: calendar, First: calendar.HalfHour(steps.timeOf(0)), Last: calendar.HalfHour(steps.End), Segments: steps.Segments,
		Means: func(h typical.HalfHour, _ []float32) []float32 { return means[h] },
	}
}

// profile is what is known of each segment before the recent readings. It never changes.
type profile struct {
	past   Past
	step   time.Duration
	traits []traits // by segment
}

// traits describe a segment at all times of day.
type traits struct {
	// scale divides its readings, so that one network suits all segments and measures. It is NaN
	// if the segment has had no reading.
	scale           float32
	mean, deviation float32 // after scaling
	size            float32 // scale, beside the mean of all scales
}

// manySegments is the number from which traits are taken from only every seventh half hour,
// which still comes to every time of day.
const manySegments = 10_000

// newProfile finds the traits. With ownScale, each segment has only its own readings for a scale.
// That suits speeds, but not a measure that can be near 0 for weeks and then rise.
func newProfile(past Past, step time.Duration, ownScale bool) *profile {
	type sums struct{ count, sum, squares float64 }
	all, room, stride := make([]sums, past.Segments), make([]float32, past.Segments), typical.HalfHour(1)
	if past.Segments >= manySegments {
		stride = 7
	}
	for h := past.Last; h >= past.First; h -= stride {
		for s, x := range past.Means(h, room) {
			if x := float64(x); !math.IsNaN(x) {
				all[s] = sums{all[s].count + 1, all[s].sum + x, all[s].squares + x*x}
			}
		}
	}
	p := &profile{past, step, make([]traits, past.Segments)}
	var overall, heard float64
	for s, own := range all {
		mean := own.sum / own.count
		deviation := math.Sqrt(max(0, own.squares/own.count-mean*mean))
		p.traits[s] = traits{mean: float32(mean), deviation: float32(deviation)}
		if own.count > 0 {
			overall, heard = overall+mean+deviation, heard+1
		}
	}
	common := float32(overall / heard)
	if !(common > 0) {
		common = 1
	}
	for s, t := range p.traits {
		scale := t.mean + t.deviation
		if !ownScale || scale == 0 {
			scale = (scale + common) / 2
		}
		p.traits[s] = traits{scale, t.mean / scale, t.deviation / scale, scale / (scale + common)}
	}
	return p
}

// of returns the profile of some segments, numbered in that order.
func (p *profile) of(segments []road.Segment) *profile {
	means, room := map[typical.HalfHour][]float32{}, make([]float32, p.past.Segments)
	for h := p.past.First; h <= p.past.Last; h++ {
		if row := p.past.Means(h, room); row != nil {
			means[h] = pick(row, segments)
		}
	}
	part := &profile{p.past, p.step, pick(p.traits, segments)}
	part.past.Segments, part.past.Means = len(segments), func(h typical.HalfHour, _ []float32) []float32 { return means[h] }
	return part
}

func pick[T any](all []T, segments []road.Segment) []T {
	picked := make([]T, len(segments))
	for i, s := range segments {
		picked[i] = all[s]
	}
	return slices.Clip(picked)
}
