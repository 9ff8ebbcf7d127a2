package road

import (
	"math"
	"slices"
)

// lengthTolerance is the share by which a segment's length may change while a free speed
// that was learnt from travel times still holds. Its levels are then off by at most 1.
const lengthTolerance = 0.01

// CarryOver gives a new gauge what old, which has the same options, remembers of another
// network. previous holds each segment's position in that network, or -1 if it is new.
//
// A segment learns its free speed again if the network gives it another one or, where
// travel times are measured, another length.
func (g *Gauge) CarryOver(old *Gauge, previous []Segment) {
	g.now = old.now
	for s, p := range previous {
		if p < 0 {
			continue
		}
		g.levels[s], g.measuredAt[s] = old.levels[p], old.measuredAt[p]
		sameLength := math.Abs(g.net.Lengths[s]-old.net.Lengths[p]) <= lengthTolerance*old.net.Lengths[p]
		if g.histograms != nil && g.net.FreeSpeeds[s] == old.net.FreeSpeeds[p] && (sameLength || g.options.Measure == Speed) {
			g.histograms[s] = speedHistogram{slices.Clone(old.histograms[p].buckets), old.histograms[p].total}
		}
	}
}
