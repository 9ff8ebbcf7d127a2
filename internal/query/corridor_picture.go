package query

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/corridor"
	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/road"
)

// maxBands bounds the rows of a picture, and so its bytes. It leaves five pixels for each.
const maxBands = 64

// chooseShown decides what the picture is coloured by: what was asked for, or else speed if
// the period can give it, or else the level.
func (c *corridorReader) chooseShown(asked string, times []time.Time) error {
	h := c.history
	speeds := slices.Contains(h.Measures(), road.Speed) || slices.Contains(h.Measures(), road.TravelTime) && c.layout.HasLengths
	c.drawing, c.shown = true, asked
	if asked != "" {
		if absent := absentMeasures(h, []road.Measure{road.Measure(asked)}); absent != nil && asked != showLevel && (asked != string(road.Speed) || !speeds) {
			return param.Errorf("show", "%s", strings.TrimSuffix("this"+strings.TrimPrefix(absent[0], "This"), "."))
		}
		return nil
	}
	c.shown = showLevel
	if !speeds {
		return nil
	}
	// Ticks that have levels only are the oldest, so the first tells whether the period has any.
	for part, err := range h.Series(nil, times[0], times[0]) {
		if err != nil {
			return err
		} else if part.HasValues[0] {
			c.shown = string(road.Speed)
		}
	}
	return nil
}

// draw makes the time-space picture.
func (c *corridorReader) draw(found *CorridorAnswer, kind string, units output.Units) (_ *output.TimeSpace, err error) {
	axis := c.timeline()
	if kind == usualDayPicture {
		axis = c.usualDay()
	}
	p := &output.TimeSpace{
		Title: found.Name + ", " + found.extent(units), Subtitle: axis.subtitle,
		Columns: len(axis.columns), Times: axis.marks, Breaks: axis.breaks, Places: c.places(found),
	}
	var factor float64
	p.Scale, factor = c.scale(units)
	p.Bands = c.bands(axis, factor)
	p.DistanceName, p.Distances = c.distances(units)
	p.CurveName, p.Curves = c.curves(found, axis, kind)
	p.Notes = []string{axis.note, fmt.Sprintf("Readings cover %s of the road in the ticks that were recorded.", coverageText(found.Coverage)), found.caveats}
	if kind == timelinePicture && p.Curves != nil {
		p.Behind, err = c.usualTravelTime(axis)
	}
	return p, err
}

// scale returns the classes of colour, and the factor from a stored value to one in their unit.
func (c *corridorReader) scale(units output.Units) (output.Scale, float64) {
	m := road.Measure(c.shown)
	if c.shown == showLevel {
		m = c.history.Settings().Measure
		if m == road.Speed || m == road.TravelTime {
			return output.Scale{Name: "Free speed lost (%)", Step: 10}, 1
		}
	}
	factor, unit := units.Convert(1, values.Unit(m))
	name := strings.ToUpper(string(m[:1])) + strings.ReplaceAll(string(m[1:]), "-", " ")
	scale := output.Scale{Name: output.Heading(name, unit), LowIsDark: m == road.Speed}
	top := c.highValue()
	if threshold := c.history.Settings().Threshold; m == road.Speed {
		top = 0.92 * max(top, c.freeSpeed()) // so that free flow has one colour
	} else if m == c.history.Settings().Measure && threshold > 0 {
		top = 1.5 * threshold.Float() // congestion starts with the fifth colour, as it does for speed lost
	}
	scale.Step = stepBelow(top * factor / output.ScaleSteps)
	return scale, factor
}

// highValue returns the 85th percentile of the speeds that are drawn, or the 99th of other
// values, from a sample of them. It is 0 if there are none.
func (c *corridorReader) highValue() float64 {
	var sample []float32
	for _, t := range c.tracks {
		for i := 0; i < len(t.drawn); i += len(t.drawn)/500 | 1 {
			if t.drawn[i] >= 0 {
				sample = append(sample, t.drawn[i])
			}
		}
	}
	slices.Sort(sample)
	if len(sample) == 0 {
		return 0
	} else if c.shown == string(road.Speed) {
		return corridor.Percentile(sample, 85)
	}
	return corridor.Percentile(sample, 99)
}

// freeSpeed returns the median free speed of the segments, or 0. With it, a picture of the peak
// alone has the colours of one of the whole day.
func (c *corridorReader) freeSpeed() float64 {
	speeds := []float64{0}
	for j, t := range c.tracks {
		if speed := cmp.Or(c.path.net.FreeSpeeds[t.Segment], 3.6*c.metres(j)/t.free); speed > 0 {
			speeds = append(speeds, speed)
		}
	}
	slices.Sort(speeds)
	return speeds[len(speeds)/2]
}

