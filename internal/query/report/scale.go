package report

import (
	"fmt"
	"math"

	"github.com/tailback/tailback/internal/analysis/overview"
	"github.com/tailback/tailback/road"
)

// scale divides a figure into classes, whose colours the style sheet has. They run from
// light to dark, so they keep their order in black and white.
type scale struct {
	prefix string    // of the CSS classes
	breaks []float64 // the lower ends of all classes but the first
	of     func(overview.Sum) float64
	unit   string
}

// The CSS classes of what has no place on a scale.
const (
	unmeasuredClass = "none"
	suspectClass    = "suspect"
)

// scaleFor shows congestion in per cent, with the same breaks in every report so that two can be
// compared. Where nothing counts as congested, it shows mean levels in even steps up to the highest of sums.
func (f *findings) scaleFor(sums []overview.Sum) scale {
	if f.judgesCongestion() {
		return scale{"c", []float64{2, 5, 10, 20, 40}, func(s overview.Sum) float64 { return 100 * s.Congested() }, "%"}
	}
	highest := 0.0
	for _, s := range sums {
		if s.Level() > highest {
			highest = s.Level()
		}
	}
	step := roundUp(highest / 6)
	return scale{"v", []float64{step, 2 * step, 3 * step, 4 * step, 5 * step}, overview.Sum.Level, ""}
}

// roundUp returns the next round number for an axis or a legend.
func roundUp(x float64) float64 {
	if x <= 0 {
		return 1
	}
	power := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, digit := range []float64{1, 1.5, 2, 3, 4, 5, 6, 8} {
		if digit*power >= x {
			return digit * power
		}
	}
	return 10 * power
}

func (s scale) class(sum overview.Sum) string {
	x, i := s.of(sum), 0
	if math.IsNaN(x) {
		return unmeasuredClass
	}
	for i < len(s.breaks) && x >= s.breaks[i] {
		i++
	}
	return fmt.Sprint(s.prefix, i)
}

// key is one entry of a legend.
type key struct{ Class, Text string }

func (s scale) legend() []key {
	keys := []key{{s.prefix + "0", "under " + number(s.breaks[0]) + s.unit}}
	for i, low := range s.breaks {
		text := number(low) + s.unit + " or more"
		if i+1 < len(s.breaks) {
			text = number(low) + "–" + number(s.breaks[i+1]) + s.unit
		}
		keys = append(keys, key{fmt.Sprint(s.prefix, i+1), text})
	}
	return keys
}

// levelName names a level where nothing counts as congested.
func (f *findings) levelName() string {
	if f.settings.Measure == road.Volume {
		return "vehicles per hour"
	}
	return "level"
}
