package store

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
)

// appendValues stores the values of one tick, exactly. Each measure is a field of its own,
// which a reader can skip. A group of a chunk has the same form.
func (e *cellEncoder) appendValues(b []byte, set values.Set) []byte {
	measures := measuresOf(set)
	b = binary.AppendUvarint(b, uint64(measures))
	for _, m := range measures.list() {
		b = appendField(b, e.append(nil, set[m], 1))
	}
	return b
}

// cellsOf lists one measure's values, in buffer if that has room: all those of segment lo,
// then all those of the next, up to hi.
func cellsOf(buffer []float64, ticks []values.Set, m road.Measure, lo, hi int) []float64 {
	cells := resized(buffer, (hi-lo)*len(ticks))
	for t, set := range ticks {
		row := set[m]
		for s, at := lo, t; s < hi; s, at = s+1, at+len(ticks) {
			if row == nil {
				cells[at] = math.NaN()
			} else {
				cells[at] = row[s]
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

func (p predictor) guess() int32 { return int32((p.mean + 8) >> 4) }

// after returns the predictor that has learnt the next number. The first of a segment replaces the mean.
func (p predictor) after(n int32, first bool) predictor {
	if first {
		p.mean = int64(n) << 4
	}
	p.mean += (int64(n)<<4 - p.mean) >> (p.memory & 63)
	return p
}

// cellEncoder holds working memory. The zero value is ready for use.
type cellEncoder struct {
	known       []float64
	firsts      []bool // which of known are the first of their segment
	whole       []int32
	best, tried []uint32 // differences
}

// append stores which cells have a value, each value's whole number as its
// difference from a guess, and the corrections that make the values exact.
func (e *cellEncoder) append(b []byte, cells []float64, ticks int) []byte {
	present := e.gather(cells, ticks)
	s := chooseScale(e.known)
	e.whole = resized(e.whole, len(e.known))
	var inexact []int32
	var misses []byte
	for i, x := range e.known {
		n, miss := s.split(x)
		e.whole[i] = n
		if miss != 0 {
			inexact, misses = append(inexact, int32(i)), binary.AppendVarint(misses, miss)
		}
	}
	b = append(binary.AppendUvarint(b, s.divisor), byte(s.unit), e.chooseMemory(ticks))
	return appendPacked(appendGaps(appendColumn(appendPacked(b, present), e.best), inexact), misses)
}

// gather sets known and firsts, and returns a bit for each cell that says whether it has a value.
func (e *cellEncoder) gather(cells []float64, ticks int) (present []byte) {
	present = make([]byte, (len(cells)+7)/8)
	known, firsts, n := resized(e.known, len(cells)), resized(e.firsts, len(cells)), 0
	for start := 0; start < len(cells); start += ticks {
		first := true
		for i := uint(start); i < uint(min(start+ticks, len(cells))); i++ {
			if x := cells[i]; !math.IsNaN(x) {
				present[i/8] |= 1 << (i % 8)
				known[n], firsts[n], first = x, first, false
				n++
			}
		}
	}
	e.known, e.firsts = known[:n], firsts[:n]
	return present
}

// chooseMemory lengthens the predictor's memory for as long as that saves bits, and sets best.
func (e *cellEncoder) chooseMemory(ticks int) (memory uint8) {
	least := math.MaxInt
	for m := uint8(0); m <= maxMemory && int(m) < ticks; m++ {
		e.tried = resized(e.tried, len(e.whole))
		size := differences(e.tried, e.whole, e.firsts, m)
		if size >= least {
			break
		}
		memory, least = m, size
		e.best, e.tried = e.tried, e.best
	}
	return memory
}

// differences sets those of whole numbers from a predictor's guesses, and returns the sum of their lengths.
func differences(into []uint32, whole []int32, firsts []bool, memory uint8) (size int) {
	p := predictor{memory: memory}
	for i, n := range whole {
		into[i] = zigzag(n - p.guess())
		size += bits.Len32(into[i])
		p = p.after(n, firsts[i])
	}
	return size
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
		p = p.after(n, i >= nextSegment)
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
