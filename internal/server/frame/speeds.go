package frame

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// A speed is packed in hundredths of a km/h, which is fine enough to be rounded again in mph.
const (
	speedScale = 100
	noSpeed    = math.MaxUint16
)

// Speeds returns each segment's speed in km/h, from a tick's values. It is NaN without a reading,
// and for a failed detector. The result is nil if no segment has one. Where a segment has both a
// speed and a travel time, the measure of the levels decides.
func Speeds(net *road.Network, measure road.Measure, tick tracker.Tick, set values.Set) []float64 {
	speeds := make([]float64, net.NumSegments())
	for s := range road.Segment(len(speeds)) {
		speeds[s] = set.Of(road.Speed, s)
		if seconds := set.Of(road.TravelTime, s); seconds > 0 && net.Lengths[s] > 0 && (math.IsNaN(speeds[s]) || measure == road.TravelTime) {
			speeds[s] = 3.6 * net.Lengths[s] / seconds
		}
	}
	for _, f := range tick.Faults {
		speeds[f.Segment] = math.NaN()
	}
	if !slices.ContainsFunc(speeds, fits) {
		return nil
	}
	return speeds
}

// fits is false for NaN, and for a speed that no vehicle has.
func fits(speed float64) bool { return speed >= 0 && speed*speedScale < noSpeed-1 }

func appendSpeeds(b []byte, speeds []float64) []byte {
	for _, speed := range speeds {
		code := uint16(noSpeed)
		if fits(speed) {
			code = uint16(math.Round(speed * speedScale))
		}
		b = binary.LittleEndian.AppendUint16(b, code)
	}
	return b
}
