package cli

import (
	"errors"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// target is the history that a command is to write to. It may not exist yet:
// making it is a step of its own, so that a command can check its input first.
type target struct {
	dir      string
	net      *road.Network // nil if there is no history and no --network
	settings tracker.Settings
	history  *store.History // nil until it exists
}

// openTarget opens the history in dir and checks the flags against it. If there
// is none, it takes the network and settings from the flags and writes nothing.
func openTarget(dir string, network *networkFlags, tracking *trackingFlags, log zerolog.Logger) (*target, error) {
	t := &target{dir: dir}
	var err error
	switch t.history, err = store.Open(dir); {
	case err == nil:
		err = t.resume(network, tracking, log)
	case errors.Is(err, store.ErrNoHistory):
		err = t.plan(network, tracking, log)
	}
	if err != nil {
		return nil, errors.Join(err, t.close())
	}
	return t, nil
}

func (t *target) resume(network *networkFlags, tracking *trackingFlags, log zerolog.Logger) error {
	t.net, t.settings = t.history.Network(), t.history.Settings()
	if err := tracking.agreeWith(t.settings, t.dir); err != nil {
		return err
	}
	return t.adopt(network, log)
}

// adopt takes the network in the flags, if any, or checks it against the stored one.
func (t *target) adopt(network *networkFlags, log zerolog.Logger) error {
	given, err := network.read(log)
	if given == nil {
		return err
	}
	if t.history == nil {
		t.net = given
		return nil
	}
	return t.history.CheckNetwork(given)
}

func (t *target) plan(network *networkFlags, tracking *trackingFlags, log zerolog.Logger) (err error) {
	if t.settings, err = tracking.over(tracker.Defaults(road.Density)); err != nil {
		return err
	}
	return t.adopt(network, log)
}

func (t *target) create() (err error) {
	t.history, err = store.Create(t.dir, t.net, t.settings)
	return err
}

func (t *target) close() error {
	if t.history == nil {
		return nil
	}
	return t.history.Close()
}
