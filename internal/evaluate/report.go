package evaluate

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
)

// Report is the outcome of an evaluation.
type Report struct {
	Segments int    `json:"segments"`
	Islands  int    `json:"islands"` // the most that any tick left out
	K        int    `json:"k"`
	Blocks   int    `json:"blocks"`
	Ticks    int    `json:"ticks"`    // with the warm-up
	Complete bool   `json:"complete"` // they were all of the log's; the caller sets it
	Methods  []Row  `json:"methods"`
	Gain     []Gain `json:"bin_gain"`
}

// Row holds one method's figures, over every tick but the first.
type Row struct {
	Method       string `json:"method"`
	Explained    Figure `json:"explained"`
	Churn        Figure `json:"churn"`
	Cut          Figure `json:"cut"`
	FP           Figure `json:"fp"`
	ANS          Figure `json:"ans"`
	Intra        Figure `json:"intra"`
	Inter        Figure `json:"inter"`
	Smallest     Figure `json:"smallest"`
	BlockChurn   Figure `json:"block_churn"`
	Gain         Figure `json:"gain"`
	Milliseconds Figure `json:"ms_per_tick"`
	Allocated    Figure `json:"mb_per_tick"`
	Kept         Figure `json:"mb_kept"`
}

// Gain is that of the tracker's Bin index after some ticks.
type Gain struct {
	Ticks int    `json:"ticks"`
	Gain  Figure `json:"gain"`
}

// Figure is a measurement, or NaN where there is none.
type Figure float64

func (f Figure) text(decimals int, none string) string {
	if math.IsNaN(float64(f)) {
		return none
	}
	return strconv.FormatFloat(float64(f), 'f', decimals, 64)
}

// exactDecimals are written for programs.
const exactDecimals = 6

// MarshalJSON writes a number or null.
func (f Figure) MarshalJSON() ([]byte, error) { return []byte(f.text(exactDecimals, "null")), nil }

type column struct {
	name     string
	figure   Figure
	decimals int // for people
}

func (r Row) columns() []column {
	return []column{
		{"explained", r.Explained, 3}, {"churn", r.Churn, 3}, {"cut", r.Cut, 3}, {"fp", r.FP, 3}, {"ans", r.ANS, 3},
		{"intra", r.Intra, 2}, {"inter", r.Inter, 2}, {"smallest", r.Smallest, 1}, {"block_churn", r.BlockChurn, 3}, {"gain", r.Gain, 3},
		{"ms_per_tick", r.Milliseconds, 2}, {"mb_per_tick", r.Allocated, 2}, {"mb_kept", r.Kept, 2},
	}
}

// grid returns a header and a line for each method.
func (r Report) grid(separator string, cell func(column) string) string {
	var text strings.Builder
	line := func(row Row, cell func(column) string) {
		text.WriteString(row.Method)
		for _, c := range row.columns() {
			text.WriteString(separator + cell(c))
		}
		text.WriteByte('\n')
	}
	line(Row{Method: "method"}, func(c column) string { return c.name })
	for _, row := range r.Methods {
		line(row, cell)
	}
	return text.String()
}

// WriteJSON writes the whole report.
func (r Report) WriteJSON(w io.Writer) error { return json.NewEncoder(w).Encode(r) }

// WriteCSV writes a row for each method.
func (r Report) WriteCSV(w io.Writer) error {
	_, err := io.WriteString(w, r.grid(",", func(c column) string { return c.figure.text(exactDecimals, "") }))
	return err
}

// WriteTable writes the report for people.
func (r Report) WriteTable(w io.Writer) error {
	var text bytes.Buffer
	extent := "all"
	if !r.Complete {
		extent = "only the first"
	}
	fmt.Fprintf(&text, "%d segments, %d blocks, k = %d; %s %d ticks, of which one is a warm-up\n", r.Segments, r.Blocks, r.K, extent, r.Ticks)
	if r.Islands > 0 {
		fmt.Fprintf(&text, "islands left out of the partitions' measures: %d\n", r.Islands)
	}
	text.WriteString("\n" + r.grid("\t", func(c column) string { return c.figure.text(c.decimals, "-") }))
	ticks, gains := "ticks", "Bin's gain"
	for _, g := range r.Gain {
		ticks, gains = ticks+"\t"+strconv.Itoa(g.Ticks), gains+"\t"+g.Gain.text(3, "-")
	}
	fmt.Fprintf(&text, "\n%s\n%s\n", ticks, gains)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := text.WriteTo(table); err != nil {
		return err
	}
	return table.Flush()
}
