// Package sumo reads the roads of a SUMO network, a .net.xml file.
package sumo

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/markup"
	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

type reader struct {
	builder   *road.Builder
	location  markup.Element
	junctions map[string]orb.Point
	edge      markup.Element // the one whose lanes are being read; unnamed if none
	link      road.Link      // what its lanes have said
	closed    carto.Tally
	internal  bool // the lanes being read cross a junction
	crossings crossings
}

// Read reads the edges that lie between junctions and carry road traffic.
func Read(f source.File, o carto.Options) (*road.Network, error) {
	r := reader{builder: road.NewBuilder(), junctions: map[string]orb.Point{}}
	r.crossings = crossings{lanes: map[string]float64{}, next: map[string]string{}}
	if err := markup.Walk(f, r.visit); err != nil {
		return nil, err
	}
	if err := r.endEdge(); err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	net := r.builder.Build(road.Projected)
	for node, id := range net.NodeIDs {
		if at, ok := r.junctions[id]; ok {
			net.Points[node], net.Space = at, road.Projected
		}
	}
	for s, line := range net.Bends {
		net.Bends[s] = carto.Bends(line, net.Points[net.From[s]], net.Points[net.To[s]])
	}
	if !o.FirstRules {
		net.JunctionLengths = r.crossings.lengths(net)
	}
	r.closed.Warn(o, "edges left out, as no car, bus or lorry may use them")
	unproject(net, r.location, o)
	return net, nil
}

func (r *reader) visit(e markup.Element) error {
	if e.Depth == 1 {
		r.internal = e.Name == "edge" && e.Get("function") == "internal"
		if err := r.endEdge(); err != nil {
			return err
		}
	}
	switch {
	case e.Name == "location":
		r.location = e
	case e.Name == "edge" && cmp.Or(e.Get("function"), "normal") == "normal":
		if e.Get("id") == "" || e.Get("from") == "" || e.Get("to") == "" {
			return fmt.Errorf("edge %s lacks its id, from or to", table.Quote(e.Get("id")))
		}
		r.edge, r.link = e, road.Link{}
	case e.Name == "lane" && r.edge.Name != "" && carriesTraffic(e):
		length, speed := table.Number(e.Get("length")), table.Number(e.Get("speed"))
		if !(length >= 0 && speed >= 0) {
			return fmt.Errorf("lane %s lacks a length or a speed", table.Quote(e.Get("id")))
		}
		r.link.Length, r.link.FreeSpeed = max(r.link.Length, length), max(r.link.FreeSpeed, speed*3.6)
		r.link.Lanes = min(r.link.Lanes, math.MaxUint8-1) + 1
	case e.Name == "lane" && r.internal && carriesTraffic(e):
		r.crossings.addLane(e)
	case e.Name == "connection":
		r.crossings.addConnection(e)
	case e.Name == "junction" && e.Get("type") != "internal":
		at, err := parsePoint(e.Get("x") + "," + e.Get("y"))
		r.junctions[e.Get("id")] = at
		return err
	}
	return nil
}

func (r *reader) endEdge() error {
	e, l := r.edge, r.link
	r.edge = (markup.Element{})
	if e.Name == "" {
		return nil
	} else if l.Lanes == 0 {
		r.closed.Add(e.Get("id"))
		return nil
	}
	for text := range strings.FieldsSeq(e.Get("shape")) {
		at, err := parsePoint(text)
		if err != nil {
			return fmt.Errorf("edge %s: %w", table.Quote(e.Get("id")), err)
		}
		l.Bends = append(l.Bends, at)
	}
	l.ID, l.Name, l.From, l.To = e.Get("id"), e.Get("name"), r.builder.Node(e.Get("from")), r.builder.Node(e.Get("to"))
	_, err := r.builder.Add(l)
	return err
}

