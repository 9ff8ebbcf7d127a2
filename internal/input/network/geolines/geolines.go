// Package geolines reads a road network from the lines of a GeoJSON file, or of a table.
package geolines

import (
	"fmt"
	"math"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// draft is a feature that is not yet a segment. Its direction and nodes may
// depend on features that come later in the file.
type draft struct {
	road.Link  // Bends is the whole line
	number     int
	from, to   string
	direction  direction
	hasTwin    bool       // another feature is the same line, drawn the other way
	seconds    float64    // of travel at free speed
	properties properties // kept only if there is a log to compare them with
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
		case d.direction == unspecified && d.from == "" && !r.hasEnds:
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
