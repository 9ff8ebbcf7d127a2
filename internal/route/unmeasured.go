package route

import (
	"fmt"

	"github.com/tailback/tailback/road"
)

// Unmeasured returns the share of a route, by its time at free flow, that has no level at the
// view's tick. It is 0 if the view is of free flow.
func (v *View) Unmeasured(steps []Step) float64 {
	c := v.Conditions()
	var unknown, all float64
	for _, s := range steps {
		all += s.FreeSeconds
		if c.Levels != nil && c.Measure != road.Volume && !c.Levels[s.Segment].Known() {
			unknown += s.FreeSeconds
		}
	}
	if unknown == 0 {
		return 0
	}
	return unknown / all
}

// UnmeasuredNotes says, if it is not 0, what a share from Unmeasured means.
func UnmeasuredNotes(share float64) []string {
	if share == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%.0f%% of the route has no reading at this tick and is taken as free, so it may take longer.", max(1, 100*share))}
}
