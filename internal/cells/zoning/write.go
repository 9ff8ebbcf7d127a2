package zoning

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"text/tabwriter"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/road"
)

// CheckFormat returns a *query.ParameterError if a network cannot be written in
// a format. It is apart from Write so that no one waits for a cut to learn that.
func CheckFormat(net *road.Network, f query.Format) error {
	if f == query.GeoJSON && net.Space == road.Unplaced {
		return mistake("format", "geojson needs coordinates, and this network has none")
	}
	return nil
}

// Write writes the nodes in the network's order, or as a table the summary of
// each level. It holds one node's text in memory at a time.
func (z *Zoning) Write(w io.Writer, f query.Format) error {
	out := bufio.NewWriterSize(w, 64<<10)
	write := map[query.Format]func(io.Writer) error{
		query.CSV: z.writeCSV, query.JSON: z.writeJSON, query.GeoJSON: z.writeGeoJSON, query.Table: z.writeTable,
	}[f]
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}

func (z *Zoning) writeCSV(w io.Writer) error {
	row := []byte("node")
	for l := range z.hierarchy {
		row = fmt.Appendf(row, ",level%d", l+1)
	}
	_, err := w.Write(append(row, '\n'))
	for v := 0; v < z.net.NumNodes() && err == nil; v++ {
		row = query.AppendCSVField(row[:0], z.net.NodeIDs[v])
		for _, level := range z.hierarchy {
			row = strconv.AppendInt(append(row, ','), int64(level[v]), 10)
		}
		row = append(row, '\n')
		_, err = w.Write(row)
	}
	return err
}

func (z *Zoning) writeTable(w io.Writer) error {
	text := []byte("LEVEL\tCELLS\tSMALLEST\tMEDIAN\tLARGEST\tCUT SEGMENTS\tCUT PASSAGES\tBORDER NODES\tENTRY NODES\tEXIT NODES\n")
	for _, s := range z.Levels {
		text = fmt.Appendf(text, "%d\t%d\t%d\t%d\t%d\t%d\t%d\t%d\t%d\t%d\n",
			s.Level, s.Cells, s.Smallest, s.Median, s.Largest, s.CutSegments, s.CutPassages, s.BorderNodes, s.EntryNodes, s.ExitNodes)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := table.Write(text); err != nil {
		return err
	}
	return table.Flush()
}
