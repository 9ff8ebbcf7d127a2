package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/live/feed"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// feedCommand holds the flags of feed.
type feedCommand struct {
	replayCommand
	polling *pollFlags
	state   string
}

func newFeedCommand() *cobra.Command {
	f := &feedCommand{replayCommand: replayCommand{log: newLogger()}}
	cmd := &cobra.Command{
		Use:   "feed SOURCE --brokers ADDRESSES",
		Short: "Poll a URL or watch a folder, and send the new readings to Kafka",
		Long: `Feed polls a URL or watches a folder, reads each snapshot as "tailback replay"
reads a log, and sends the readings that are new to the readings topic. It joins
them to segments if it has --network, and otherwise sends the log's own ids.

It reports a snapshot that it cannot use, and goes on. Run again, it carries on
where it stopped. "tailback serve --feed" does the same and tracks too.`,
		Example: `  tailback feed https://data.example.org/traffic.json --every 1m --brokers kafka:9092
  tailback feed incoming --network city --timezone Europe/Dublin --brokers kafka:9092`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringSliceVar(&f.brokers, "brokers", nil, "send the readings to these Kafka `addresses`")
	f.polling = addPollFlags(flags)
	flags.StringVar(&f.state, "state", "", "the `file` that keeps how far the feed has come (default: one for this source, in the user's configuration folder)")
	f.network, f.joining, f.reading = addNetworkFlags(flags), addJoinFlags(flags, f.log), addLogFlags(flags)
	tracking := pflag.NewFlagSet("", pflag.ContinueOnError)
	f.tracking = addTrackingFlags(tracking)
	for _, name := range []string{"name", "measure", "timezone", "count-period"} { // the others are the tracker's to choose
		flags.AddFlag(tracking.Lookup(name))
	}
	f.kafka = addKafkaFlags(flags)
	return cmd
}

func (f *feedCommand) run(ctx context.Context, source string) error {
	if len(f.brokers) == 0 {
		return usagef(`--brokers is required; to track the feed in this process, use "tailback serve --feed"`)
	}
	if err := checkBrokers(f.brokers); err != nil {
		return err
	}
	cluster, err := f.kafka.cluster(f.brokers)
	if err != nil {
		return err
	}
	f.polling.source = source
	config, name, err := f.polling.config(f.log)
	if err != nil {
		return err
	}
	settings, err := f.tracking.over(tracker.Defaults(road.Density))
	if err != nil {
		return err
	}
	if config.StatePath, err = f.statePath(settings.Name); err != nil {
		return err
	}
	read, err := f.reader(settings)
	if err != nil {
		return err
	}
	poller, err := feed.NewPoller(config, false)
	if err != nil {
		return err
	}
	f.log.Info().Str("source", name).Stringer("every", config.Every).Str("state", config.StatePath).Msg("polling")
	err = poller.Run(ctx, read, feed.ToKafka(cluster, settings.Name))
	outcomes, sent, leftOut := config.Counts.Totals()
	f.log.Info().Interface("snapshots", outcomes).Int("readings", sent).Int("left_out", leftOut).Msg("stopped polling")
	return err
}

// statePath returns --state, or else a file of its own for each source and network. That
// does not depend on the working folder or the brokers, which may change between runs.
func (f *feedCommand) statePath(network string) (string, error) {
	path := f.state
	if path == "" {
		dir, err := os.UserConfigDir()
		if err != nil {
			return "", usagef("give --state FILE: %w", err)
		}
		source := f.polling.source
		if !f.polling.isURL() {
			source, _ = filepath.Abs(source) // the folder has been found
		}
		path = filepath.Join(dir, "tailback", fmt.Sprintf("feed-%s-%s.json", network, shortHash(source)))
	}
	return path, f.polling.checkOutside("--state", path)
}

// reader returns how snapshots are read. The first one settles the measure and the period of volumes.
func (f *feedCommand) reader(settings tracker.Settings) (feed.Reader, error) {
	net, after, err := f.networkToSend()
	if err != nil {
		return nil, err
	}
	// A network that waits for the first snapshot is checked now.
	if _, err := after.read(zerolog.Nop()); err != nil && !errors.Is(err, sites.ErrNoID) {
		return nil, err
	}
	r, settled := newSnapshotReader(f.replayCommand, f.polling.every), false
	prepare := func(log *logs.Log) (out []replay.Outgoing, err error) {
		if !settled {
			if err := r.see(log, after); err != nil {
				return nil, err
			}
		}
		if net == nil {
			if net, err = after.read(f.log); err != nil {
				return nil, err
			}
		}
		joined, err := r.join(log, net, settings.Measure)
		if err != nil {
			return nil, err
		}
		if volumes := log.Of(road.Volume); volumes != nil {
			if settings.CountPeriod, err = r.countPeriod(volumes, settings.CountPeriod); err != nil {
				return nil, err
			}
			if volumes.Hourly {
				volumes.Recount(time.Hour, settings.CountPeriod)
			}
		}
		out = outgoing(log, joined)
		r.noteLeftOut(out)
		return out, nil
	}
	settings.Interval = f.polling.every
	return func(ctx context.Context, content feed.Content) (*logs.Log, []replay.Outgoing, error) {
		r.reading.network = net
		log, err := r.read(ctx, content, &settings, settled)
		if err != nil {
			return nil, nil, err
		}
		out, err := prepare(log)
		if err != nil {
			log.Close()
			return nil, nil, err
		}
		settled = true
		return log, out, nil
	}, nil
}
