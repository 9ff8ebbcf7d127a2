package table

import (
	"math"
	"strconv"
)

// Number returns the finite number in a cell, or NaN if it holds anything else.
func Number(cell string) float64 {
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}
