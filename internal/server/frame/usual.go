package frame

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// A ratio to the usual is packed in thousandths.
const (
	usualScale = 1000
	noReading  = math.MaxUint16
)

// AgainstUsual compares each segment's reading in the tick at t with its typical. The result is
// the ratio to the usual if the reading is worse than usual, so that 0.5 is twice as slow. It is
// 1 for any other reading, 0 if the typical is not known, and NaN without a reading.
func AgainstUsual(h *store.History, t time.Time) ([]float64, error) {
	net, compare := h.RoadsAt(t).Network(), h.TypicalOptions().Comparer()
	moment, err := h.Typical(net, nil).At(t)
	if err != nil {
		return nil, err
	}
	ratios := make([]float64, net.NumSegments())
	for tick, err := range h.ReadingTicks(t, t) {
		if err != nil {
			return nil, err
		}
		for s, value := range tick.Values { // a tick that has levels only has no typical
			switch usual := moment.Of(road.Segment(s)); {
			case math.IsNaN(value):
				ratios[s] = math.NaN()
			case compare.WorseThanUsual(value, usual):
				ratios[s] = max(compare.Ratio(value, usual.Usual), 1.0/usualScale)
			case usual.Known():
				ratios[s] = 1
			}
		}
	}
	return ratios, nil
}

func appendUsual(b []byte, ratios []float64) []byte {
	for _, ratio := range ratios {
		code := uint16(noReading)
		if !math.IsNaN(ratio) {
			code = uint16(math.Round(ratio * usualScale))
		}
		b = binary.LittleEndian.AppendUint16(b, code)
	}
	return b
}
