package join

import (
	"slices"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/network/stations"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// DescribedNetwork returns the network that a log or its sites describe: links with their
// lines, or stations along roads. Each segment has the id of a detector, and from says what
// the network was made from. It is "" if they describe none; see InferNetwork.
func DescribedNetwork(log *logs.Log, o Options, notice func(string)) (net *road.Network, from string, err error) {
	detectors := describeDetectors(log, o)
	if len(o.Layout) > 0 || slices.ContainsFunc(detectors, func(d detector) bool { return d.partOfSite }) {
		return nil, "", nil
	}
	slices.SortFunc(detectors, func(a, b detector) int { return compareIDs(a.Key, b.Key) })
	detectors = slices.CompactFunc(detectors, func(a, b detector) bool { return a.Key == b.Key })
	var ids []string
	for _, d := range detectors {
		ids = append(ids, d.Key)
	}
	if len(o.Sites) == 0 {
		net, err = log.Places.Links.Network(ids, carto.Options{Notice: notice})
		if net != nil || err != nil {
			return net, "the lines in the log", err
		}
	}
	chains := stations.New(stationsOf(detectors, log, o))
	if !chains.MostlyLinked() {
		return nil, "", nil
	}
	net, err = chains.Network(carto.Options{Notice: notice})
	return net, "the stations, in one-way chains by road and direction", err
}

// stationsOf returns the rows of the table of sites for each detector, or else what the log says.
func stationsOf(detectors []detector, log *logs.Log, o Options) (all []sites.Site, space road.Space) {
	rows := map[string][]sites.Station{}
	for _, s := range o.Sites {
		if s.Road != "" {
			rows[sites.Plain(s.ID)] = append(rows[sites.Plain(s.ID)], s.Station)
		}
	}
	for _, d := range detectors {
		space = max(space, d.space)
		listed := rows[d.site]
		if listed == nil {
			listed = []sites.Station{log.Places.Sites[d.Key].Station}
		}
		for _, station := range listed {
			all = append(all, sites.Site{ID: d.Key, Point: d.place, Station: station})
		}
	}
	return all, space
}
