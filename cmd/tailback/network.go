package main

import (
	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/input"
	"github.com/tailback/tailback/road"
)

// networkFlags say where the road network is and how to read it.
type networkFlags struct {
	path string
}

func addNetworkFlags(flags *pflag.FlagSet) *networkFlags {
	n := &networkFlags{}
	flags.StringVar(&n.path, "network", "", "the road network: a `folder` with GMNS link.csv and, if known, node.csv")
	return n
}

// read returns the network, or nil if none was given.
func (n *networkFlags) read(log zerolog.Logger) (*road.Network, error) {
	if n.path == "" {
		return nil, nil
	}
	return input.ReadNetwork(n.path, input.NetworkOptions{Notice: func(message string) { log.Warn().Msg(message) }})
}
