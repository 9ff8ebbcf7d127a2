// Package knob reads a weight from the environment while the weights are being chosen.
package knob

import (
	"os"
	"strconv"
)

// Get returns the weight.
func Get(name string, value float64) float64 {
	if x, err := strconv.ParseFloat(os.Getenv("KNOB_"+name), 64); err == nil {
		return x
	}
	return value
}
