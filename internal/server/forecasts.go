package server

import (
	"github.com/tailback/tailback/internal/query/forecaster"
)

// forecaster returns the one Forecaster of a network, which all routes share. Call it only
// from a networkHandler, and only to make a forecast: from the first call until the network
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
