package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/live/broker"
	"github.com/tailback/tailback/internal/live/cluster/group"
	"github.com/tailback/tailback/internal/live/supervise"
	"github.com/tailback/tailback/internal/server"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
)

const usualBrokerListen = "127.0.0.1:9092"

type serveFlags struct {
	live         *liveFlags // with --config, what the networks have in common
	http         *httpFlags
	kafka        *kafkaFlags
	group        *groupFlags
	data, config string
	brokers      []string
	brokerListen string
}

func newServeCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve --data DIR [--network NET] [--feed SOURCE] [--config FILE]",
		Short: "Track the readings topic, publish the results and answer HTTP",
		Long: `Track the topic tailback.<name>.readings into a history, publish each tick's
partitions, and answer HTTP. Run again, it carries on where it stopped.

Without --brokers it runs an embedded Kafka broker, which keeps its topics in
the --data folder. With none of --network, --feed, --config, --brokers and
--broker-listen it only shows the stored history.

With --feed it polls a URL or watches a folder for readings, as "tailback feed"
does. A new history then takes what the flags leave open from the first snapshot,
even its network.

With --config it tracks several networks. Instances that share a --group divide
the networks among themselves, and take over from one that dies.`,
		Example: `  tailback serve --network city --data history
  tailback serve --network city --data history --brokers kafka-1:9092,kafka-2:9092
  tailback serve --feed https://data.example.org/traffic.json --every 1m --data history
  tailback serve --network city-2027 --update-network --data history
  tailback serve --config networks.yaml --data histories --brokers kafka-1:9092 --group trackers
  tailback serve --data history`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd.Context(), cmd.Flags(), newLogger()) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.data, "data", "", "the `folder` of the history")
	flags.StringSliceVar(&f.brokers, "brokers", nil, "Kafka brokers, as `host:port`,... (default: the embedded broker)")
	flags.StringVar(&f.brokerListen, "broker-listen", usualBrokerListen, "the loopback `address` for the embedded broker")
	flags.StringVar(&f.config, "config", "", "a YAML `file` of flags and of several networks, each kept in <data>/<name>")
	f.live, f.http, f.kafka, f.group = addLiveFlags(flags), addHTTPFlags(flags), addKafkaFlags(flags), addGroupFlags(flags)
	return cmd
}

func (f *serveFlags) run(ctx context.Context, flags *pflag.FlagSet, log zerolog.Logger) (err error) {
	networks, err := f.networks(flags, log)
	if err != nil {
		return err
	}
	embedded := flags.Changed("broker-listen")
	if err := f.check(embedded); err != nil {
		return err
	}
	cluster, err := f.kafka.cluster(f.brokers)
	if err != nil {
		return err
	}
	if !embedded && !flags.Changed("network") && f.live.polling.source == "" && f.config == "" && len(f.brokers) == 0 {
		return f.show(ctx, log)
	}
	defer func() { err = errors.Join(err, networks.Close()) }()
	err = networks.Open(f.group.name != "")
	if err == nil && f.group.name == "" {
		err = networks.CanStart()
	}
	if err != nil {
		return err
	}
	return f.track(ctx, networks, cluster, log)
}

// track opens the ports first, so that one which is taken leaves no new history behind.
func (f *serveFlags) track(ctx context.Context, networks supervise.Networks, cluster stream.Cluster, log zerolog.Logger) error {
	web, err := f.http.open(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = web.Close() }()
	embedded := supervise.Embedded{Dir: filepath.Join(f.data, "broker"), TrimByNetwork: f.config != ""}
	if f.config != "" {
		embedded.Dir += ".embedded" // no network's name has a dot
	}
	if len(cluster.Brokers) == 0 {
		embedded.Listener, err = broker.Listen(ctx, f.brokerListen)
		if errors.Is(err, broker.ErrNotLoopback) {
			return usagef("--broker-listen: %w; for other machines, run Kafka and give --brokers", err)
		} else if err != nil {
			return fmt.Errorf("%w; give --brokers to use a Kafka that runs there, or another --broker-listen", err)
		}
		defer func() { _ = embedded.Listener.Close() }()
	}
	h := host{f.http.server(log), web}
	h.SetFeeds(feedMetrics(networks))
	if g := f.group; g.name != "" {
		return networks.RunInGroup(ctx, h, cluster, group.Config{Name: g.name, Timeout: g.timeout, URL: g.advertise, Log: log})
	}
	return networks.RunAlone(ctx, h, cluster, embedded)
}

// networks returns those of --config, whose other keys become flags, or else the
// one that the flags describe.
func (f *serveFlags) networks(flags *pflag.FlagSet, log zerolog.Logger) (networks supervise.Networks, err error) {
	add := func(given *liveFlags, name, dir string, log zerolog.Logger) (err error) {
		n := given.supervised(name, dir, log)
		if given.polling.source != "" && f.data != "" { // check reports the lack of --data
			n.Feed, err = newServedFeed(given, dir, log)
		}
		networks = append(networks, n)
		return err
	}
	if f.config == "" {
		err = cmp.Or(add(f.live, "", f.data, log), f.live.network.checkUpdate())
		return networks, err
	}
	listed, err := configFile(f.config).read(flags)
	for _, n := range listed {
		name := n.tracking.given.Name
		if err := add(n, name, filepath.Join(f.data, name), log.With().Str("network", name).Logger()); err != nil {
			return nil, fmt.Errorf("network %s: %w", name, err)
		}
	}
	return networks, err
}

func (f *serveFlags) check(embedded bool) error {
	switch err := checkBrokers(f.brokers); {
	case err != nil:
		return err
	case f.data == "":
		return usagef("--data is required: the folder that holds the history")
	case embedded && len(f.brokers) > 0:
		return usagef("--broker-listen is for the embedded broker, which does not run with --brokers")
	}
	return cmp.Or(f.live.check(), f.group.check(f.brokers, f.http), f.http.check(), checkHostPort("--broker-listen", f.brokerListen))
}

func checkHostPort(flag, address string) error {
	if _, port, err := net.SplitHostPort(address); err != nil || port == "" {
		return usagef("%s: %q is not host:port", flag, address)
	}
	return nil
}

// show serves a stored history, and changes nothing.
func (f *serveFlags) show(ctx context.Context, log zerolog.Logger) (err error) {
	history, err := store.OpenReadOnly(f.data)
	if errors.Is(err, store.ErrNoHistory) {
		return fmt.Errorf("%w in %s; give --network to start one", store.ErrNoHistory, f.data)
	} else if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, history.Close()) }()
	if err := f.live.tracking.agreeWith(history.Settings(), f.data); err != nil {
		return err
	}
	web, err := f.http.open(ctx)
	if err != nil {
		return err
	}
	log.Info().Str("url", "http://"+web.Addr().String()).Msg("showing the stored history; to track as well, give --network or --brokers")
	httpServer := f.http.server(log)
	httpServer.Add(server.Network{History: history})
	return httpServer.Serve(ctx, web)
}
