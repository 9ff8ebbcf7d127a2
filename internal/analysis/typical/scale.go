package typical

import (
	"sort"

	"github.com/tailback/tailback/road"
)

// A cell of a row is the code of a mean reading, with the bit dipped added if the worst
// reading was far worse than that. Cell 0 is no reading.
const dipped = 128

// scale gives the value that each code stands for.
type scale [dipped]float64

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
	for code := 1; code < len(s); code++ {
		s[code] = knee * (power - 1)
		power = float64(power * ratio)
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
	return byte(1 + sort.Search(len(s)-2, func(i int) bool { return 2*value < s[i+1]+s[i+2] }))
}
