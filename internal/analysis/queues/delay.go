package queues

import (
	"math"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
)

// Traffic is what was measured in one tick.
type Traffic struct {
	Values    values.Set
	Counts    float64                    // the count periods in a tick
	FreeSpeed func(road.Segment) float64 // in km/h; 0 if not known
	Failed    func(road.Segment) bool    // its detector
}

// Delay returns the vehicle-hours that the traffic on some segments lost in the tick, against free
// speed. It is NaN unless a segment has a length, a free speed, and readings of volume and
// of speed or travel time.
func Delay(net *road.Network, segments []road.Segment, t Traffic) float64 {
	total := math.NaN()
	for _, s := range segments {
		km, speed := net.Lengths[s]/1000, t.Values.Of(road.Speed, s)
		if math.IsNaN(speed) {
			speed = km * 3600 / t.Values.Of(road.TravelTime, s)
		}
		vehicles, free := t.Values.Of(road.Volume, s)*t.Counts, t.FreeSpeed(s)
		if !(km > 0 && speed > 0 && free > 0 && vehicles >= 0) || t.Failed(s) {
			continue
		}
		if math.IsNaN(total) {
			total = 0
		}
		total += float64(vehicles * km * max(0, 1/speed-1/free))
	}
	return total
}
