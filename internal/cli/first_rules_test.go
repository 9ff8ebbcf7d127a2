package cli

import (
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// scriptFirstHistory starts a history of speeds, with its network as the first release read it.
//
//	firsthistory DIR NETWORK
func scriptFirstHistory(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: firsthistory DIR NETWORK")
	}
	net, err := network.Read(ts.MkAbs(args[1]), network.Options{FirstRules: true})
	ts.Check(err)
	target := recorder.Target{Dir: ts.MkAbs(args[0]), Network: net, Settings: tracker.Defaults(road.Speed)}
	ts.Check(target.Create())
	ts.Check(target.Close())
}
