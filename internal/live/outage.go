package live

import (
	"context"
	"time"

	"github.com/rs/zerolog"
)

// outage logs a failure that is being retried: when it starts, each minute that
// it lasts, and when it ends.
type outage struct {
	log    zerolog.Logger
	action string    // what is being tried
	logged time.Time // zero unless there is an outage
}

func (o *outage) note(ctx context.Context, err error) {
	switch {
	case ctx.Err() != nil:
	case err != nil && time.Since(o.logged) >= time.Minute:
		o.logged = time.Now()
		o.log.Warn().Err(err).Msg(o.action + " failed; trying again")
	case err == nil && o.ongoing():
		o.logged = time.Time{}
		o.log.Info().Msg(o.action + " works again")
	}
}

func (o *outage) ongoing() bool { return !o.logged.IsZero() }

// sleep waits for d and reports whether ctx is still live.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
