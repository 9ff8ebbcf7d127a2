package output

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Range is a line with a band around it. Each list has a value for each column, or NaN.
type Range struct {
	Name              string
	Middle, Low, High []float64
}

// drawRange draws the range behind the curves, and its line of the legend at the height key.
func (p *TimeSpace) drawRange(b *svg, y func(float64) float64, key float64) {
	r := p.Behind
	var band, middle strings.Builder
	trace := func(path *strings.Builder, command string, values []float64, columns []int) {
		for _, column := range columns {
			fmt.Fprintf(path, "%s%.1f %.1f", command, p.x(float64(column)+0.5), y(values[column]))
			command = " "
		}
	}
	var run []int
	for column := range len(r.Middle) + 1 {
		known := column < len(r.Middle) && !math.IsNaN(r.Middle[column])
		if !known || slices.Contains(p.Breaks, column) {
			trace(&middle, "M", r.Middle, run)
			trace(&band, "M", r.Low, run)
			slices.Reverse(run)
			trace(&band, " ", r.High, run)
			run = run[:0]
		}
		if known {
			run = append(run, column)
		}
	}
	b.printf(`<path fill="#cfe3f3" d="%sM%d %gh24v10h-24"/>`, band.String(), plotRight+9, key-5)
	b.printf(`<path fill="none" stroke="#2b76b0" d="%sM%d %gh24"/>`, middle.String(), plotRight+9, key)
	b.text(plotRight+39, key+4, "", r.Name)
}
