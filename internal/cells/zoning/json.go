package zoning

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

type node struct {
	ID     string     `json:"node"`
	Cells  []int32    `json:"cells"`
	Code   []int32    `json:"code"`
	Bits   *string    `json:"bits,omitempty"`
	Number *road.Node `json:"number,omitempty"`
}

func (z *Zoning) node(v int) node {
	code := z.hierarchy.Code(v)
	n := node{ID: z.net.NodeIDs[v], Cells: code[1:], Code: code}
	if z.Method == Inertial {
		n.Bits, n.Number = &z.bits[v], &z.numbers[v]
	}
	return n
}

func (z *Zoning) writeJSON(w io.Writer) error {
	return z.writeList(w, z, "nodes", func(v int) any { return z.node(v) })
}

type feature struct {
	Type       string         `json:"type"`
	Properties map[string]any `json:"properties"` // flat, so that each is a column in a GIS
	Geometry   *point         `json:"geometry"`   // null if the node has no coordinates
}

type point struct {
	Type        string    `json:"type"`
	Coordinates orb.Point `json:"coordinates"`
}

func (z *Zoning) writeGeoJSON(w io.Writer) error {
	head := struct {
		Type string `json:"type"`
		*Zoning
		Note string `json:"note,omitempty"`
	}{Type: "FeatureCollection", Zoning: z}
	if z.net.Space == road.Projected {
		head.Note = "Coordinates are the network's own, not longitude and latitude."
	}
	return z.writeList(w, head, "features", func(v int) any { return z.feature(v) })
}

func (z *Zoning) feature(v int) feature {
	n := z.node(v)
	code := strings.Trim(fmt.Sprint(n.Code), "[]")
	f := feature{Type: "Feature", Properties: map[string]any{"node": n.ID, "code": strings.ReplaceAll(code, " ", "/")}}
	for l, cell := range n.Cells {
		f.Properties[fmt.Sprint("level", l+1)] = cell
	}
	if n.Bits != nil {
		f.Properties["bits"], f.Properties["number"] = n.Bits, n.Number
	}
	if at := z.net.Points[v]; road.Placed(at) {
		f.Geometry = &point{"Point", at}
	}
	return f
}

// writeList writes the object head with one more field: a list that has a line
// for each node.
func (z *Zoning) writeList(w io.Writer, head any, field string, item func(v int) any) error {
	text, err := json.Marshal(head)
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintf(w, "%s,%q:[", text[:len(text)-1], field); err != nil {
		return err
	}
	separator := "\n"
	for v := range z.net.NumNodes() {
		if text, err = json.Marshal(item(v)); err != nil {
			return err
		}
		if _, err := fmt.Fprintf(w, "%s%s", separator, text); err != nil {
			return err
		}
		separator = ",\n"
	}
	_, err = io.WriteString(w, "\n]}\n")
	return err
}
