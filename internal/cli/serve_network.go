package cli

import (
	"context"
	"errors"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/server"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
)

// liveFlags are the flags of serve that each network has for itself.
type liveFlags struct {
	network   *networkFlags
	tracking  *trackingFlags
	encoding  string
	grace     time.Duration
	retention *retention
}

func addLiveFlags(flags *pflag.FlagSet) *liveFlags {
	f := &liveFlags{network: addNetworkFlags(flags), tracking: addTrackingFlags(flags), retention: addRetentionFlag(flags)}
	flags.StringVar(&f.encoding, "encoding", string(stream.MessagePack), "of published messages: msgpack or json")
	flags.DurationVar(&f.grace, "grace", 10*time.Second, "how long a tick waits for more readings when the feed is quiet")
	return f
}

func (f *liveFlags) check() error {
	if _, err := stream.ParseEncoding(f.encoding); err != nil {
		return usagef("--encoding: %w", err)
	}
	if f.grace < time.Millisecond {
		return usagef("--grace: %v is not a positive number of milliseconds", f.grace)
	}
	return nil
}

// liveNetwork is a network that serve is to track.
type liveNetwork struct {
	*liveFlags
	dir    string
	name   string // with no --config, it is known only after open
	log    zerolog.Logger
	target *target // nil unless open
}

// open checks the flags against the stored history, if any, and writes nothing.
func (n *liveNetwork) open() (err error) {
	if n.target, err = openTarget(n.dir, n.network, n.tracking, n.log); err != nil {
		return err
	}
	n.name = n.target.settings.Name
	if err := n.target.settings.Validate(); err != nil {
		return errors.Join(usageError{err}, n.close())
	}
	return nil
}

// canStart returns an error if there is neither a history nor a network for one.
func (n *liveNetwork) canStart() error {
	if n.target.net == nil {
		return usagef("there is no history in %s yet; give --network to start one", n.dir)
	}
	return nil
}

// create makes the history unless it exists.
func (n *liveNetwork) create() error {
	if err := n.canStart(); err != nil || n.target.history != nil {
		return err
	}
	return n.target.create()
}

func (n *liveNetwork) close() (err error) {
	if n.target != nil {
		err, n.target = n.target.close(), nil
	}
	return err
}

// track tracks the open history, and answers for it, until ctx ends or it fails.
// It calls answering once the server has the network.
func (n *liveNetwork) track(ctx context.Context, cluster stream.Cluster, httpServer *server.Server, answering func()) error {
	history := n.target.history
	if history.Settings().Measure == road.Volume {
		n.log.Warn().Msg("counts cannot tell a jam from an empty road: levels show load, not congestion")
	}
	history.SetRetention(time.Duration(*n.retention))
	s := live.New(live.Config{History: history, Cluster: cluster, Encoding: stream.Encoding(n.encoding), Grace: n.grace, Log: n.log})
	httpServer.Add(server.Network{History: history, Post: s.Post, Ready: s.Ready, Stats: s.Stats})
	defer httpServer.Remove(n.name)
	answering()
	return s.Run(ctx)
}
