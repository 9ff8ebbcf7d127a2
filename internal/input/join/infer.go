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

// mostApproaches is the most approaches that a site is believed to have. All the
// segments of a site are adjacent, so their number must stay small.
const mostApproaches = 16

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
	bySite, space := map[string][]probe{}, road.Unplaced
	for _, p := range newProbes(log, o) {
		bySite[p.site], space = append(bySite[p.site], p), max(space, p.space)
	}
	var all []infer.Site
	for _, site := range slices.SortedFunc(maps.Keys(bySite), compareIDs) {
		all = append(all, infer.Site{ID: site, Point: bySite[site][0].place, Arms: armsOf(bySite[site], o.Measure)})
	}
	return infer.Network(all, space)
}

// armsOf returns the arms of the site that has these probes.
func armsOf(probes []probe, measure road.Measure) []infer.Arm {
	arms := map[string]infer.Arm{}   // by identity
	numbers := map[string][]string{} // of the detectors on each approach of the layout
	for _, p := range probes {
		names := p.approaches()
		if p.ofSite && p.Approach == "" && p.Number != "" && len(names) > 0 {
			for _, name := range names {
				numbers[sites.Fold(name)] = append(numbers[sites.Fold(name)], sites.Plain(p.Number))
			}
			continue
		}
		arm := infer.Arm{ID: p.armID()}
		if measure == road.Saturation && len(names) == 0 && len(probes) <= mostApproaches {
			arm.ID = p.Key // saturation is logged by approach, though under a number
		}
		if len(names) == 1 && (p.Approach != "" || !p.ofSite) {
			arm.Approach = sites.ParseApproach(names[0])
		}
		if other, ok := arms[identityOf(arm.ID)]; !ok || compareIDs(arm.ID, other.ID) < 0 {
			arms[identityOf(arm.ID)] = arm
		}
	}
	for name, list := range numbers {
		slices.SortFunc(list, compareIDs)
		id := probes[0].site + "/" + name + " [" + strings.Join(slices.Compact(list), "+") + "]"
		arms[id] = infer.Arm{ID: id, Approach: sites.ParseApproach(name)}
	}
	return slices.SortedFunc(maps.Values(arms), func(a, b infer.Arm) int { return strings.Compare(a.ID, b.ID) })
}

// armID returns the id of the inferred segment of a probe that no layout places.
func (p probe) armID() string {
	switch {
	case !p.ofSite || p.Number == "":
		return p.Key
	case p.Approach != "":
		return p.site + "/" + p.Approach
	default:
		return p.site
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
