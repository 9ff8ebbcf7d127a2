package zoning

import (
	"fmt"
	"io"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/road"
)

// CheckFormat returns a *param.Error if a network cannot be written in
// a format. Call it before Cut, so that the user does not wait for a cut in vain.
func CheckFormat(net *road.Network, f output.Format) error {
	if f == output.GeoJSON && net.Space == road.Unplaced {
		return param.Errorf("format", "geojson needs coordinates, and this network has none")
	}
	return nil
}

// Write writes the nodes in the network's order, or as a table the summary of
// each level. It holds one node's text in memory at a time.
func (z *Zoning) Write(w io.Writer, f output.Format) error {
	switch f {
	case output.CSV:
		return z.writeCSV(w)
	case output.GeoJSON:
		return z.writeGeoJSON(w)
	case output.Table:
		return z.writeTable(w)
	default:
		return output.WriteJSONList(w, z, "nodes", z.net.NumNodes(), func(v int) any { return z.node(v) })
	}
}

// columns names the columns that appendRow fills.
func (z *Zoning) columns() []string {
	columns := []string{"node"}
	for l := range z.hierarchy {
		columns = append(columns, fmt.Sprint("level", l+1))
	}
	return columns
}

// appendRow appends to row a node's id, and its cell on each level.
func (z *Zoning) appendRow(row []any, v int) []any {
	row = append(row, z.net.NodeIDs[v])
	for _, level := range z.hierarchy {
		row = append(row, level[v])
	}
	return row
}

func (z *Zoning) writeCSV(w io.Writer) error {
	return output.WriteCSV(w, z.columns(), func(yield func([]any) bool) {
		var row []any
		for v := range z.net.NumNodes() {
			row = z.appendRow(row[:0], v)
			if !yield(row) {
				return
			}
		}
	})
}

func (z *Zoning) writeTable(w io.Writer) error {
	table := output.Sheet{Columns: []string{"level", "cells", "smallest", "median", "largest", "cut segments", "cut passages", "border nodes", "entry nodes", "exit nodes"}}
	for _, s := range z.Levels {
		table.Add(s.Level, s.Cells, s.Smallest, s.Median, s.Largest, s.CutSegments, s.CutPassages, s.BorderNodes, s.EntryNodes, s.ExitNodes)
	}
	return output.WriteTables(w, table)
}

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
