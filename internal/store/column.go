package store

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/tailback/tailback/internal/analysis/idtable"
)

// word is any of the dense ids, or a level.
type word interface{ ~int32 | ~uint32 }

// appendColumn stores a list of 32-bit numbers, in the smaller of two forms.
func appendColumn[T word](b []byte, column []T) []byte {
	if len(column) > maxShort {
		return appendLong(append(b, longForm), column)
	}
	order := bestOrder(column)
	start := len(b)
	b = appendShort(binary.AppendUvarint(b, uint64(len(column)*orders+order)), column, order)
	if len(b)-start >= minLong {
		if long := appendLong([]byte{longForm}, column); len(long) < len(b)-start {
			return append(b[:start], long...)
		}
	}
	return b
}

// readColumn decodes a column, into buffer if that has room.
func readColumn[T word](d *decoder, buffer []T) []T {
	form := d.Uint()
	if form == longForm {
		return readLong(d, buffer)
	}
	count := form / orders
	if !d.Require(count <= maxShort) {
		return nil
	}
	return readShort(d, slices.Grow(buffer[:0], int(count))[:count], int(form%orders))
}

const (
	longForm = 1         // no short form starts so, for an empty column has order 0
	minLong  = minPacked // the long form is not tried if the short takes fewer bytes
)

// In the long form, each number is split into a symbol, which holds its size
// and top three bits and compresses well, and its low bits, which are noise and
// are stored as they are. Numbers below 8 are all symbol.
const (
	topBits   = 3
	perOctave = 1 << (topBits - 1)
	symbols   = (32-topBits)*perOctave + 1<<topBits
)

func appendLong[T word](b []byte, column []T) []byte {
	heads := make([]byte, len(column))
	tails := make([]byte, 0, len(column))
	var held uint64
	var count int
	for i, x := range column {
		low := max(bits.Len32(uint32(x))-topBits, 0)
		heads[i] = byte(low*perOctave) + byte(uint32(x)>>low)
		held |= uint64(uint32(x)&(1<<low-1)) << count
		count += low
		if count >= 32 {
			tails = binary.LittleEndian.AppendUint32(tails, uint32(held))
			held, count = held>>32, count-32
		}
	}
	for ; count > 0; count -= 8 {
		tails, held = append(tails, byte(held)), held>>8
	}
	return appendField(appendPacked(b, heads), tails)
}

func readLong[T word](d *decoder, buffer []T) []T {
	heads, tails := d.packed(), d.field()
	column := slices.Grow(buffer[:0], len(heads))[:len(heads)]
	var at uint
	var highest byte
	for i, head := range heads {
		highest = max(highest, head)
		low := uint(max(head/perOctave, 1)-1) & 31
		column[i] = T(uint32(uint(head)-low*perOctave)<<low | uint32(window(tails, at/8)>>(at%8))&(1<<low-1))
		at += low
	}
	if !d.Require(highest < symbols && (at+7)/8 == uint(len(tails))) {
		return nil
	}
	return column
}

// window returns the eight bytes from an offset, with zeros past the end.
func window(b []byte, offset uint) (x uint64) {
	if offset+8 <= uint(len(b)) {
		return binary.LittleEndian.Uint64(b[offset:])
	}
	for i := offset; i < uint(len(b)); i++ {
		x |= uint64(b[i]) << (8 * (i - offset))
	}
	return x
}

// appendSteps stores the difference of each number from the one before.
func appendSteps[T word](b []byte, column []T) []byte {
	steps := make([]uint32, len(column))
	var previous T
	for i, x := range column {
		steps[i], previous = zigzag(int32(x-previous)), x
	}
	return appendColumn(b, steps)
}

func readSteps[T word](d *decoder, buffer []T) []T {
	column := readColumn(d, buffer)
	var previous T
	for i, step := range column {
		previous += T(unzigzag(uint32(step)))
		column[i] = previous
	}
	return column
}

func zigzag(x int32) uint32   { return uint32(x<<1 ^ x>>31) }
func unzigzag(x uint32) int32 { return int32(x>>1) ^ -int32(x&1) }

// appendGaps stores rising numbers as how many each one skips.
func appendGaps[T word](b []byte, column []T) []byte {
	gaps := make([]T, len(column))
	var next T
	for i, x := range column {
		gaps[i], next = x-next, x+1
	}
	return appendColumn(b, gaps)
}

func readGaps[T word](d *decoder, buffer []T) []T {
	column := readColumn(d, buffer)
	var next T
	for i := range column {
		column[i] += next
		next = column[i] + 1
	}
	return column
}

// appendLabels stores ids that recur close together, as how far back each last
// came. Only the first use of an id, marked by 0, spells it out.
func appendLabels[T word](b []byte, column []T) []byte {
	distances := make([]uint32, len(column))
	var firsts []T
	next := idtable.New(min(len(column), 255)) // the position after each id's last use
	for i, x := range column {
		if after := next.Swap(uint32(x), uint32(i+1)); after > 0 {
			distances[i] = uint32(i+1) - after
		} else {
			firsts = append(firsts, x)
		}
	}
	return appendSteps(appendColumn(b, distances), firsts)
}

func readLabels[T word](d *decoder, buffer []T) []T {
	column, firsts := readColumn(d, buffer), readSteps[T](d, nil)
	for i, distance := range column {
		switch back := int(uint32(distance)); {
		case back > 0 && back <= i:
			column[i] = column[i-back]
		case d.Require(back == 0 && len(firsts) > 0):
			column[i], firsts = firsts[0], firsts[1:]
		default:
			return nil
		}
	}
	d.Require(len(firsts) == 0)
	return column
}
