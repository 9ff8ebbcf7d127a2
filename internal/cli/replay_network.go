package cli

import (
	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/recorder"
)

// updateNetwork stores the network of --update-network. An old command that is run again
// must not take the history back to the network of its day, so done is true, and nothing
// is stored, if the network is an earlier version and the log has no tick to add.
func (r *replayCommand) updateNetwork(log *join.Log, target *recorder.Target) (done bool, err error) {
	if h := target.History; target.Network != h.Network() && h.HadNetwork(target.Network) {
		timing, err := log.Timing()
		if err != nil {
			return false, err
		}
		if _, last, ok := h.Span(); ok && timing.Last.Before(last.Add(target.Settings.Interval)) {
			r.log.Warn().Msg("nothing was changed: --network is an earlier version of the history's network, and the logs have no tick to add")
			return true, nil
		}
	}
	return false, target.Update(r.log)
}
