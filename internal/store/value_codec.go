package store

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
)

// appendValues stores the values that the segments from lo up to hi have in some
// ticks, exactly. Each measure is a field of its own, which a reader can skip.
func appendValues(b []byte, ticks []values.Set, lo, hi int) []byte {
	measures := measuresOf(ticks...)
	b = binary.AppendUvarint(b, uint64(measures))
	for _, m := range measures.list() {
		b = appendField(b, appendCells(nil, cellsOf(ticks, m, lo, hi), len(ticks)))
	}
	return b
}

// cellsOf lists one measure's values: all those of the first segment, then all those
// of the next.
func cellsOf(ticks []values.Set, m road.Measure, lo, hi int) []float64 {
	cells := slices.Repeat([]float64{math.NaN()}, (hi-lo)*len(ticks))
	for t, set := range ticks {
		if row := set[m]; row != nil {
			for s, x := range row[lo:hi] {
				cells[s*len(ticks)+t] = x
			}
		}
	}
	return cells
}

// readValues returns the cells of those wanted measures that are stored. If wanted is
// nil, all are.
func readValues(value []byte, wanted []road.Measure, segments, ticks int) (map[road.Measure][]float64, error) {
	return readFirstValues(value, wanted, segments, segments, ticks)
}

// readFirstValues is like readValues, but stops after the first few of the segments.
func readFirstValues(value []byte, wanted []road.Measure, first, segments, ticks int) (map[road.Measure][]float64, error) {
	d, cells := newDecoder(value), map[road.Measure][]float64{}
	for _, m := range measureSet(d.Uint()).list() {
		if field := newDecoder(d.field()); wanted == nil || slices.Contains(wanted, m) {
			cells[m] = readFirstCells(field, first*ticks, segments*ticks, ticks)
			d.Require(field.finish() == nil)
		}
	}
	return cells, d.finish()
}

// predictor guesses each whole number from those before it.
type predictor struct {
	memory uint8 // 0 guesses the last number; each step up doubles the span of a running mean
	mean   int64 // in sixteenths
}

// maxMemory was enough for the noisiest data that was tried, travel times of few vehicles.
const maxMemory = 3

func (p *predictor) guess() int32 { return int32((p.mean + 8) >> 4) }

// learn takes the next number. The first of a segment replaces the mean.
func (p *predictor) learn(n int32, first bool) {
	if first {
		p.mean = int64(n) << 4
	}
	p.mean += (int64(n)<<4 - p.mean) >> p.memory
}

// appendCells stores which cells have a value, each value's whole number as its
// difference from a guess, and the corrections that make the values exact.
func appendCells(b []byte, cells []float64, ticks int) []byte {
	present := make([]byte, (len(cells)+7)/8)
	known, firsts := make([]float64, 0, len(cells)), make([]bool, 0, len(cells))
	nextSegment := 0
	for i, x := range cells {
		if !math.IsNaN(x) {
			present[i/8] |= 1 << (i % 8)
			known, firsts = append(known, x), append(firsts, i >= nextSegment)
			if i >= nextSegment {
				nextSegment = (i/ticks + 1) * ticks
			}
		}
	}
	s := chooseScale(known)
	whole := make([]int32, len(known))
	var inexact []int32
	var misses []byte
	for i, x := range known {
		n, miss := s.split(x)
		whole[i] = n
		if miss != 0 {
			inexact, misses = append(inexact, int32(i)), binary.AppendVarint(misses, miss)
		}
	}
	memory, differences := smallestDifferences(whole, firsts, ticks)
	b = append(binary.AppendUvarint(b, s.divisor), byte(s.unit), memory)
	return appendPacked(appendGaps(appendColumn(appendPacked(b, present), differences), inexact), misses)
}

// smallestDifferences lengthens the predictor's memory for as long as that saves bits.
func smallestDifferences(whole []int32, firsts []bool, ticks int) (memory uint8, best []uint32) {
	least := math.MaxInt
	for m := uint8(0); m <= maxMemory && int(m) < ticks; m++ {
		p, differences, size := predictor{memory: m}, make([]uint32, len(whole)), 0
		for i, n := range whole {
			differences[i] = zigzag(n - p.guess())
			size += bits.Len32(differences[i])
			p.learn(n, firsts[i])
		}
		if size >= least {
			break
		}
		memory, best, least = m, differences, size
	}
	return memory, best
}

func readCells(d *decoder, count, ticks int) []float64 { return readFirstCells(d, count, count, ticks) }

func readFirstCells(d *decoder, first, count, ticks int) []float64 {
	s, p := scale{d.Uint(), d.Uint()}, predictor{memory: uint8(d.Uint())}
	present, differences := d.packed(), readColumn[uint32](d, nil)
	inexact, misses := readGaps[int32](d, nil), newDecoder(d.packed())
	known := 0
	for _, eight := range present {
		known += bits.OnesCount8(eight)
	}
	if !d.Require(s.unit < uint64(len(scaleUnits)) && len(present) == (count+7)/8 && known == len(differences)) {
		return nil
	}
	cells := make([]float64, first)
	next, nextSegment := 0, 0
	for i := range cells {
		if present[i/8]&(1<<(i%8)) == 0 {
			cells[i] = math.NaN()
			continue
		}
		n := p.guess() + unzigzag(differences[next])
		p.learn(n, i >= nextSegment)
		if i >= nextSegment {
			nextSegment = (i/ticks + 1) * ticks
		}
		cells[i] = s.value(n)
		if len(inexact) > 0 && int(inexact[0]) == next {
			cells[i], inexact = math.Float64frombits(uint64(floatBits(cells[i])+misses.Int())), inexact[1:]
		}
		next++
	}
	d.Require(first < count || len(inexact) == 0 && misses.finish() == nil)
	return cells
}
