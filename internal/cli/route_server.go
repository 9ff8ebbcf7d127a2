package cli

import (
	"net/url"
	"os"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/route"
)

// wantsServer reports whether a route is to come from --server. TAILBACK_SERVER counts only if
// there is no other source, and a typed --server overrules the others' variables.
func (r *routingFlags) wantsServer(s *historySource) (bool, error) {
	serverTyped := s.server != "" && s.server != os.Getenv("TAILBACK_SERVER")
	otherTyped := r.data != os.Getenv("TAILBACK_DATA") || r.network.path != os.Getenv("TAILBACK_NETWORK")
	if serverTyped && otherTyped {
		return false, usagef("--server has its own history and network; leave out --data and --network")
	}
	return serverTyped || s.server != "" && r.data == "" && r.network.path == "", nil
}

// askServer prints the route that a server finds.
func (r *routingFlags) askServer(cmd *cobra.Command, s *historySource) error {
	if err := r.checkRequest(); err != nil {
		return err
	}
	if route.Method(r.method) != route.Exact {
		return usagef("--method: a server routes only by the exact method")
	}
	values := url.Values{"from": r.from, "to": r.to, "avoid": r.avoid, "format": {r.format}, "units": {r.units.String()}, "radius": {cmd.Flag("radius").Value.String()}}
	if r.at != "" {
		values.Set("at", r.at)
	}
	if r.ahead > 0 {
		values.Set("ahead", r.ahead.String())
	}
	_, note, err := s.askServer(cmd.Context(), cmd.OutOrStdout(), []string{"route"}, values)
	if note != "" && output.Format(r.format) == output.CSV {
		log := newLogger()
		log.Info().Msg(note)
	}
	return asFlagError(err)
}
