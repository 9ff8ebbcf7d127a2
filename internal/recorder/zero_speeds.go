package recorder

import (
	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/analysis/values"
)

// WarnOfZeroSpeeds tells of the speeds that Usable left out, if there were any.
func WarnOfZeroSpeeds(log zerolog.Logger, z values.ZeroSpeeds) {
	const remedy = "; a history made with --trust-detectors takes them for a standstill"
	if z.Empty > 0 {
		log.Warn().Int("readings", z.Empty).Msgf("%d speeds of zero are taken as missing, as no vehicle was there to be measured"+remedy, z.Empty)
	}
	if z.Outage > 0 {
		log.Warn().Int("readings", z.Outage).Msgf("%d speeds of zero are taken as missing, as they came across the network at once"+remedy, z.Outage)
	}
}
