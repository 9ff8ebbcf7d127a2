package query

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
)

// Forecast asks what traffic is expected to be like a little later.
var Forecast = &Question{
	Name:  "forecast",
	Route: "forecast",
	Short: "Forecast each segment, and the jams, up to an hour ahead",
	Long: `Forecast traffic from the last tick or from --at, using nothing later than that tick.
A table shows the jams expected, and the segments that change most. Other formats have
every segment, with a range from low to high that should hold 80% of outcomes.

The first forecast may take some seconds, to learn from the history.`,
	Example: `  tailback query forecast --server http://127.0.0.1:8080 --ahead 15m
  tailback query forecast --data history --at 2026-03-02T07:30 --ahead 1h --format csv`,
	newRequest: func(string) request { return new(forecastRequest) },
}

// defaultAhead is the middle of the times that can be forecast.
const defaultAhead = 30 * time.Minute

type forecastRequest struct {
	at    string
	ahead time.Duration
	top   int
}

func (r *forecastRequest) parameters() param.List {
	return param.List{
		TimeParameter(&r.at, "at", "forecast from the latest tick at or before this `time`"),
		AheadParameter(&r.ahead, "how far ahead to look, a `duration` from 5m to 60m (default: 30m, or the nearest tick)"),
		param.Count(&r.top, "top", maxTop, "list this many `jams`, and this many of the segments that change most"),
	}
}

// AheadParameter declares ahead, a time to forecast. The history's Forecaster checks it further.
func AheadParameter(ahead *time.Duration, usage string) param.Parameter {
	return param.Parameter{Name: "ahead", Usage: usage, Set: func(text string) (err error) {
		if *ahead, err = time.ParseDuration(text); err != nil || *ahead <= 0 {
			return param.Errorf("ahead", "%q is not a time ahead; write it as 30m or 1h", text)
		}
		return nil
	}}
}

// ForecastAnswer is the JSON of a forecast.
type ForecastAnswer struct {
	About
	ForecastBasis
	Unit     string            `json:"unit"`     // of each value
	Total    int               `json:"total"`    // of the jams expected, including those that top left out
	Jams     []ExpectedJam     `json:"jams"`     // longest first
	Clearing []ClearingJam     `json:"clearing"` // longest first
	Segments []SegmentForecast `json:"segments"`
}

func (r *forecastRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	at, err := Moment(h, r.at)
	if err != nil {
		return err
	}
	f := a.forecaster()
	scene, err := ForecastSceneAt(ctx, h, f, at, cmp.Or(r.ahead, DefaultAhead(f)))
	if err != nil {
		return err
	}
	a.net = scene.Roads.Network()
	found := ForecastAnswer{ForecastBasis: BasisOf(h, scene.Issue), Unit: values.Unit(a.Measure)}
	a.noteWithoutThreshold("jams")
	a.addNote("%s", found.Sentence())
	found.Jams, found.Clearing = scene.Jams(), scene.Clearing()
	found.Segments = scene.segments(h, found.Jams)
	a.noteMissingForecasts(found.Segments)
	found.Total = len(found.Jams)
	changes := countChanges(found.Jams)
	found.Jams = found.Jams[:a.listed(r.top, found.Total, "jams expected")]
	if r.top > 0 {
		found.Segments = mostChanged(found.Segments, r.top)
	}
	found.About = a.About
	a.json = found
	a.layOutForecast(found, changes, r.top)
	return nil
}

// DefaultAhead is how far to forecast if a request does not say.
func DefaultAhead(f *forecaster.Forecaster) time.Duration {
	return nearestHorizon(f.Horizons(), defaultAhead)
}

// nearestHorizon returns the first of the horizons that are closest to want, or want if there are none.
func nearestHorizon(horizons []time.Duration, want time.Duration) time.Duration {
	if len(horizons) == 0 {
		return want
	}
	return slices.MinFunc(horizons, func(a, b time.Duration) int { return int((a - want).Abs().Seconds() - (b - want).Abs().Seconds()) })
}

// ForecastBasis says what a forecast is of, and what it was made from.
type ForecastBasis struct {
	Issued time.Time         `json:"issued"`
	Time   time.Time         `json:"time"`
	Ahead  float64           `json:"ahead_minutes"`
	Method forecaster.Method `json:"method"`
	Learnt struct {
		From  time.Time `json:"from"`
		To    time.Time `json:"to"`
		Ticks int       `json:"ticks"`
	} `json:"history"`
}

// BasisOf describes the last forecast of an issue.
func BasisOf(h *store.History, issue forecaster.Issue) ForecastBasis {
	f := issue.Forecasts[len(issue.Forecasts)-1]
	b := ForecastBasis{Issued: issue.Issued.In(h.Zone()), Time: f.Time.In(h.Zone()), Ahead: f.Ahead.Minutes(), Method: issue.Method}
	b.Learnt.From, b.Learnt.To, b.Learnt.Ticks = issue.Learnt.From.In(h.Zone()), issue.Learnt.To.In(h.Zone()), issue.Learnt.Ticks
	return b
}

// Sentence says that something is a forecast, by which method, and from how much history.
func (b ForecastBasis) Sentence() string {
	if b.Method == forecaster.LastReading {
		return "This forecast only repeats each segment's last reading, because there is too little history to train a model; its range comes from the last " + counted(b.Learnt.Ticks, "tick") + "."
	}
	return fmt.Sprintf("This is a forecast, by a model trained on %s of this history, from %s to %s.", counted(b.Learnt.Ticks, "tick"),
		b.Learnt.From.Format(time.DateOnly), b.Learnt.To.Format(time.DateOnly))
}
