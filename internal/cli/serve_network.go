package cli

import (
	"context"
	"errors"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/live/supervise"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/server"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
)

// liveFlags are the flags of serve that each network has for itself.
type liveFlags struct {
	network            *networkFlags
	tracking           *trackingFlags
	joining            *joinFlags
	reading            *logFlags
	polling            *pollFlags
	encoding           string
	grace              time.Duration
	lateness, maxAhead time.Duration
	retention          *retention
}

func addLiveFlags(flags *pflag.FlagSet) *liveFlags {
	f := &liveFlags{network: addNetworkFlags(flags), tracking: addTrackingFlags(flags), retention: addRetentionFlag(flags)}
	f.network.addUpdateFlag(flags)
	flags.StringVar(&f.encoding, "encoding", string(stream.MessagePack), "of published messages: msgpack or json")
	flags.DurationVar(&f.grace, "grace", 10*time.Second, "how long a tick waits for more readings when the feed is quiet")
	flags.DurationVar(&f.lateness, "lateness", 0, "how much longer a tick waits for senders that report behind the rest (default: 0, or with --feed what polling needs)")
	flags.DurationVar(&f.maxAhead, "max-ahead", 0, "how far ahead of the broker's clock a tick may start (default: one interval)")
	f.joining, f.reading, f.polling = addJoinFlags(flags, zerolog.Nop()), addLogFlags(flags), addPollFlags(flags)
	flags.StringVar(&f.polling.source, "feed", "", "poll this `URL or folder` for snapshots, and track their readings")
	return f
}

func (f *liveFlags) check() error {
	if _, err := stream.ParseEncoding(f.encoding); err != nil {
		return usagef("--encoding: %w", err)
	}
	if f.grace < time.Millisecond {
		return usagef("--grace: %v is not a positive number of milliseconds", f.grace)
	}
	if f.lateness < 0 || f.maxAhead < 0 {
		return usagef("--lateness and --max-ahead must not be negative")
	}
	return nil
}

// supervised returns the network that the flags describe, to be kept in dir.
func (f *liveFlags) supervised(name, dir string, log zerolog.Logger) *supervise.Network {
	var given remembered.Inputs
	return &supervise.Network{
		Name: name, Dir: dir, Encoding: stream.Encoding(f.encoding), Grace: f.grace, Lateness: f.lateness, MaxAhead: f.maxAhead,
		Retention: time.Duration(*f.retention), Log: log,
		Remember: func(in *remembered.Inputs) {
			f.joining.overlay(in, given)
			f.network.remember(in)
		},
		Configure: func(t *recorder.Target) error {
			t.MayUpdate = f.network.update
			if err := f.network.recall(t.History); err != nil {
				return err
			}
			if err := f.tracking.configure(t, f.network, log); err != nil {
				return err
			}
			joining := *f.joining
			joining.log = log
			joining.logFollows = f.polling.source != "" && t.History == nil
			given.SiteColumns = f.network.siteColumns.earlier
			if err := joining.load(&given); err != nil {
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

// retention is how long a history keeps its ticks. Zero is for ever.
type retention time.Duration

func addRetentionFlag(flags *pflag.FlagSet) *retention {
	r := new(retention)
	flags.Var(r, "retention", "delete what is this much older than the last tick, such as 36h or 30d (default: keep all)")
	return r
}

func (r *retention) Type() string { return "duration" }

func (r *retention) String() string {
	if *r == 0 {
		return ""
	}
	return time.Duration(*r).String()
}

// Set refuses less than an hour, since 6m is more likely to mean months.
func (r *retention) Set(text string) error {
	d, err := time.ParseDuration(text)
	if number, ok := strings.CutSuffix(text, "d"); ok {
		var days uint64
		days, err = strconv.ParseUint(number, 10, 16)
		d = time.Duration(days) * 24 * time.Hour
	}
	if err != nil || d != 0 && d < time.Hour {
		return errors.New("give an hour or more, in hours or whole days, such as 36h or 30d; or 0 to keep all")
	}
	*r = retention(d)
	return nil
}
