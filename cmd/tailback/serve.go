package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/api"
	"github.com/tailback/tailback/internal/broker"
	"github.com/tailback/tailback/internal/service"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
)

const usualBrokerListen = "127.0.0.1:9092"

type serveFlags struct {
	network      *networkFlags
	tracking     *trackingFlags
	data         string
	brokers      []string
	brokerListen string
	encoding     string
	grace        time.Duration
	retention    *retention
	http         *httpFlags
}

func newServeCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve --data DIR [--network NET]",
		Short: "Track the readings topic, publish the results and answer HTTP",
		Long: `Track the topic tailback.<name>.readings into a history, publish each tick's
partitions, and answer HTTP. Run again, it carries on where it stopped.

Without --brokers it runs an embedded Kafka broker, which keeps its topics in
the --data folder. With none of --network, --brokers and --broker-listen it only
shows the stored history.`,
		Example: `  tailback serve --network city --data history
  tailback serve --network city --data history --brokers kafka-1:9092,kafka-2:9092
  tailback serve --data history`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			embedded := cmd.Flags().Changed("broker-listen")
			if err := f.check(embedded); err != nil {
				return err
			}
			if embedded || cmd.Flags().Changed("network") || len(f.brokers) > 0 {
				return f.track(cmd.Context(), newLogger())
			}
			return f.show(cmd.Context(), newLogger())
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.data, "data", "", "the `folder` of the history")
	flags.StringSliceVar(&f.brokers, "brokers", nil, "Kafka brokers, as `host:port`,... (default: the embedded broker)")
	flags.StringVar(&f.brokerListen, "broker-listen", usualBrokerListen, "the loopback `address` for the embedded broker")
	flags.StringVar(&f.encoding, "encoding", string(stream.MessagePack), "of published messages: msgpack or json")
	flags.DurationVar(&f.grace, "grace", 10*time.Second, "how long a tick waits for more readings when the feed is quiet")
	f.http = addHTTPFlags(flags)
	f.retention = addRetentionFlag(flags)
	f.network, f.tracking = addNetworkFlags(flags), addTrackingFlags(flags)
	return cmd
}

func (f *serveFlags) check(embedded bool) error {
	for _, address := range f.brokers {
		if err := checkHostPort("--brokers", address); err != nil {
			return err
		}
	}
	if _, err := stream.ParseEncoding(f.encoding); err != nil {
		return usagef("--encoding: %w", err)
	}
	switch {
	case f.data == "":
		return usagef("--data is required: the folder that holds the history")
	case f.grace < time.Millisecond:
		return usagef("--grace: %v is not a positive number of milliseconds", f.grace)
	case embedded && len(f.brokers) > 0:
		return usagef("--broker-listen is for the embedded broker, which does not run with --brokers")
	}
	return cmp.Or(f.http.check(), checkHostPort("--broker-listen", f.brokerListen))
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
	if err := f.tracking.agreeWith(history.Settings(), f.data); err != nil {
		return err
	}
	web, err := f.http.open(ctx)
	if err != nil {
		return err
	}
	log.Info().Str("url", "http://"+web.Addr().String()).Msg("showing the stored history; to track as well, give --network or --brokers")
	server := f.http.server(log)
	server.Add(api.Network{History: history})
	return server.Serve(ctx, web)
}

func (f *serveFlags) track(ctx context.Context, log zerolog.Logger) (err error) {
	target, err := openTarget(f.data, f.network, f.tracking, log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, target.close()) }()
	if target.net == nil {
		return usagef("there is no history in %s yet; give --network to start one", f.data)
	}
	if err := target.settings.Validate(); err != nil {
		return usageError{err}
	}
	if target.settings.Measure == road.Volume {
		log.Warn().Msg("counts cannot tell a jam from an empty road: levels show load, not congestion")
	}
	// A port that is taken must not leave a new history behind.
	web, err := f.http.open(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = web.Close() }()
	var kafka net.Listener
	if len(f.brokers) == 0 {
		if kafka, err = broker.Listen(ctx, f.brokerListen); errors.Is(err, broker.ErrNotLoopback) {
			return usagef("--broker-listen: %w; for other machines, run Kafka and give --brokers", err)
		} else if err != nil {
			return fmt.Errorf("%w; give --brokers to use a Kafka that runs there, or another --broker-listen", err)
		}
		defer func() { _ = kafka.Close() }()
	}
	if target.history == nil {
		if err := target.create(); err != nil {
			return err
		}
	}
	target.history.SetRetention(time.Duration(*f.retention))
	if kafka != nil {
		embedded, err := broker.Start(kafka, filepath.Join(f.data, "broker")) // the history's lock covers it
		if err != nil {
			return err
		}
		defer embedded.Close()
		stopTrimming, err := f.retention.trim(ctx, embedded, filepath.Join(f.data, "broker"), target.history, log)
		if err != nil {
			return err
		}
		defer stopTrimming()
		f.brokers = []string{embedded.Address()}
	}

	log.Info().Str("url", "http://"+web.Addr().String()).Strs("brokers", f.brokers).
		Str("topic", stream.ReadingsTopic(target.settings.Name)).Msg("tracking")
	return serveLive(ctx, web, f.http, service.Config{
		History: target.history, Cluster: stream.Cluster{Brokers: f.brokers}, Encoding: stream.Encoding(f.encoding), Grace: f.grace, Log: log,
	})
}

// serveLive tracks and answers HTTP until ctx ends or either fails.
func serveLive(ctx context.Context, web net.Listener, http *httpFlags, c service.Config) error {
	s := service.New(c)
	server := http.server(c.Log)
	server.Add(api.Network{History: c.History, Post: s.Post, Ready: s.Ready})
	return together(ctx, s.Run, func(ctx context.Context) error { return server.Serve(ctx, web) })
}

// together runs jobs until one returns, then stops the others and waits for them.
func together(ctx context.Context, jobs ...func(context.Context) error) (err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	done := make(chan error)
	for _, job := range jobs {
		go func() { done <- job(ctx) }()
	}
	for range jobs {
		err = errors.Join(err, <-done)
		stop()
	}
	return err
}
