package supervise

import (
	"bytes"
	"slices"

	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/store"
)

// rememberJoining stores how detectors are to be joined, if that has changed. The live loop,
// the next owner in a group and a rebuild all take it from the history.
func (n *Network) rememberJoining() error {
	inputs, err := remembered.Of(n.target.History)
	if err != nil {
		return err
	}
	before, err := inputs.Encode()
	if err != nil {
		return err
	}
	if n.Remember != nil {
		n.Remember(&inputs)
	}
	notJoining := func(flag string) bool {
		return !slices.Contains([]string{"detectors", "sites", "site-columns", "snap-distance"}, flag)
	}
	if flags := inputs.Describe(notJoining); flags != "" {
		n.Log.Info().Msg("joining detectors with these, which the history remembers: " + flags)
	}
	after, err := inputs.Encode()
	if err != nil || bytes.Equal(before, after) {
		return err
	}
	return n.target.History.Commit(store.Commit{Inputs: after})
}
