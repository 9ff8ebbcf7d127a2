// Package bottlenecks sums up, for each place, the queues that waited there in a period.
// It does no I/O.
package bottlenecks

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/queues"
	"github.com/tailback/tailback/road"
)

// maxBreak is the longest pause within one spell at a bottleneck, beside a tick. It is a
// judgement, near PeMS's two periods in seven.
const maxBreak = 15 * time.Minute

// Sighting is one queue at one tick.
type Sighting struct {
	Time   time.Time // in the zone whose days count
	Queue  queues.Queue
	Metres float64
	Delay  float64 // vehicle-hours, or NaN
}

// Bottleneck is what a period shows of one place.
type Bottleneck struct {
	Segment road.Segment
	Ticks   int
	Days    int

	MetreTicks        float64
	SegmentTicks      int
	Delay             float64 // vehicle-hours; NaN if no tick had any
	DelayedMetreTicks float64 // the part of MetreTicks whose ticks had a delay
	Longest           Sighting
	Suspect           bool // for the caller to set

	fronts map[queues.Front]int // ticks
	spell  spell                // the latest
	worst  []spell              // of each day on which one began
	date   int                  // of the last tick
}

// spell is a time in which a bottleneck was active with no long break.
type spell struct {
	first, last time.Time
	impact      float64
}

// Tally takes the queues of one tick after another. Its memory grows by a few numbers
// for each bottleneck and day.
type Tally struct {
	interval time.Duration
	places   []*Bottleneck // by segment
}

// New returns a tally for so many segments, whose ticks are this far apart.
func New(segments int, interval time.Duration) *Tally {
	return &Tally{interval: interval, places: make([]*Bottleneck, segments)}
}

// Add counts a queue for its bottleneck, which the tally knows as s. Times must not go back.
func (t *Tally) Add(s road.Segment, seen Sighting) {
	b := t.places[s]
	if b == nil {
		b = &Bottleneck{Segment: s, Delay: math.NaN(), fronts: map[queues.Front]int{}}
		t.places[s] = b
	}
	size := len(seen.Queue.Segments)
	b.Ticks++
	b.MetreTicks, b.SegmentTicks = b.MetreTicks+seen.Metres, b.SegmentTicks+size
	b.fronts[seen.Queue.Front]++
	if !math.IsNaN(seen.Delay) {
		if math.IsNaN(b.Delay) {
			b.Delay = 0
		}
		b.Delay, b.DelayedMetreTicks = b.Delay+seen.Delay, b.DelayedMetreTicks+seen.Metres
	}
	if seen.Metres > b.Longest.Metres || seen.Metres == b.Longest.Metres && size > len(b.Longest.Queue.Segments) {
		b.Longest = seen
	}
	if date := dateOf(seen.Time); date != b.date || b.Days == 0 {
		b.Days, b.date = b.Days+1, date
	}
	if seen.Time.Sub(b.spell.last) > t.interval+maxBreak {
		b.endSpell()
		b.spell = spell{first: seen.Time}
	}
	b.spell.last, b.spell.impact = seen.Time, b.spell.impact+cmp.Or(seen.Metres, float64(size))
}

func dateOf(t time.Time) int {
	_, offset := t.Zone()
	return int(math.Floor(float64(t.Unix()+int64(offset)) / 86400))
}

func (b *Bottleneck) endSpell() {
	switch last := len(b.worst) - 1; {
	case b.spell.first.IsZero():
	case last < 0 || dateOf(b.worst[last].first) != dateOf(b.spell.first):
		b.worst = append(b.worst, b.spell)
	case b.spell.impact > b.worst[last].impact:
		b.worst[last] = b.spell
	}
	b.spell = spell{}
}

// Bottlenecks returns the places that had a queue, in order of segment. Call it once.
func (t *Tally) Bottlenecks() (all []*Bottleneck) {
	for _, b := range t.places {
		if b != nil {
			b.endSpell()
			all = append(all, b)
		}
	}
	return all
}

// Usual returns the medians, over the days, of when each day's worst spell began and of the
// time from its first tick to its last. The start is the time on the clock.
func (b *Bottleneck) Usual() (start, duration time.Duration) {
	var starts, durations []time.Duration
	for _, s := range b.worst {
		hour, minute, _ := s.first.Clock()
		starts, durations = append(starts, time.Duration(60*hour+minute)*time.Minute), append(durations, s.last.Sub(s.first))
	}
	slices.Sort(starts)
	slices.Sort(durations)
	middle := (len(starts) - 1) / 2
	return starts[middle], durations[middle]
}

// Front returns what lay beyond the bottleneck in most of its ticks.
func (b *Bottleneck) Front() (most queues.Front) {
	for front, ticks := range b.fronts {
		if ticks > b.fronts[most] || ticks == b.fronts[most] && front < most {
			most = front
		}
	}
	return most
}
