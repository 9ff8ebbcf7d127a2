package store

import (
	"encoding/binary"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// chunkWrites returns the records of a chunk. There is a set for each tick, which may be nil.
func chunkWrites(ticks []tracker.Tick, sets []values.Set, measure road.Measure) []write {
	c := &chunk{groupSize: max(1, groupCells/len(ticks))}
	var found derived
	for i, tick := range ticks {
		c.times, c.hasValues, c.measured = append(c.times, tick.Time), append(c.hasValues, sets[i] != nil), append(c.measured, measured(tick))
		found.add(tick)
	}
	writes := []write{{valuesBucket, timeKey(c.last()), c.encode()}}
	measures, segments := measuresOf(sets...), len(ticks[0].Levels)
	var encoder cellEncoder
	var cells, own []float64 // own are those of the history's measure
	for lo := 0; lo < segments; lo += c.groupSize {
		hi := min(lo+c.groupSize, segments)
		record := binary.AppendUvarint(nil, uint64(measures))
		for _, m := range measures.list() {
			buffer := &cells
			if m == measure {
				buffer = &own
			}
			*buffer = cellsOf(*buffer, sets, m, lo, hi)
			record = appendField(record, encoder.append(nil, *buffer, len(sets)))
		}
		writes = append(writes, write{valuesBucket, c.groupKey(lo), record}, write{seriesBucket, c.groupKey(lo), found.encode(lo, hi, measure, own)})
	}
	return writes
}

func measured(tick tracker.Tick) (segments int) {
	for _, l := range tick.Levels {
		if l.Known() {
			segments++
		}
	}
	for _, f := range tick.Faults {
		if !tick.Levels[f.Segment].Known() {
			segments++
		}
	}
	return segments
}

// derived holds what the tracker found in the ticks of a chunk, by tick and then by segment.
type derived struct {
	levels     []road.Levels
	blocks     [][]road.Block
	partitions [][]logical.Partition
	jams       [][]logical.JamID
	faults     [][]uint32 // the statuses of failed detectors

	// Working memory, for the cells of one group.
	levelCells []road.Level
	idCells    []uint32
}

func (d *derived) add(tick tracker.Tick) {
	segments := len(tick.Levels)
	jams, faults := make([]logical.JamID, segments), make([]uint32, segments)
	for _, jam := range tick.Jams.Alive {
		for _, s := range jam.Segments {
			jams[s] = jam.ID
		}
	}
	for _, f := range tick.Faults {
		faults[f.Segment] = uint32(f.Status)
	}
	d.levels, d.blocks = append(d.levels, tick.Levels), append(d.blocks, tick.Blocks)
	d.partitions, d.jams, d.faults = append(d.partitions, tick.Partitions()), append(d.jams, jams), append(d.faults, faults)
}

// encode stores the segments from lo up to hi. cells are as for codeLevels.
func (d *derived) encode(lo, hi int, measure road.Measure, cells []float64) []byte {
	ticks := len(d.levels)
	d.levelCells, d.idCells = resized(d.levelCells, (hi-lo)*ticks), resized(d.idCells, (hi-lo)*ticks)
	codeLevels(transpose(d.levelCells, d.levels, lo, hi), cells, measure, ticks, false)
	b := appendColumn(nil, d.levelCells)
	b = appendRuns(b, transpose(d.idCells, d.blocks, lo, hi))
	b = appendRuns(b, transpose(d.idCells, d.partitions, lo, hi))
	b = appendRuns(b, transpose(d.idCells, d.jams, lo, hi))
	return appendRuns(b, transpose(d.idCells, d.faults, lo, hi))
}

// transpose fills cells with what each tick's row has for segment lo, then for the next, up to hi.
func transpose[Cell, T word, Row ~[]T](cells []Cell, rows []Row, lo, hi int) []Cell {
	for t, row := range rows {
		at := t
		for _, x := range row[lo:hi] {
			cells[at] = Cell(x)
			at += len(rows)
		}
	}
	return cells
}

// resized returns a slice of n elements of any content, in buffer if that has room.
func resized[T any](buffer []T, n int) []T {
	if cap(buffer) < n {
		return make([]T, n)
	}
	return buffer[:n]
}
