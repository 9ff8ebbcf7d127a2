package frame

import (
	"math"
	"time"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// maxForecastJams is as many as the map lists of a tick.
const maxForecastJams = 50

// Forecast is a forecast for one time, in columns with an entry for each segment.
type Forecast struct {
	query.ForecastBasis
	Note     string              `json:"note"`
	Version  int                 `json:"version"` // of the network
	Levels   road.Levels         `json:"level"`
	Speeds   []*float64          `json:"speed"` // km/h; null as a whole if the measure gives none
	Total    int                 `json:"total"` // of the jams expected
	Jams     []query.ExpectedJam `json:"jams"`
	Clearing []query.ClearingJam `json:"clearing"`
}

// NewForecast lays out a forecast of h for drawing.
func NewForecast(h *store.History, scene *query.ForecastScene) Forecast {
	basis, jams, clearing := query.BasisOf(h, scene.Issue), scene.Jams(), scene.Clearing()
	f := Forecast{
		ForecastBasis: basis, Note: basis.Sentence(), Version: scene.Roads.Version, Levels: scene.Forecast.Levels,
		Total: len(jams), Jams: jams[:min(len(jams), maxForecastJams)], Clearing: clearing[:min(len(clearing), maxForecastJams)],
	}
	measure, lengths := h.Settings().Measure, scene.Roads.Network().Lengths
	if measure != road.Speed && measure != road.TravelTime {
		return f
	}
	f.Speeds = make([]*float64, len(f.Levels))
	for s, value := range scene.Forecast.Values {
		if measure == road.Speed {
			f.Speeds[s] = known(value)
		} else if lengths[s] > 0 {
			f.Speeds[s] = known(math.Round(3.6*lengths[s]/value*speedScale) / speedScale)
		}
	}
	return f
}

func known(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}

// SegmentForecast is the forecasts of one segment that are made at one tick.
type SegmentForecast struct {
	Segment string         `json:"segment"`
	Issued  time.Time      `json:"issued"`
	Ticks   []forecastTick `json:"ticks"`
}

type forecastTick struct {
	Time    time.Time      `json:"time"`
	Level   road.Level     `json:"level"`
	Value   *float64       `json:"value"`
	Low     *float64       `json:"low"`
	High    *float64       `json:"high"`
	Typical *query.Typical `json:"typical"`
}

// NewSegmentForecast takes a segment's forecasts from an issue of h.
func NewSegmentForecast(h *store.History, issue forecaster.Issue, s road.Segment) (SegmentForecast, error) {
	net := issue.Roads.Network()
	found := SegmentForecast{net.SegmentIDs[s], issue.Issued.In(h.Zone()), []forecastTick{}}
	typicalAt := query.TypicalOf(h, net, s)
	for _, f := range issue.Forecasts {
		usual, err := typicalAt(f.Time)
		if err != nil {
			return found, err
		}
		found.Ticks = append(found.Ticks, forecastTick{f.Time.In(h.Zone()), f.Levels[s], known(f.Values[s]), known(f.Low[s]), known(f.High[s]), usual})
	}
	return found, nil
}