func carriesTraffic(lane markup.Element) bool {
	allowed, banned := strings.Fields(lane.Get("allow")), strings.Fields(lane.Get("disallow"))
	names := func(list []string, class string) bool {
		return slices.Contains(list, class) || slices.Contains(list, "all")
	}
	return slices.ContainsFunc([]string{"passenger", "private", "hov", "taxi", "bus", "coach", "truck"}, func(class string) bool {
		return names(allowed, class) || len(allowed) == 0 && !names(banned, class)
	})
}

// parsePoint reads x,y and ignores a height.
func parsePoint(text string) (orb.Point, error) {
	x, rest, _ := strings.Cut(text, ",")
	y, _, _ := strings.Cut(rest, ",")
	at := orb.Point{table.Number(x), table.Number(y)}
	if !road.Placed(at) {
		return at, fmt.Errorf("%s is not a pair of coordinates", table.Quote(text))
	}
	return at, nil
}

var (
	utmZone  = regexp.MustCompile(`\+proj=utm .*\+zone=([1-9]|[1-5]\d|60)\b`)
	utmDatum = regexp.MustCompile(`\+(ellps|datum)=(WGS84|GRS80|NAD83)\b`)
)

// unproject turns coordinates into degrees if they are UTM, which is what
// netconvert makes of a real map. Any others stay on their plane.
func unproject(net *road.Network, location markup.Element, o carto.Options) {
	projection := location.Get("projParameter")
	if net.Space == road.Unplaced || projection == "" || projection == "!" {
		return
	}
	zone := utmZone.FindStringSubmatch(projection)
	offset, err := parsePoint(location.Get("netOffset"))
	lines := append([]orb.LineString{net.Points}, net.Bends...)
	outside := func(line orb.LineString) bool {
		return slices.ContainsFunc(line, func(p orb.Point) bool {
			return math.Abs(p[0]-offset[0]-500e3) > 2e6 || math.Abs(p[1]-offset[1]) > 10e6
		})
	}
	if zone == nil || !utmDatum.MatchString(projection) || err != nil || slices.ContainsFunc(lines, outside) {
		o.Warnf("coordinates stay x and y on a plane, as they cannot be turned into degrees from %s", table.Quote(projection))
		return
	}
	if strings.Contains(projection, "+south") {
		offset[1] += 10e6
	}
	meridian := 6*table.Number(zone[1]) - 183
	for _, line := range lines {
		for i, p := range line {
			line[i] = fromUTM(p[0]-offset[0]-500e3, p[1]-offset[1], meridian)
		}
	}
	net.Space = road.Degrees
}

// fromUTM inverts the transverse Mercator projection of WGS 84 by Krüger's
// series, to the centimetre. It takes metres from the meridian and the equator.
func fromUTM(east, north, meridian float64) orb.Point {
	const (
		n      = 1 / (2*298.257223563 - 1) // the third flattening
		radius = 0.9996 * 6378137 / (1 + n) * (1 + n*n/4 + n*n*n*n/64)
	)
	xi, eta := north/radius, east/radius
	u, v := xi, eta
	for j, beta := range [3]float64{n/2 - 2*n*n/3 + 37*n*n*n/96, n*n/48 + n*n*n/15, 17 * n * n * n / 480} {
		k := 2 * float64(j+1)
		u -= beta * math.Sin(k*xi) * math.Cosh(k*eta)
		v -= beta * math.Cos(k*xi) * math.Sinh(k*eta)
	}
	conformal := math.Asin(math.Sin(u) / math.Cosh(v))
	lat := conformal
	for j, delta := range [3]float64{2*n - 2*n*n/3 - 2*n*n*n, 7*n*n/3 - 8*n*n*n/5, 56 * n * n * n / 15} {
		lat += delta * math.Sin(2*float64(j+1)*conformal)
	}
	lon := math.Remainder(meridian+math.Atan2(math.Sinh(v), math.Cos(u))*180/math.Pi, 360)
	return orb.Point{math.Round(lon*1e7) / 1e7, math.Round(lat*180/math.Pi*1e7) / 1e7}
}
