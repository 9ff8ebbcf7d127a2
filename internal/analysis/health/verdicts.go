package health

import (
	"cmp"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// Verdict is a detector's status in a tick, as it was found from readings that are
// no longer known.
type Verdict struct {
	Segment road.Segment
	Status  Status  // not Unheard
	Value   float64 // its last reading; used only if the status changes
}

// StepWith is like Step, but it does not judge the detectors that have a verdict.
// Their means must be NaN.
func (m *Monitor) StepWith(t time.Time, means []float64, levels road.Levels, verdicts []Verdict) ([]Fault, []Event) {
	before := make([]Status, len(verdicts))
	for i, v := range verdicts {
		d := &m.detectors[v.Segment]
		before[i], d.status = max(d.status, OK), Unheard // which Step passes over
	}
	faults, _ := m.Step(t, means, levels)
	for i, v := range verdicts {
		d := &m.detectors[v.Segment]
		d.status, d.streak, d.together, d.neverMoved = before[i], 0, 0, false
		if v.Status != Silent {
			d.lastRead = m.now
		}
		if v.Status != d.status {
			d.value = v.Value
			m.change(v.Segment, v.Status)
		}
		if v.Status.Failed() {
			faults = append(faults, m.faults[v.Segment])
		}
	}
	slices.SortFunc(faults, func(a, b Fault) int { return cmp.Compare(a.Segment, b.Segment) })
	slices.SortFunc(m.events, func(a, b Event) int { return cmp.Compare(a.Segment, b.Segment) })
	return faults, m.events
}
