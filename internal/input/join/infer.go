package join

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/join/infer"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// maxApproaches is the most numbered approaches for which a site gets a segment each.
// It is a judgement: a lower limit would treat large intersections as one segment, and
// a higher one would slow the tracker, as all the segments of a site are adjacent to
// each other.
const maxApproaches = 16

// ErrNeedsNetwork is returned for a layout that only makes sense with a network.
var ErrNeedsNetwork = errors.New("--detectors names segments, so it needs the --network that has them")

// InferNetwork makes a network from what a log and the options say of its
// detectors. The ids of the segments are such that the log, or another of the same
// detectors, joins to them with no options:
//
//	970                                 a site as a whole, or a log's own id
//	970/WARRIGAL_RD N OF HIGH_ST        an approach that the log names
//	100/BURWOOD HWY W OF MALL [1+2+3]   an approach that the layout names, and its detectors
func InferNetwork(log *logs.Log, o Options) (*road.Network, error) {
	if slices.ContainsFunc(o.Layout, func(l sites.Lane) bool { return l.Segment != "" }) {
		return nil, ErrNeedsNetwork
	}
	bySite, space := map[string][]detector{}, road.Unplaced
	for _, d := range describeDetectors(log, o) {
		bySite[d.site], space = append(bySite[d.site], d), max(space, d.space)
	}
	var all []infer.Site
	for _, site := range slices.SortedFunc(maps.Keys(bySite), compareIDs) {
		all = append(all, infer.Site{ID: site, Point: bySite[site][0].place, Arms: armsOf(bySite[site], o.Measure)})
	}
	return infer.Network(all, space)
}

// armsOf returns the arms of the site that has these detectors.
func armsOf(detectors []detector, measure road.Measure) []infer.Arm {
	arms := map[string]infer.Arm{}   // by canonical id
	numbers := map[string][]string{} // of the detectors on each approach of the layout
	for _, d := range detectors {
		names := d.approaches()
		if d.partOfSite && d.Approach == "" && d.Number != "" && len(names) > 0 {
			for _, name := range names {
				numbers[sites.Fold(name)] = append(numbers[sites.Fold(name)], sites.Plain(d.Number))
			}
			continue
		}
		arm := infer.Arm{ID: d.armID()}
		if measure == road.Saturation && len(names) == 0 && len(detectors) <= maxApproaches {
			arm.ID = d.Key // saturation is logged by approach, though under a number
		}
		if len(names) == 1 && (d.Approach != "" || !d.partOfSite) {
			arm.Approach = sites.ParseApproach(names[0])
		}
		if other, ok := arms[canonicalID(arm.ID)]; !ok || compareIDs(arm.ID, other.ID) < 0 {
			arms[canonicalID(arm.ID)] = arm
		}
	}
	for name, list := range numbers {
		slices.SortFunc(list, compareIDs)
		id := detectors[0].site + "/" + name + " [" + strings.Join(slices.Compact(list), "+") + "]"
		arms[id] = infer.Arm{ID: id, Approach: sites.ParseApproach(name)}
	}
	return slices.SortedFunc(maps.Values(arms), func(a, b infer.Arm) int { return strings.Compare(a.ID, b.ID) })
}

// armID returns the id of the inferred segment of a detector that is not in the
// layout.
func (d detector) armID() string {
	switch {
	case !d.partOfSite || d.Number == "":
		return d.Key
	case d.Approach != "":
		return d.site + "/" + d.Approach
	default:
		return d.site
	}
}

// listedDetectors returns the keys of the detectors that an inferred id lists.
func listedDetectors(id string) []string {
	open := strings.LastIndex(id, " [")
	site, _, ok := strings.Cut(id, "/")
	if !ok || open < len(site) || !strings.HasSuffix(id, "]") {
		return nil
	}
	var keys []string
	for number := range strings.SplitSeq(id[open+2:len(id)-1], "+") {
		keys = append(keys, site+"/"+number)
	}
	return keys
}

// compareIDs puts numbers in their order, and a short spelling before a long one.
func compareIDs(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }
