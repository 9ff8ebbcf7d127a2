package health

import (
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// How long congested neighbours may all repeat their values before they are stuck. They
// may share a real standstill, or only a dead cabinet. These are judgements: few closures
// hold traffic still for four hours, and any other value is less likely to be a fault.
const (
	stoppedTogetherAfter = 4 * time.Hour  // at a speed of zero that nothing confirms
	frozenTogetherAfter  = 12 * time.Hour // at any other value
)

// Confirm says that in the next tick another measure shows vehicles standing on these
// segments, which must be in rising order. It keeps the slice until then.
func (m *Monitor) Confirm(standing []road.Segment) { m.standing = standing }

func (m *Monitor) confirmed(s road.Segment) bool {
	_, found := slices.BinarySearch(m.standing, s)
	return found
}

// stuckInJam is becomesStuck for a detector that shows congestion. Only a neighbour whose
// value changes can bear that out, except in an index, which may have a cap or few steps.
func (m *Monitor) stuckInJam(s road.Segment, levels road.Levels) bool {
	d, together := &m.detectors[s], false
	for _, u := range m.roads.Adjacent(s) {
		switch neighbour := &m.detectors[u]; {
		case m.congested(levels[u]) && (m.reports[u] == changed || m.reports[u] == repeated && m.options.Measure == road.Index):
			return false
		case m.reports[u] == repeated && (m.congested(levels[u]) || neighbour.status == Stuck && neighbour.value == d.value):
			together = true
		}
	}
	switch {
	case d.neverMoved:
		return m.changed > 0
	case !together:
		return m.countRepeat(&d.streak, m.othersChanged(s), stuckInJamAfter)
	case m.options.Measure == road.Speed && d.value == 0 && !m.confirmed(s):
		return m.countRepeat(&d.together, m.changed > 0, stoppedTogetherAfter)
	default:
		return m.countRepeat(&d.together, m.changed > 0, frozenTogetherAfter)
	}
}
