package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// dayChart is one segment's readings through some hours, in front of its typical.
type dayChart struct {
	Caption, Top           string
	Range, Usual, Readings string // SVG paths
	Labels                 []label
}

// point is one tick of a dayChart, in the report's units. A figure that is not known is NaN.
type point struct {
	time                    time.Time
	value, usual, low, high float64
}

const (
	maxChartSpan = 25 * time.Hour // the longest day
	maxPoints    = 2 * chartWidth // of more ticks, only some are drawn
)

// chartAgainstTypical draws a segment from one time to another, which subject names. It returns
// nil if the segment has no reading then, or no typical.
func (f *findings) chartAgainstTypical(h *store.History, id string, from, to time.Time, subject string) (*dayChart, error) {
	if to.Sub(from) > maxChartSpan {
		to = from.Add(maxChartSpan)
	}
	points, err := f.readPoints(h, id, from, to)
	if err != nil || len(points) < 2 || !slices.ContainsFunc(points, func(p point) bool { return !math.IsNaN(p.value + p.usual) }) {
		return nil, err
	}
	m := f.settings.Measure
	name := capital(strings.ReplaceAll(string(m), "-", " "))
	if unit := f.unit(values.Unit(m)); unit != "" {
		name += " in " + unit
	}
	c := drawPoints(points, 2*f.settings.Interval)
	c.Caption = name + " " + subject + ". The dashed line is the typical of like days, and the band is its range."
	return c, nil
}

// readPoints leaves out the readings of a detector that had failed.
func (f *findings) readPoints(h *store.History, id string, from, to time.Time) (points []point, err error) {
	m, countPeriod := f.settings.Measure, cmp.Or(f.settings.CountPeriod, f.settings.Interval)
	perUnit, _ := f.units.Convert(1, values.Unit(m))
	for part, err := range h.Series([]string{id}, from, to) {
		if err != nil {
			return nil, err
		}
		series, net := part.Segments[0], part.Roads.Network()
		if series == nil {
			continue
		}
		shown := func(stored func(road.Measure) float64) float64 {
			return perUnit * values.Shown(m, stored, countPeriod, net.Lanes[series.Segment])
		}
		reader := h.Typical(net, []road.Segment{series.Segment})
		for i, t := range part.Times {
			moment, err := reader.At(t)
			if err != nil {
				return nil, err
			}
			p := typicalPoint(t.In(h.Zone()), moment.Of(0), func(x float64) float64 { return shown(func(road.Measure) float64 { return x }) })
			if !series.Faults[i].Failed() {
				p.value = shown(func(m road.Measure) float64 { return values.Set(series.Values).Of(m, road.Segment(i)) })
			}
			points = append(points, p)
		}
	}
	return points, nil
}

func typicalPoint(t time.Time, r typical.Range, shown func(float64) float64) point {
	return point{t, math.NaN(), shown(r.Usual), shown(r.Low), shown(r.High)}
}

// drawPoints breaks a line where a figure is not known, or ticks are at least gap apart.
func drawPoints(points []point, gap time.Duration) *dayChart {
	first, span, top := points[0].time, points[len(points)-1].time.Sub(points[0].time), 0.0
	for _, p := range points {
		for _, value := range []float64{p.value, p.high} {
			if value > top {
				top = roundUp(value)
			}
		}
	}
	top = cmp.Or(top, 1)
	x := func(t time.Time) float64 { return chartLeft + chartWidth*float64(t.Sub(first))/float64(span) }
	place := func(p point, value float64) string {
		return fmt.Sprintf("%.1f %.1f", x(p.time), chartTop+chartHeight*(1-value/top))
	}
	c, every := &dayChart{Top: number(top)}, len(points)/maxPoints+1
	for _, run := range runs(points, gap, every, func(p point) float64 { return p.value }) {
		c.Readings += line("M", run, func(p point) string { return place(p, p.value) }) + "h0" // so that a lone reading is a dot
	}
	for _, run := range runs(points, gap, every, func(p point) float64 { return p.usual }) {
		c.Usual += line("M", run, func(p point) string { return place(p, p.usual) })
		c.Range += line("M", run, func(p point) string { return place(p, p.high) })
		slices.Reverse(run)
		c.Range += line("L", run, func(p point) string { return place(p, p.low) }) + "Z"
	}
	hours := int(span/(9*time.Hour)) + 1
	hour := first.Add(-time.Duration(first.Minute())*time.Minute - time.Duration(first.Second())*time.Second)
	for t := hour; t.Sub(first) <= span; t = t.Add(time.Hour) {
		if !t.Before(first) && t.Hour()%hours == 0 {
			c.Labels = append(c.Labels, label{int(x(t)), chartTop + chartHeight + 14, t.Format("15:04")})
		}
	}
	return c
}

// runs returns the unbroken parts of a line, each with one in every so many of its points.
func runs(points []point, gap time.Duration, every int, of func(point) float64) (all [][]point) {
	length := 0
	for i, p := range points {
		if math.IsNaN(of(p)) || i > 0 && p.time.Sub(points[i-1].time) >= gap {
			length = 0
		}
		if math.IsNaN(of(p)) {
			continue
		}
		if length == 0 {
			all = append(all, nil)
		}
		if length%every == 0 {
			all[len(all)-1] = append(all[len(all)-1], p)
		}
		length++
	}
	return all
}

// line writes an SVG path that starts with a command.
func line(command string, points []point, place func(point) string) string {
	places := make([]string, len(points))
	for i, p := range points {
		places[i] = place(p)
	}
	return command + strings.Join(places, "L")
}
