// Package geolines reads a road network from the lines of a GeoJSON file.
package geolines

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/road"
)

// draft is a feature that waits for the rest of the file, which says what its
// blanks mean.
type draft struct {
	road.Link // Bends is the whole line
	number    int
	from, to  string
	direction direction
	seconds   float64 // of travel at free speed
}

type reader struct {
	drafts              []draft
	unit                carto.Unit
	oneWays             bool // some feature has a oneway property
	other, bridged, odd carto.Tally
}

// Read makes a segment of each line, or two of one that is two-way.
func Read(f source.File, o carto.Options) (*road.Network, error) {
	var r reader
	crs, err := eachFeature(f, r.take)
	if err != nil {
		return nil, err
	}
	r.other.Tell(o, "features left out, as they are not lines")
	r.bridged.Tell(o, "lines whose parts do not meet, and were joined across the gaps")
	r.odd.Tell(o, "lengths, speeds, times and lanes taken as unknown, as they are not amounts")
	net, seconds, err := r.build(o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	carto.SettleSpace(net, crs, o)
	carto.SettleLengths(net, carto.Units{Stated: cmp.Or(r.unit, carto.Metre), Plane: carto.PlaneUnit(crs)}, o)
	for s, t := range seconds {
		if speed := 3.6 * net.Lengths[s] / t; speed > 0 && !math.IsInf(speed, 0) {
			net.FreeSpeeds[s] = speed
		}
	}
	return net, nil
}

func (r *reader) take(n int, ft feature) (err error) {
	p := propertiesOf(ft)
	d := draft{number: n}
	d.ID = cmp.Or(p.get(idKeys), text(ft.ID), p.get(rowKeys), strconv.Itoa(n))
	d.from, d.to = p.ends()
	var bridged bool
	d.Bends, bridged, err = ft.line()
	switch {
	case err != nil:
		return err
	case d.Bends == nil && (d.from == "" || ft.Geometry.Type != ""):
		r.other.Add(d.ID)
		return nil
	case bridged:
		r.bridged.Add(d.ID)
	}
	d.Name, d.FreeSpeed, d.seconds = p.get(nameKeys), p.speed(&r.odd), amount(p.get(timeKeys), &r.odd)
	d.Lanes = uint8(min(math.Round(amount(p.get(laneKeys), &r.odd)), math.MaxUint8))
	if key, value := p.first(lengthKeys); key != "" {
		unit := cmp.Or(carto.ParseUnit(strings.TrimPrefix(key, "length")), carto.Metre)
		r.unit = cmp.Or(r.unit, unit)
		d.Length = amount(value, &r.odd) * float64(unit/r.unit)
	}
	d.direction, err = p.direction()
	r.drafts, r.oneWays = append(r.drafts, d), r.oneWays || p["oneway"] != ""
	return err
}

// build returns the network, and the least travel time of each segment or 0.
func (r *reader) build(o carto.Options) (*road.Network, []float64, error) {
	g := graph{Builder: road.NewBuilder(), at: map[orb.Point]road.Node{}, places: map[road.Node]orb.Point{}}
	var namesakes carto.Tally
	twoWay := map[[2]string]bool{}
	for i := range r.drafts { // named nodes first, so that unnamed ends can meet them
		if d := &r.drafts[i]; d.from != "" {
			d.From, d.To = g.named(d.from, d.Bends, 0, &namesakes), g.named(d.to, d.Bends, len(d.Bends)-1, &namesakes)
			if d.direction == both && d.from != d.to {
				twoWay[[2]string{d.from, d.to}] = true
			}
		}
	}
	namesakes.Tell(o, "ends of lines that lie far from the node that they name, and so get one of their own, <id>@2")
	var seconds []float64
	var asDrawn carto.Tally
	for _, d := range r.drafts {
		if d.from == "" {
			d.From, d.To = g.meet(d.Bends[0]), g.meet(d.Bends[len(d.Bends)-1])
		}
		d.Bends = carto.Bends(d.Bends, g.places[d.From], g.places[d.To])
		links := []road.Link{d.Link}
		switch {
		case d.direction == against:
			links[0] = carto.Reverse(d.Link)
			links[0].ID = d.ID
		case d.direction == both && twoWay[[2]string{d.to, d.from}]: // the file has the other direction itself
		case d.direction == both || d.direction == unsaid && r.oneWays:
			links = append(links, carto.Reverse(d.Link))
		case d.direction == unsaid && d.from == "":
			asDrawn.Add(d.ID)
		}
		for _, l := range links {
			if _, err := g.Add(l); err != nil {
				return nil, nil, fmt.Errorf("feature %d: %w", d.number, err)
			}
			seconds = append(seconds, d.seconds)
		}
	}
	asDrawn.Tell(o, "lines taken as one-way in the direction drawn, as they have no from, to or oneway property")
	return g.Build(road.Projected), seconds, nil
}

// graph finds nodes by where they lie.
type graph struct {
	*road.Builder
	at     map[orb.Point]road.Node // by rounded position
	places map[road.Node]orb.Point
}

// rounded takes away the noise of exporting: it keeps about a centimetre of a degree.
func rounded(p orb.Point) orb.Point {
	return orb.Point{math.Round(p[0]*1e7) / 1e7, math.Round(p[1]*1e7) / 1e7}
}

// place keeps the first position that is given for a node.
func (g graph) place(node road.Node, p orb.Point) {
	if _, placed := g.places[node]; !placed {
		g.places[node] = p
		g.Place(node, p)
	}
	g.at[rounded(p)] = node
}

// named returns the node that one end of a line names. Agencies do give one id to
// two junctions, and joining those would make a road across the city.
func (g graph) named(id string, line orb.LineString, end int, namesakes *carto.Tally) road.Node {
	node := g.Node(id)
	if len(line) == 0 {
		return node
	}
	p, far := line[end], 1000.0 // metres or feet
	if !sites.OffGlobe(p) {
		far = 0.01 // degrees
	}
	for n := 2; ; n++ {
		if at, placed := g.places[node]; !placed || planar.Distance(at, p) <= max(far, planar.Length(line)) {
			g.place(node, p)
			return node
		}
		node = g.Node(id + "@" + strconv.Itoa(n))
		if n == 2 {
			namesakes.Add(id)
		}
	}
}

// meet returns the node at p. A new one is named for its coordinates.
func (g graph) meet(p orb.Point) road.Node {
	key := rounded(p)
	node, ok := g.at[key]
	if !ok {
		node = g.Node(strconv.FormatFloat(key[0], 'f', -1, 64) + " " + strconv.FormatFloat(key[1], 'f', -1, 64))
		g.place(node, p)
	}
	return node
}
