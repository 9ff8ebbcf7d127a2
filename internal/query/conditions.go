package query

import (
	"context"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/route"
	routeanswer "github.com/tailback/tailback/internal/route/answer"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
)

// ConditionsAt returns, for routing, the traffic of the latest tick at or before t or, unless ahead is zero,
// what is forecast for so much later. Only then does it call f, for the Forecaster of h.
func ConditionsAt(ctx context.Context, h *store.History, f func() *forecaster.Forecaster, t time.Time, ahead time.Duration) (route.Conditions, error) {
	if ahead > 0 {
		return expectedConditions(ctx, h, f(), t, ahead)
	}
	tick, err := h.At(t)
	return routeanswer.Conditions(h.Settings(), h.Zone(), tick), err
}

// expectedConditions gives each jam the id of the one that it goes on from.
func expectedConditions(ctx context.Context, h *store.History, f *forecaster.Forecaster, t time.Time, ahead time.Duration) (route.Conditions, error) {
	scene, err := ForecastSceneAt(ctx, h, f, t, ahead)
	if err != nil {
		return route.Conditions{}, err
	}
	basis, s := BasisOf(h, scene.Issue), h.Settings()
	c := route.Conditions{Time: basis.Issued, Measure: s.Measure, Threshold: s.Threshold, Levels: scene.Forecast.Levels}
	c.Forecast = &route.Forecast{
		Time: basis.Time, Ahead: basis.Ahead, Method: string(basis.Method),
		Note: "Speeds are those expected at " + output.Time(basis.Time) + ". " + basis.Sentence(),
	}
	for _, jam := range scene.Outlook.Jams {
		if len(jam.From) == 0 {
			c.Forecast.NewJams = append(c.Forecast.NewJams, jam.Segments...)
		} else {
			c.Jams = append(c.Jams, logical.JamState{Jam: logical.Jam{ID: jam.From[0]}, Segments: jam.Segments})
		}
	}
	slices.Sort(c.Forecast.NewJams)
	return c, nil
}
