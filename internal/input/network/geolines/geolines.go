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

// draft is a feature that is not yet a segment. Its direction and nodes may
// depend on features that come later in the file.
type draft struct {
	road.Link // Bends is the whole line
	number    int
	from, to  string
	direction direction
	hasTwin   bool    // another feature is the same line, drawn the other way
	seconds   float64 // of travel at free speed
}

type reader struct {
	drafts                  []draft
	unit                    carto.Unit
	hasOneWay               bool // some feature has a oneway property
	other, bridged, invalid carto.Tally
	firstRules              bool // as in carto.Options
}

// Read makes a segment of each line, or two of one that is two-way.
func Read(f source.File, o carto.Options) (*road.Network, error) {
	r := reader{firstRules: o.FirstRules}
	crs, err := eachFeature(f, r.take)
	if err != nil {
		return nil, err
	}
	r.other.Warn(o, "features left out, as they are not lines")
	r.bridged.Warn(o, "lines whose parts do not meet, and were joined across the gaps")
	r.invalid.Warn(o, "lengths, speeds, times and lanes taken as unknown, as they are not amounts")
	if !o.FirstRules {
		r.markTwins()
	}
	net, seconds, err := r.build(o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	carto.ResolveSpace(net, crs, o)
	carto.ResolveLengths(net, carto.Units{Stated: cmp.Or(r.unit, carto.Metre), Plane: carto.PlaneUnit(crs)}, o)
	for s, t := range seconds {
		if speed := 3.6 * net.Lengths[s] / t; speed > 0 && !math.IsInf(speed, 0) {
			net.FreeSpeeds[s] = speed
		}
	}
	return net, nil
}

func (r *reader) take(n int, ft feature) (err error) {
	p := propertiesOf(ft)
	if !r.firstRules {
		p.addCutNames(ft)
	}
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
	d.Name, d.FreeSpeed, d.seconds = p.get(nameKeys), p.speed(&r.invalid), nonNegative(p.get(timeKeys), &r.invalid)
	d.Lanes = uint8(min(math.Round(nonNegative(p.get(laneKeys), &r.invalid)), math.MaxUint8))
	if key, value := p.first(lengthKeys); key != "" {
		unit := cmp.Or(carto.ParseUnit(strings.TrimPrefix(key, "length")), carto.Metre)
		r.unit = cmp.Or(r.unit, unit)
		d.Length = nonNegative(value, &r.invalid) * float64(unit/r.unit)
	}
	d.direction, err = p.direction()
	r.drafts, r.hasOneWay = append(r.drafts, d), r.hasOneWay || p["oneway"] != ""
	return err
}

// build returns the network, and the least travel time of each segment or 0.
func (r *reader) build(o carto.Options) (*road.Network, []float64, error) {
	g := graph{Builder: road.NewBuilder(), at: map[orb.Point]road.Node{}, places: map[road.Node]orb.Point{}}
	var distantEnds carto.Tally
	twoWay := map[[2]string]bool{}
	for i := range r.drafts { // named nodes first, so that unnamed ends can meet them
		if d := &r.drafts[i]; d.from != "" {
			d.From, d.To = g.namedNode(d.from, d.Bends, 0, &distantEnds), g.namedNode(d.to, d.Bends, len(d.Bends)-1, &distantEnds)
			if d.direction == both && d.from != d.to {
				twoWay[[2]string{d.from, d.to}] = true
			}
		}
	}
	distantEnds.Warn(o, "ends of lines that lie far from the node that they name, and so get one of their own, <id>@2")
	var seconds []float64
	var assumedOneWay carto.Tally
	for _, d := range r.drafts {
		if d.from == "" {
			d.From, d.To = g.nodeAt(d.Bends[0]), g.nodeAt(d.Bends[len(d.Bends)-1])
		}
		d.Bends = carto.Bends(d.Bends, g.places[d.From], g.places[d.To])
		links := []road.Link{d.Link}
		switch {
		case d.direction == against:
			links[0] = carto.Reverse(d.Link)
			links[0].ID = d.ID
		case d.hasTwin || d.direction == both && twoWay[[2]string{d.to, d.from}]: // the file has the other direction itself
		case d.direction == both || d.direction == unspecified && r.hasOneWay:
			links = append(links, carto.Reverse(d.Link))
		case d.direction == unspecified && d.from == "":
			assumedOneWay.Add(d.ID)
		}
		for _, l := range links {
			if _, err := g.Add(l); err != nil {
				return nil, nil, fmt.Errorf("feature %d: %w", d.number, err)
			}
			seconds = append(seconds, d.seconds)
		}
	}
	assumedOneWay.Warn(o, "lines taken as one-way in the direction drawn, as they have no from, to or oneway property")
	return g.Build(road.Projected), seconds, nil
}

// graph finds nodes by where they lie.
type graph struct {
	*road.Builder
	at     map[orb.Point]road.Node // by rounded position
	places map[road.Node]orb.Point
}

// rounded rounds degrees to about a centimetre, so that ends which differ only by
// rounding errors meet.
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

// namedNode returns the node that one end of a line names. Agencies sometimes give one
// id to two junctions, and joining those would make a road across the city. The
// limit of about a kilometre is a judgement: wider than an interchange, which must
// stay one node.
func (g graph) namedNode(id string, line orb.LineString, end int, distantEnds *carto.Tally) road.Node {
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
			distantEnds.Add(id)
		}
	}
}

// nodeAt returns the node at p. A new one is named for its coordinates.
func (g graph) nodeAt(p orb.Point) road.Node {
	key := rounded(p)
	node, ok := g.at[key]
	if !ok {
		node = g.Node(strconv.FormatFloat(key[0], 'f', -1, 64) + " " + strconv.FormatFloat(key[1], 'f', -1, 64))
		g.place(node, p)
	}
	return node
}
