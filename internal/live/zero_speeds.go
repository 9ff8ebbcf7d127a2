package live

import (
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/recorder"
)

// zeroSpeedNotices is the least time between two notices. Streets are empty all night, and
// a notice for every tick would bury the others.
const zeroSpeedNotices = time.Hour

// zeroSpeeds gathers the speeds of zero that were left out since the last notice. It
// belongs to the goroutine that commits.
type zeroSpeeds struct {
	untold values.ZeroSpeeds
	toldAt time.Time
}

func (z *zeroSpeeds) add(log zerolog.Logger, more values.ZeroSpeeds) {
	z.untold.Add(more)
	if z.untold.Total() > 0 && time.Since(z.toldAt) >= zeroSpeedNotices {
		recorder.WarnOfZeroSpeeds(log, z.untold)
		*z = zeroSpeeds{toldAt: time.Now()}
	}
}
