package forecast

import (
	"math"
	"time"
)

// RecentSteps is how many steps a forecast looks back: two hours, unless ticks are longer
// than five minutes.
const RecentSteps = 24

// StepLength returns the length of a step: as many ticks as fit in five minutes, or one.
func StepLength(interval time.Duration) time.Duration {
	return max(interval, MinAhead.Truncate(interval))
}

// Steps is readings at a fixed spacing, so that the method is the same for ticks of any
// length. Readings are in the unit of a [Quantity], and NaN stands for none.
type Steps struct {
	End      time.Time // the last tick of the last step
	Length   time.Duration
	Segments int

	rows    []step
	pending [][]float32 // the ticks of the step that is being filled
	filling int         // its position in rows
}

// step holds each segment's last reading in a step, and the mean of all of them. Both are
// nil if the step has no tick.
type step struct{ last, mean []float32 }

// NewSteps returns count empty steps, of which the last ends with the tick at end.
func NewSteps(end time.Time, interval time.Duration, count, segments int) *Steps {
	return &Steps{End: end, Length: StepLength(interval), Segments: segments, rows: make([]step, count)}
}

// Add takes the readings of the next tick, and keeps the slice. A tick before the first step
// is left out. Call Finish after the last.
func (s *Steps) Add(t time.Time, readings []float32) {
	i := len(s.rows) - 1 - int(s.End.Sub(t)/s.Length)
	if i < 0 {
		return
	}
	if i != s.filling {
		s.Finish()
	}
	s.filling, s.pending = i, append(s.pending, readings)
}

// Finish completes the last step that was added to.
func (s *Steps) Finish() {
	if len(s.pending) == 1 {
		s.rows[s.filling] = step{s.pending[0], s.pending[0]}
	} else if len(s.pending) > 1 {
		s.rows[s.filling] = merge(s.pending)
	}
	s.pending = s.pending[:0]
}

func merge(ticks [][]float32) step {
	merged := step{make([]float32, len(ticks[0])), make([]float32, len(ticks[0]))}
	for s := range merged.last {
		last, sum, count := none, float32(0), float32(0)
		for _, tick := range ticks {
			if x := tick[s]; known(x) {
				last, sum, count = x, sum+x, count+1
			}
		}
		merged.last[s], merged.mean[s] = last, sum/count
	}
	return merged
}

// timeOf returns the time of the last tick that step i can have.
func (s *Steps) timeOf(i int) time.Time {
	return s.End.Add(time.Duration(i+1-len(s.rows)) * s.Length)
}

// reading returns a segment's last reading in step i, which may be out of range.
func (s *Steps) reading(i, segment int) float32 {
	if i < 0 || i >= len(s.rows) || s.rows[i].last == nil {
		return none
	}
	return s.rows[i].last[segment]
}

// latest returns a segment's last reading in any step.
func (s *Steps) latest(segment int) float32 {
	x := none
	for i := len(s.rows) - 1; i >= 0 && !known(x); i-- {
		x = s.reading(i, segment)
	}
	return x
}

// none stands for no reading.
var none = float32(math.NaN())

func known(x float32) bool { return !math.IsNaN(float64(x)) }
