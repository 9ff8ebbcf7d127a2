package query

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/road"
)

// usualTravelTime returns the minutes that the corridor usually takes in each column, as the sum
// of its segments' typical times. It is nil if none is known, as for measures that give no time.
func (c *corridorReader) usualTravelTime(axis timeAxis) (*output.Range, error) {
	measure := c.history.Settings().Measure
	if measure != road.Speed && measure != road.TravelTime {
		return nil, nil
	}
	reader, usual := c.history.Typical(c.path.net, c.path.segments), &output.Range{Name: "usual, with range"}
	var seconds [3][]float64
	for i := range seconds {
		seconds[i] = slices.Repeat([]float64{math.NaN()}, len(c.layout.Stretches))
	}
	for _, ticks := range axis.columns {
		var sums [3]float64
		for _, tick := range ticks {
			moment, err := reader.At(c.ticks[tick].Time)
			if err != nil {
				return nil, err
			}
			for j, t := range c.tracks {
				r := moment.Of(road.Segment(j))
				own := [3]float64{r.Usual, r.Low, r.High}
				if measure == road.Speed {
					atOneKmh := 3.6 * c.metres(j)
					own = [3]float64{atOneKmh / r.Usual, atOneKmh / r.High, atOneKmh / r.Low}
				}
				for i := range seconds {
					seconds[i][t.position] = own[i]
				}
			}
			for i := range sums {
				sums[i] += c.layout.Sum(seconds[i]) / 60
			}
		}
		n := float64(len(ticks))
		if n == 0 || math.IsInf(sums[2], 0) { // a usual standstill has no time to draw
			n = math.NaN()
		}
		usual.Middle, usual.Low, usual.High = append(usual.Middle, sums[0]/n), append(usual.Low, sums[1]/n), append(usual.High, sums[2]/n)
	}
	if !slices.ContainsFunc(usual.Middle, func(minutes float64) bool { return minutes > 0 }) {
		return nil, nil
	}
	return usual, nil
}
