package output

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// letterWidth is about the widest that a label's letters are on average, in pixels.
const letterWidth = 7.4

func (p *TimeSpace) drawDistances(b *svg) {
	for _, m := range p.Distances {
		b.printf(`<path d="M%d %.1fh-4" stroke="#555"/>`, plotLeft, p.y(m.At))
		b.text(plotLeft-7, p.y(m.At)+4, `text-anchor="end"`, m.Label)
	}
	b.text(-float64(p.plotBottom()), 22, `transform="rotate(-90)"`, p.DistanceName)
	if !p.Low { // there is no room beside DistanceName
		b.text(-plotTop-44, 22, `transform="rotate(-90)" text-anchor="end"`, "direction of travel")
	}
	b.printf(`<path d="M18 %dv-34m-4 8l4-8l4 8" fill="none" stroke="#222" stroke-width="1.5"/>`, plotTop+38)
	var taken []float64
	for _, m := range p.Places {
		y := p.y(m.At)
		if slices.ContainsFunc(taken, func(other float64) bool { return math.Abs(other-y) < 12 }) {
			continue
		}
		taken = append(taken, y)
		if m.Minor {
			b.text(plotRight+9, y+4, `font-size="10.5" fill="#555"`, shortened(m.Label, 28))
			continue
		}
		b.printf(`<path d="M%d %.1fh6" stroke="#555"/><path d="M%d %.1fh%d" stroke="#000" stroke-opacity=".18"/>`, plotRight, y, plotLeft, y, plotWidth)
		b.text(plotRight+9, y+4, "", shortened(m.Label, 26))
	}
}

func (p *TimeSpace) drawTimes(b *svg) {
	var taken [][2]float64
	minor := func(m Mark) bool { return m.Minor }
	majorFirst := slices.Concat(slices.DeleteFunc(slices.Clone(p.Times), minor), slices.DeleteFunc(slices.Clone(p.Times), func(m Mark) bool { return !m.Minor }))
	for _, m := range majorFirst {
		x, half := p.x(m.At), float64(utf8.RuneCountInString(m.Label))*letterWidth/2+3
		if slices.ContainsFunc(taken, func(other [2]float64) bool { return x-half < other[1] && x+half > other[0] }) {
			continue
		}
		taken = append(taken, [2]float64{x - half, x + half})
		b.printf(`<path d="M%.1f %dv5" stroke="#555"/>`, x, p.plotBottom())
		if m.Minor {
			b.text(x, float64(p.plotBottom()+18), `text-anchor="middle"`, m.Label)
			continue
		}
		b.printf(`<path d="M%.1f %dv%d" stroke="#000" stroke-opacity=".25"/>`, x, plotTop, p.plotHeight())
		b.text(x, float64(p.plotBottom()+18), `text-anchor="middle" font-weight="bold"`, m.Label)
	}
}

// curveStrokes tell the curves apart without colour.
var curveStrokes = []string{`stroke="#222" stroke-width="1.5"`, `stroke="#666" stroke-dasharray="5 4"`, `stroke="#cf4240" stroke-width="1.5" stroke-dasharray="1.5 2.5"`}

func (p *TimeSpace) drawCurves(b *svg, top float64) {
	highest := 0.0
	all := p.Curves
	if p.Behind != nil {
		all = append(slices.Clone(all), Curve{Values: p.Behind.High})
	}
	for _, c := range all {
		for _, value := range c.Values {
			if value > highest {
				highest = value
			}
		}
	}
	step := RoundStep(highest / 3)
	limit := step * max(math.Ceil(highest/step), 1)
	y := func(value float64) float64 { return top + panelHeight*(1-value/limit) }
	b.text(plotLeft, top-7, "", p.CurveName)
	for i := 0.0; i*step < limit+step/2; i++ {
		b.printf(`<path d="M%d %.1fh%d" stroke="#ddd"/>`, plotLeft, y(i*step), plotWidth)
		b.text(plotLeft-7, y(i*step)+4, `text-anchor="end"`, Brief(i*step).String())
	}
	keyAt := func(i int) float64 { return top + 12 + float64(i)*(lineHeight+2) }
	if p.Behind != nil {
		p.drawRange(b, y, keyAt(len(p.Curves)))
	}
	for i, c := range p.Curves {
		var path strings.Builder
		for column, value := range c.Values {
			if math.IsNaN(value) {
				continue
			}
			starts := column == 0 || math.IsNaN(c.Values[column-1]) || slices.Contains(p.Breaks, column)
			ends := column == len(c.Values)-1 || math.IsNaN(c.Values[column+1]) || slices.Contains(p.Breaks, column+1)
			if starts {
				fmt.Fprintf(&path, "M%.1f %.1f", p.x(float64(column)), y(value))
			} else if value != c.Values[column-1] || ends || value != c.Values[column+1] {
				fmt.Fprintf(&path, " %.1f %.1f", p.x(float64(column)+0.5), y(value))
			}
			if ends {
				fmt.Fprintf(&path, "H%.1f", p.x(float64(column+1)))
			}
		}
		key := keyAt(i)
		b.printf(`<path fill="none" stroke-linejoin="round" %s d="%sM%d %gh24"/>`, curveStrokes[i], path.String(), plotRight+9, key)
		b.text(plotRight+39, key+4, "", c.Name)
	}
}

// RoundStep returns the least of 1, 2 and 5 times a power of ten that is at least x.
func RoundStep(x float64) float64 {
	if !(x > 0) {
		return 1
	}
	power := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}
