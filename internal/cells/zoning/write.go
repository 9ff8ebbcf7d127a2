package zoning

import (
	"fmt"
	"io"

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
