package store

import (
	"encoding/binary"
	"math/bits"

	"github.com/tailback/tailback/road"
)

// appendLevels stores one tick's levels, which need no other tick to be read.
// They are divided by their common unit, since most detectors report whole
// numbers. They are stored as steps from the known level before if that looks
// smaller, as when the network's order follows its roads. Zero means unknown.
func appendLevels(b []byte, levels road.Levels) []byte {
	unit := commonUnit(levels)
	plain, steps := make([]uint32, len(levels)), make([]uint32, len(levels))
	var previous uint32
	var saving int
	for s, l := range levels {
		if l.Known() {
			x := uint32(l) / unit
			plain[s], steps[s], previous = x+1, zigzag(int32(x-previous))+1, x
			saving += bits.Len32(plain[s]) - bits.Len32(steps[s]) - 1 // steps spread over more sizes
		}
	}
	b = binary.AppendUvarint(b, uint64(unit))
	if saving > 0 {
		return appendColumn(append(b, 1), steps)
	}
	return appendColumn(append(b, 0), plain)
}

func readLevels(d *decoder) road.Levels {
	unit, stepped := road.Level(d.Uint()), d.Uint()
	d.Require(stepped <= 1)
	levels := readColumn[road.Level](d, nil)
	var previous road.Level
	for s, code := range levels {
		switch {
		case code == 0:
			levels[s] = road.Unknown
		case stepped == 1:
			previous += road.Level(unzigzag(uint32(code) - 1))
			levels[s] = previous * unit
		default:
			levels[s] = (code - 1) * unit
		}
	}
	return levels
}

// commonUnit returns the greatest common divisor of the known levels, or 1.
func commonUnit(levels road.Levels) uint32 {
	var unit road.Level
	for _, l := range levels {
		for l > 0 {
			unit, l = l, unit%l
		}
		if unit == 1 {
			break
		}
	}
	return uint32(max(unit, 1))
}
