package cli

import (
	"context"
	"net"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/live/supervise"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/server"
	"github.com/tailback/tailback/internal/store"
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

// supervised returns the network that the flags describe, to be kept in dir.
func (f *liveFlags) supervised(name, dir string, log zerolog.Logger) *supervise.Network {
	return &supervise.Network{
		Name: name, Dir: dir, Encoding: stream.Encoding(f.encoding), Grace: f.grace, Retention: time.Duration(*f.retention), Log: log,
		Configure: func(t *recorder.Target) error {
			if err := f.tracking.configure(t, f.network, log); err != nil {
				return err
			}
			return asUsage(t.Settings.Validate())
		},
	}
}

// host lets an HTTP server answer for supervised networks.
type host struct {
	*server.Server
	listener net.Listener
}

func (h host) Serve(ctx context.Context) error { return h.Server.Serve(ctx, h.listener) }
func (h host) URL() string                     { return "http://" + h.listener.Addr().String() }

func (h host) Add(history *store.History, loop *live.Loop, topics *live.Kafka) {
	h.Server.Add(server.Live(history, loop, topics.Post))
}
