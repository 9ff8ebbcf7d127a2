// Package osm reads the roads that a car may drive from OpenStreetMap data, as
// PBF or XML. It reads a file twice, first for the ways and then for only those
// nodes that they use, so memory grows with the roads and not with the whole map.
package osm

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/markup"
	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// visitor is told of the objects in a file. One of its fields is set, and a
// scanner skips the other kind of object. Tags and refs are reused.
type visitor struct {
	way  func(id int64, refs []int64, t tags)
	node func(id int64, at orb.Point)
}

type way struct {
	id   int64
	refs []int64
	rules
}

// roadData is the drivable ways and their nodes.
type roadData struct {
	ways []way

	// One entry per node, by rising id.
	ids      []int64
	points   []orb.Point
	junction []bool // ways meet here
}

// ReadPBF reads a network from the binary format.
func ReadPBF(f source.File, o carto.Options) (*road.Network, error) { return read(f, scanPBF, o) }

// ReadXML reads a network from the text format.
func ReadXML(f source.File, o carto.Options) (*road.Network, error) { return read(f, scanXML, o) }

func read(f source.File, scan func(source.File, visitor) error, o carto.Options) (*road.Network, error) {
	var a roadData
	var repeated, missing carto.Tally
	reader := ruleReader{firstRules: o.FirstRules}
	err := scan(f, visitor{way: func(id int64, refs []int64, t tags) {
		if r := reader.rulesOf(id, t); len(refs) > 1 && (r.along.open || r.against.open) {
			a.ways = append(a.ways, way{id, slices.Compact(slices.Clone(refs)), r})
		}
	}})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(a.ways, func(x, y way) int { return cmp.Compare(x.id, y.id) })
	a.ways = slices.CompactFunc(a.ways, func(x, y way) bool {
		if x.id == y.id {
			repeated.Add(strconv.FormatInt(x.id, 10))
		}
		return x.id == y.id
	})
	a.listNodes()
	err = scan(f, visitor{node: func(id int64, at orb.Point) {
		if i, used := slices.BinarySearch(a.ids, id); used && math.Abs(at[0]) <= 180 && math.Abs(at[1]) <= 90 {
			a.points[i] = at
		}
	}})
	if err != nil {
		return nil, err
	}
	for i, at := range a.points {
		if !road.Placed(at) {
			missing.Add(strconv.FormatInt(a.ids[i], 10))
		}
	}
	reader.reversible.Warn(o, "reversible ways left out, as their direction changes during the day")
	reader.invalidSpeed.Warn(o, "speed limits that were not understood, so that the road's class sets its speed")
	repeated.Warn(o, "ways that come again, of which the first counts")
	missing.Warn(o, "roads are cut where the file lacks their nodes or gives them no place on the globe")

	net := a.build()
	carto.ResolveLengths(net, carto.Units{Stated: carto.Metre}, o)
	return net, nil
}

func (a *roadData) listNodes() {
	var refs []int64
	for _, w := range a.ways {
		refs = append(refs, w.refs...)
	}
	slices.Sort(refs)
	for i, id := range refs {
		if i > 0 && id == refs[i-1] {
			a.junction[len(a.junction)-1] = true
		} else {
			a.ids, a.junction = append(a.ids, id), append(a.junction, false)
		}
	}
	a.points = slices.Repeat([]orb.Point{road.Nowhere()}, len(a.ids))
}

func scanXML(f source.File, v visitor) error {
	var (
		inWay bool
		id    int64
		refs  []int64
		t     = tags{}
	)
	endWay := func() {
		if inWay && v.way != nil {
			v.way(id, refs, t)
		}
		inWay, refs = false, refs[:0]
		clear(t)
	}
	err := markup.Walk(f, func(e markup.Element) (err error) {
		if e.Depth == 1 {
			endWay()
		}
		switch {
		case e.Get("action") == "delete" || e.Get("visible") == "false":
		case e.Depth == 1 && e.Name == "way":
			inWay = true
			id, err = idOf(e, "id")
		case e.Depth == 1 && e.Name == "node":
			_, err = v.place(e, "id")
		case inWay && e.Name == "nd":
			var ref int64
			ref, err = v.place(e, "ref") // Overpass can put the coordinates here
			refs = append(refs, ref)
		case inWay && e.Name == "tag":
			t[e.Get("k")] = e.Get("v")
		}
		return err
	})
	endWay()
	return err
}

// place returns the id of a node, and visits it if it has coordinates.
func (v visitor) place(e markup.Element, key string) (int64, error) {
	id, err := idOf(e, key)
	if lat := e.Get("lat"); err == nil && v.node != nil && lat != "" {
		v.node(id, orb.Point{table.Number(e.Get("lon")), table.Number(lat)})
	}
	return id, err
}

func idOf(e markup.Element, key string) (int64, error) {
	id, err := strconv.ParseInt(e.Get(key), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("the %s of a <%s> is %s, not a whole number", key, e.Name, table.Quote(e.Get(key)))
	}
	return id, nil
}
