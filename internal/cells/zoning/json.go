package zoning

import (
	"fmt"
	"io"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/output"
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

func (z *Zoning) writeGeoJSON(w io.Writer) error {
	head := struct {
		Type string `json:"type"`
		*Zoning
		Note string `json:"note,omitempty"`
	}{Type: "FeatureCollection", Zoning: z}
	if z.net.Space == road.Projected {
		head.Note = output.ProjectedNote
	}
	columns := z.columns()
	return output.WriteJSONList(w, head, "features", z.net.NumNodes(), func(v int) any { return z.feature(columns, v) })
}

func (z *Zoning) feature(columns []string, v int) output.Feature {
	var point orb.Geometry
	if at := z.net.Points[v]; road.Placed(at) {
		point = at
	}
	n, f := z.node(v), output.NewFeature(columns, z.appendRow(nil, v), point)
	f.Properties["code"] = strings.ReplaceAll(strings.Trim(fmt.Sprint(n.Code), "[]"), " ", "/")
	if n.Bits != nil {
		f.Properties["bits"], f.Properties["number"] = n.Bits, n.Number
	}
	return f
}
