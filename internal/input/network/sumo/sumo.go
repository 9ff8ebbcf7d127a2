// Package sumo reads the roads of a SUMO network, a .net.xml file.
package sumo

import (
	"cmp"
	"fmt"
	"math"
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
}

// Read reads the edges that lie between junctions and carry road traffic.
func Read(f source.File, o carto.Options) (*road.Network, error) {
	r := reader{builder: road.NewBuilder(), junctions: map[string]orb.Point{}}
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
	r.closed.Warn(o, "edges left out, as no car, bus or lorry may use them")
	unproject(net, r.location, o)
	return net, nil
}

func (r *reader) visit(e markup.Element) error {
	if e.Depth == 1 {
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
