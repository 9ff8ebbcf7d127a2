package typical

import (
	"math"

	"github.com/tailback/tailback/road"
)

// A cell of a row is the code of a mean reading, with the bit dipped added if the worst
// reading was far worse than that. Cell 0 is no reading.
const dipped = 128

const signBit = 1 << 31 // of a float32; -0 has it

// scale converts between values and codes.
type scale struct {
	values [dipped]float64
	least  [dipped]uint32               // the bits of the least float32 that has each code
	guess  [1 << (31 - guessShift)]byte // the least code, by the high bits of a float32
}

// guessShift leaves six bits of a float32's fraction, which is nearly always enough to tell its code.
const guessShift = 17

// newScale returns codes that are evenly spaced near 0, and a fixed ratio apart well above
// the knee. It only multiplies, so that every machine has the same codes.
func newScale(m road.Measure, threshold road.Level) *scale {
	var knee, ratio float64
	switch m {
	case road.Speed: // up to 200 km/h
		knee, ratio = 100, 1.0088
	case road.TravelTime: // up to 2 hours
		knee, ratio = 20, 1.048
	case road.Volume: // up to 17,000 vehicles
		knee, ratio = 20, 1.055
	default: // up to 20 times the threshold
		knee, ratio = levelSize(threshold)/4, 1.036
	}
	var s scale
	power := 1.0
	for code := 1; code < dipped; code++ {
		s.values[code] = float64(knee * (power - 1))
		s.least[code] = math.Float32bits(float32((s.values[code-1] + s.values[code]) / 2))
		power = float64(power * ratio)
	}
	s.guess[0] = 1
	for i := 1; i < len(s.guess); i++ {
		s.guess[i] = s.codeFrom(s.guess[i-1], uint32(i)<<guessShift)
	}
	return &s
}

// levelSize returns the size of a congested level, for the measures that are levels as they stand.
func levelSize(threshold road.Level) float64 {
	if threshold <= 0 {
		threshold = road.Index.Threshold()
	}
	return threshold.Float()
}

// code returns the code that is nearest to a value.
func (s *scale) code(value float64) byte {
	bits := math.Float32bits(float32(value)) &^ signBit
	return s.codeFrom(s.guess[bits>>guessShift], bits)
}

// codeFrom returns the code of a float32, given one that is not too high.
func (s *scale) codeFrom(code byte, bits uint32) byte {
	for code < dipped-1 && bits >= s.least[code+1] {
		code++
	}
	return code
}

// Means returns the mean reading that each cell of a Row stands for, or NaN for no reading.
func (o Options) Means() (means [256]float64) {
	s := newScale(o.Measure, o.Threshold)
	for cell := range means {
		means[cell] = s.values[cell&^dipped]
	}
	means[0] = math.NaN()
	return means
}
