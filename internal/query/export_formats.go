package query

import (
	"encoding/json"
	"io"
	"iter"
	"math"
	"strconv"
	"time"

	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// exportChunk is how many bytes of CSV are written at a time.
const exportChunk = 64 << 10

func writeCSV(w io.Writer, zone *time.Location, with []road.Measure, ticks iter.Seq2[*exportTick, error]) error {
	b := []byte("time,segment,level,block,partition")
	for _, m := range with {
		b = append(append(b, ','), m...)
	}
	b = append(b, '\n')
	var roads *store.Roads
	var ids [][]byte // as fields, with both their commas
	for tick, err := range ticks {
		if err != nil {
			return err
		}
		if tick.roads != roads {
			roads = tick.roads
			ids = mapSlice(roads.Network().SegmentIDs, func(id string) []byte { return append(output.AppendCSVField([]byte{','}, id), ',') })
		}
		stamp, graph := output.TimeIn(tick.Time, zone), roads.Graph()
		for s, partition := range tick.Partitions() {
			b = append(append(b, stamp...), ids[s]...)
			b = append(tick.Levels[s].Append(b), ',')
			b = append(strconv.AppendUint(b, uint64(tick.Blocks[s]), 10), ',')
			b = regions.AppendLabel(b, graph, road.Segment(s), partition)
			for _, m := range with {
				b = appendValueField(b, tick.value(m, s))
			}
			if b, err = endRow(w, b); err != nil {
				return err
			}
		}
	}
	_, err := w.Write(b)
	return err
}

// appendValueField appends a comma and a value. The field is empty for NaN.
func appendValueField(b []byte, value float64) []byte {
	b = append(b, ',')
	if math.IsNaN(value) {
		return b
	}
	return strconv.AppendFloat(b, value, 'f', -1, 64)
}

// endRow ends a row of CSV, and writes the buffer out if it is full. It returns the buffer for the next row.
func endRow(w io.Writer, b []byte) ([]byte, error) {
	b = append(b, '\n')
	if len(b) < exportChunk {
		return b, nil
	}
	_, err := w.Write(b)
	return b[:0], err
}

// newParquetWriter starts a file that describes its history, and the units of these measures.
func newParquetWriter(w io.Writer, h *store.History, columns []output.TypedColumn, with []road.Measure) (*output.ParquetWriter, error) {
	about, err := json.Marshal(struct {
		About
		Timezone string                  `json:"timezone"`
		Units    map[road.Measure]string `json:"units"`
	}{about(h.Settings()), h.Settings().Timezone, unitsOf(with)})
	if err != nil {
		return nil, err
	}
	return output.NewParquetWriter(w, columns, map[string]string{"tailback": string(about)}), nil
}

// writeParquet leaves a file without its footer if it fails, so that no program takes
// a part for the whole.
func writeParquet(w io.Writer, h *store.History, with []road.Measure, ticks iter.Seq2[*exportTick, error]) error {
	columns := []output.TypedColumn{
		{Name: "time", Type: output.TimeColumn}, {Name: "segment", Type: output.TextColumn}, {Name: "level", Type: output.NumberColumn},
		{Name: "block", Type: output.IntegerColumn}, {Name: "partition", Type: output.TextColumn},
	}
	for _, m := range with {
		columns = append(columns, output.TypedColumn{Name: string(m), Type: output.NumberColumn})
	}
	file, err := newParquetWriter(w, h, columns, with)
	if err != nil {
		return err
	}
	for tick, err := range ticks {
		if err != nil {
			return err
		}
		ids, labels := tick.roads.Network().SegmentIDs, map[string]string{}
		var label []byte
		for s, partition := range tick.Partitions() {
			label = regions.AppendLabel(label[:0], tick.roads.Graph(), road.Segment(s), partition)
			if labels[string(label)] == "" {
				labels[string(label)] = string(label) // one allocation for each partition, and not for each row
			}
			file.Time(tick.Time)
			file.Text(ids[s])
			file.Number(tick.Levels[s].Float())
			file.Integer(int64(tick.Blocks[s]))
			file.Text(labels[string(label)])
			for _, m := range with {
				file.Number(tick.value(m, s))
			}
			if err := file.EndRow(); err != nil {
				return err
			}
		}
	}
	return file.Close()
}
