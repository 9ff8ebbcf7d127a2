package health

import (
	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/road"
)

// CarryOver gives a new monitor what old knows of the detectors of another network.
// previous holds each segment's match in that network, or netdiff.None.
func (m *Monitor) CarryOver(old *Monitor, previous []road.Segment) {
	m.now, m.detectors = old.now, netdiff.Gather(old.detectors, previous, detector{})
	for s, p := range previous {
		if fault, failed := old.faults[p]; failed {
			fault.Segment = road.Segment(s)
			m.faults[fault.Segment] = fault
		}
	}
}
