package recorder

import (
	"errors"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Target is a history that is to be written to. It may not exist yet: making it, and
// changing its network, are steps of their own, so that a command can check its input first.
type Target struct {
	Dir      string
	Network  *road.Network // of the next tick; nil if there is no history and none was given
	Settings tracker.Settings
	History  *store.History // nil until it exists

	// Holidays, unless empty, are to replace those of an existing history that are still to come.
	Holidays string
	// MayUpdate lets SetNetwork accept a network that differs from the stored one.
	MayUpdate bool
	// InGroup says that other instances write to the history too. One of them may have
	// updated it, so SetNetwork takes an earlier version of the network to mean the latest.
	InGroup bool

	update   *netdiff.Diff // that Update is to store, or nil
	outdated bool          // SetNetwork was given an earlier version, and kept the latest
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

// Use makes an open history the target, and forgets the network that was set. It does
// nothing with nil.
func (t *Target) Use(h *store.History) {
	if h != nil {
		t.History, t.Network, t.Settings, t.update, t.outdated = h, h.Network(), h.Settings(), nil, false
	}
}

// Has reports whether SetNetwork would take net for that of the history, which must exist.
func (t *Target) Has(net *road.Network) bool {
	return t.History.CheckNetwork(net) == nil || t.InGroup && t.History.HadNetwork(net)
}

// SetNetwork chooses the network of a new history, or checks it against the stored
// one. It writes nothing, and does nothing with nil.
func (t *Target) SetNetwork(net *road.Network) error {
	if net == nil {
		return nil
	}
	if t.History == nil {
		t.Network = net
		return nil
	}
	switch refusal := t.History.CheckNetwork(net); {
	case refusal == nil:
		return nil
	case t.InGroup && t.History.HadNetwork(net):
		t.outdated = true
		return nil
	case !t.MayUpdate:
		return refusal
	}
	diff := netdiff.Compare(t.History.Network(), net)
	if err := checkRelated(diff, t.Dir); err != nil {
		return err
	}
	t.Network, t.update = net, diff
	return nil
}

// Create makes the history, unless it exists.
func (t *Target) Create() (err error) {
	if t.History == nil {
		t.History, err = store.Create(t.Dir, t.Network, t.Settings)
	}
	return err
}

// Update stores the holidays, and the network that SetNetwork accepted, if they differ
// from the history's, and logs how.
func (t *Target) Update(log zerolog.Logger) error {
	if err := t.updateHolidays(log); err != nil {
		return err
	}
	if t.outdated {
		log.Warn().Msg("--network is an earlier version of the history's network; carrying on with the latest. Give this instance the latest too")
	}
	if t.update == nil {
		return nil
	}
	if err := ChangeNetwork(t.History, t.Network); err != nil {
		return err
	}
	reportUpdate(log, t.update)
	t.update = nil
	return nil
}

// Close closes the history, if it exists.
func (t *Target) Close() error {
	if t.History == nil {
		return nil
	}
	return t.History.Close()
}
