package osm

import (
	"fmt"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/markup"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
)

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
