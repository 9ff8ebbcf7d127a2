package geolines

import (
	"fmt"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// closeGaps extends a line that no other carries on from, to the start of one that lies
// just ahead. Tables often leave out the short links within intersections. The limits
// are judgements: the width of a large intersection, and less than a turn into a cross street.
func (r *reader) closeGaps() {
	const maxGap, maxTurn = 30, 45 // metres and degrees
	starts := make([]orb.Point, len(r.drafts))
	for i, d := range r.drafts {
		starts[i] = road.Nowhere()
		if d.from == "" {
			starts[i] = d.Bends[0]
		}
	}
	plane := sites.NewPlane(road.Degrees, starts)
	for i, at := range starts {
		starts[i] = plane.Flatten(at)
	}
	bearing := func(line orb.LineString) float64 {
		return sites.Bearing(plane.Flatten(line[0]), plane.Flatten(line[1]))
	}
	index := sites.NewIndex(starts)
	var extended carto.Tally
	for i := range r.drafts {
		d := &r.drafts[i]
		if d.from != "" {
			continue
		}
		end, best, least := plane.Flatten(d.Bends[len(d.Bends)-1]), -1, float64(maxGap)
		for _, j := range index.Within(end.Bound().Pad(maxGap)) {
			gap := planar.Distance(end, starts[j])
			ahead := gap < planar.Distance(starts[i], starts[j]) && sites.Turn(bearing(d.Bends[len(d.Bends)-2:]), bearing(r.drafts[j].Bends)) <= maxTurn
			if gap == 0 && r.drafts[j].Bends[len(r.drafts[j].Bends)-1] != d.Bends[0] || ahead && gap < least {
				best, least = j, gap
			}
		}
		if best >= 0 && least > 0 {
			d.Bends = append(d.Bends, r.drafts[best].Bends[0])
			extended.Add(d.ID)
		}
	}
	extended.Warn(r.options.Options, fmt.Sprintf("links extended by up to %d m to meet the next", maxGap))
}