// stepBelow returns the largest round number that is at most x.
func stepBelow(x float64) float64 {
	if !(x > 0) || math.IsInf(x, 0) {
		return 10
	}
	power := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, factor := range []float64{8, 6, 5, 4, 3, 2.5, 2, 1.5} {
		if factor*power <= x {
			return factor * power
		}
	}
	return power
}

// bands has one for each segment. Of very many, neighbours that are short share one.
func (c *corridorReader) bands(axis timeAxis, factor float64) (bands []output.Band) {
	least := 0.0
	if len(c.tracks) > maxBands {
		least = c.layout.Size() / maxBands
	}
	var sample []float32
	for rest := c.tracks; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Start-rest[0].Start < least && rest[n].Size < least && rest[n].position == rest[0].position+n {
			n++
		}
		band := output.Band{From: rest[0].Start, To: rest[n-1].Start + rest[n-1].Size}
		for _, ticks := range axis.columns {
			sample = sample[:0]
			for _, t := range rest[:n] {
				for _, i := range ticks {
					if t.drawn[i] >= 0 {
						sample = append(sample, t.drawn[i])
					}
				}
			}
			if float64(len(sample)) < axis.leastShare*float64(len(ticks)) {
				sample = sample[:0]
			}
			band.Values = append(band.Values, factor*axis.sumUp(sample))
		}
		bands, rest = append(bands, band), rest[n:]
	}
	return bands
}

func (c *corridorReader) distances(units output.Units) (name string, marks []output.Mark) {
	if !c.layout.HasLengths {
		return "Segments, not to scale", nil
	}
	perKm, unit := units.Convert(1, "km")
	size := c.layout.Size() / 1000 * perKm
	step := output.RoundStep(size / 8)
	for i := 0.0; i*step <= size; i++ {
		marks = append(marks, output.Mark{At: i * step / perKm * 1000, Label: output.Brief(i * step).String()})
	}
	return output.Heading("Distance", unit), marks
}

// places names the cross streets, the last first. Where most segments have none, it adds the
// roads nearby and the ids, by which bottlenecks are then named.
func (c *corridorReader) places(found *CorridorAnswer) (marks []output.Mark) {
	for i, s := range slices.Backward(found.Segments) {
		if s.Cross != "" && !strings.HasPrefix(found.Name, s.Cross) && (len(marks) == 0 || marks[len(marks)-1].Label != s.Cross) {
			marks = append(marks, output.Mark{At: c.tracks[i].Start + c.tracks[i].Size, Label: s.Cross})
		}
	}
	if 3*len(marks) > min(len(c.tracks), maxBands/2) {
		return marks
	}
	for i, t := range slices.Backward(c.tracks) {
		label := found.Segments[i].ID
		if len(c.tracks) <= maxBands {
			if near := naming.NearbyRoad(c.path.net, t.Segment); near != "" {
				label += " near " + near
			}
		}
		marks = append(marks, output.Mark{At: t.Start + t.Size/2, Label: label, Minor: true})
	}
	// Those that name a road come before bare ids.
	slices.SortStableFunc(marks, func(x, y output.Mark) int {
		bare := func(m output.Mark) bool { return m.Minor && !strings.Contains(m.Label, " near ") }
		return compareBools(bare(x), bare(y))
	})
	return marks
}

// curves returns the travel time in each column, in minutes.
func (c *corridorReader) curves(found *CorridorAnswer, axis timeAxis, kind string) (name string, curves []output.Curve) {
	if found.TravelTime.Trips == 0 {
		return "", nil
	}
	usual, high := output.Curve{Name: "as driven"}, output.Curve{Name: "95th percentile"}
	for _, ticks := range axis.columns {
		s := corridor.Summarize(mapSlice(ticks, func(i int) corridor.Trip { return c.follower.Trips[i] }))
		if kind == usualDayPicture {
			usual.Name, s.Mean = "median", s.P50
		}
		if float64(s.Trips) < axis.leastShare*float64(len(ticks)) {
			s = corridor.Summarize(nil)
		}
		usual.Values, high.Values = append(usual.Values, s.Mean/60), append(high.Values, s.P95/60)
	}
	free := output.Curve{Name: "free flow (not known)"}
	if found.FreeFlow != nil {
		free = output.Curve{Name: "free flow", Values: slices.Repeat([]float64{*found.FreeFlow / 60}, len(axis.columns))}
	}
	curves = []output.Curve{usual, free}
	if kind == usualDayPicture {
		curves = append(curves, high)
	}
	return "Travel time (minutes), by the time of setting out", curves
}
