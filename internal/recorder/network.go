package recorder

import (
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// ChangeNetwork makes a history carry on under net from its next tick. No Recorder of the
// history may be open.
func ChangeNetwork(h *store.History, net *road.Network) error {
	before, err := Resume(h)
	if err != nil {
		return err
	}
	after, err := before.WithNetwork(net, tracker.ResumeOptions{})
	if err != nil {
		return err
	}
	state, err := after.State()
	if err != nil {
		return err
	}
	return h.ChangeNetwork(net, state)
}
