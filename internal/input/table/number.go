package table

import (
	"math"
	"strconv"
)

// Number returns the finite number in a cell, or NaN if it holds anything else.
func Number(cell string) float64 {
	if x, ok := shortDecimal(cell); ok {
		return x
	}
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

// shortDecimal is the fast path for cells such as 31.5. With so few digits both
// sides of the division are exact, so it rounds just as strconv does.
func shortDecimal(cell string) (float64, bool) {
	if cell == "" || cell == "." || len(cell) > 15 {
		return 0, false
	}
	var digits, scale int64 // scale is 0 until the point
	for i := range len(cell) {
		switch c := cell[i]; {
		case c >= '0' && c <= '9':
			digits, scale = digits*10+int64(c-'0'), scale*10
		case c == '.' && scale == 0:
			scale = 1
		default:
			return 0, false
		}
	}
	return float64(digits) / float64(max(scale, 1)), true
}
