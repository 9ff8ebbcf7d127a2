package server

import (
	"cmp"
	"context"
	"time"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/forecaster"
)

// forecaster returns the one Forecaster of a network, which all routes share. Call it only
// while among its users, as a networkHandler is, and only to make a forecast: from the first call until the network
// is removed, each model is trained in the background when it is due.
func (s *Server) forecaster(n *hosted) *forecaster.Forecaster {
	n.startTraining.Do(func() {
		n.users.Go(func() {
			n.forecasts.KeepTrained(n.ctx, func(err error) {
				s.log.Warn().Err(err).Str("network", n.History.Settings().Name).Msg("could not train the model for forecasts; will try again")
			})
		})
	})
	return n.forecasts
}

// Forecast looks ahead from the latest tick at or before a time, for a network on this instance.
// It uses the same models as the routes.
func (s *Server) Forecast(ctx context.Context, name string, at time.Time, ahead time.Duration) (*query.ForecastScene, error) {
	n, _, err := s.useNetwork(name)
	if n == nil {
		return nil, cmp.Or(err, error(errRemoved))
	}
	defer n.users.Done()
	return query.ForecastSceneAt(ctx, n.History, s.forecaster(n), at, ahead)
}
