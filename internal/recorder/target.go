package recorder

import (
	"errors"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Target is a history that is to be written to. It may not exist yet: making it
// is a step of its own, so that a command can check its input first.
type Target struct {
	Dir      string
	Network  *road.Network // nil if there is no history and none was given
	Settings tracker.Settings
	History  *store.History // nil until it exists
}

// OpenTarget opens the history in dir, if there is one, and writes nothing.
func OpenTarget(dir string) (*Target, error) {
	h, err := store.Open(dir)
	if err != nil && !errors.Is(err, store.ErrNoHistory) {
		return nil, err
	}
	t := &Target{Dir: dir}
	t.Use(h)
	return t, nil
}

// Use makes an open history the target. It does nothing with nil.
func (t *Target) Use(h *store.History) {
	if h != nil {
		t.History, t.Network, t.Settings = h, h.Network(), h.Settings()
	}
}

// SetNetwork chooses the network of a new history, or checks it against the stored
// one. It does nothing with nil.
func (t *Target) SetNetwork(net *road.Network) error {
	switch {
	case net == nil:
	case t.History != nil:
		return t.History.CheckNetwork(net)
	default:
		t.Network = net
	}
	return nil
}

// Create makes the history, unless it exists.
func (t *Target) Create() (err error) {
	if t.History == nil {
		t.History, err = store.Create(t.Dir, t.Network, t.Settings)
	}
	return err
}

// Close closes the history, if it exists.
func (t *Target) Close() error {
	if t.History == nil {
		return nil
	}
	return t.History.Close()
}
