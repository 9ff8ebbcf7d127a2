package forecaster

import (
	"time"

	"github.com/tailback/tailback/internal/analysis/forecast"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Method names how a forecast was made.
type Method string

// The methods.
const (
	// LastReading is used until the history holds a whole day, and then wherever it has not yet
	// seen the time of day on a like day, as on its first day off.
	LastReading Method = "last-reading"
	// Model is a model trained on the history. A segment that had no reading when it was
	// trained gets its last reading.
	Model Method = "model"
)

// Issue is the forecasts that are made at one tick. The caller owns it.
type Issue struct {
	Issued    time.Time    // the tick
	Roads     *store.Roads // the tick's network, by whose segments the forecasts are
	Method    Method
	Learnt    Learnt
	Forecasts []Forecast // one for each horizon, in the order asked for
}

// Learnt is the ticks that a model was trained on or, for LastReading, the recent ticks.
type Learnt struct {
	From, To time.Time
	Ticks    int
}

// Forecast is what is expected of every segment at one time.
//
// Values are of the history's measure, in the unit that users see (values.Unit), to two
// decimals. Low to High should hold 80% of outcomes. All three are NaN where there is no
// forecast. They are NaN too, though the level is known, if the issuing tick has only the
// levels of speeds or travel times, and the network gives no free speed.
type Forecast struct {
	Ahead             time.Duration
	Time              time.Time   // Issued + Ahead
	Levels            road.Levels // Unknown where there is no forecast
	Values, Low, High []float64
}

// Has reports whether there is a forecast for a segment.
func (f *Forecast) Has(s road.Segment) bool { return f.Levels[s].Known() }

// convert makes a Forecast, but for its times, of each segment's range and free reading.
func convert(q forecast.Quantity, ranges []forecast.Range, free []float64) Forecast {
	n := len(ranges)
	f := Forecast{Levels: make(road.Levels, n), Values: make([]float64, n), Low: make([]float64, n), High: make([]float64, n)}
	for s, r := range ranges {
		o := q.Outcome(road.Segment(s), r, free[s])
		f.Levels[s], f.Values[s], f.Low[s], f.High[s] = o.Level, o.Value, o.Low, o.High
	}
	return f
}
