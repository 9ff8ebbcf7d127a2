package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/live/broker"
	"github.com/tailback/tailback/internal/live/supervise"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

type demo struct {
	http         *httpFlags
	listenGiven  bool // if not, any free port will do when the usual one is taken
	brokerListen string
	speed        float64
	ticks        int
	pastDays     int

	city      *fixtures.City
	settings  tracker.Settings
	cluster   stream.Cluster
	forecasts *demoForecasts
}

func newDemoCommand() *cobra.Command {
	var d demo
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Track a generated city live, through the embedded broker",
		Long: `Track a day in a generated city, from the build-up of the morning peak.

It first tracks a few earlier weekdays, to learn what is typical. Then readings
go through the embedded Kafka broker to the tracker, and each line that is printed
comes from its partitions or events topic, or from a forecast. Early in the peak a
main road is blocked, for the tracker to find. HTTP answers meanwhile.
The demo runs until it is interrupted, and leaves no files.`,
		Example: `  tailback demo
  tailback demo --speed 600 --ticks 120`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			d.listenGiven = cmd.Flags().Changed("listen")
			return d.run(cmd.Context(), cmd.OutOrStdout())
		},
	}
	flags := cmd.Flags()
	d.http = addHTTPFlags(flags)
	flags.StringVar(&d.brokerListen, "broker-listen", "", "the loopback `address` for the broker (default: "+usualBrokerListen+", or a free port)")
	flags.Float64Var(&d.speed, "speed", 120, "how many times faster than life the city runs")
	flags.IntVar(&d.ticks, "ticks", 0, "exit after this many ticks (default: run a day, then keep serving)")
	flags.IntVar(&d.pastDays, "past-days", typical.MinDays, "first track this many earlier `weekdays`; incidents need 3, and a trained forecast 1")
	return cmd
}

func (d *demo) run(ctx context.Context, out io.Writer) (err error) {
	if !(d.speed >= 0.001) || d.ticks < 0 {
		return usagef("--speed must be at least 0.001, and --ticks must not be negative")
	}
	if d.pastDays < 0 || d.pastDays > maxPastDays {
		return usagef("--past-days must be from 0 to %d", maxPastDays)
	}
	if err := d.http.check(); err != nil {
		return err
	}
	web, err := d.http.open(ctx)
	if err != nil && !d.listenGiven {
		d.http.listen = "127.0.0.1:0"
		web, err = d.http.open(ctx)
	}
	if err != nil {
		return err
	}
	defer func() { _ = web.Close() }()
	kafka, err := d.listenForBroker(ctx)
	if err != nil {
		return err
	}
	embedded, err := broker.Start(kafka, "")
	if err != nil {
		return err
	}
	defer embedded.Close()

	d.city, d.settings = demoCity(), tracker.Defaults(road.Density)
	d.settings.Shape = tracker.Compact
	d.cluster = stream.Cluster{Brokers: []string{embedded.Address()}}
	if err := d.cluster.EnsureTopics(ctx, d.settings.Name); err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "tailback-demo-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	history, err := store.Create(dir, d.city.Network, d.settings)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, history.Close()) }()
	_ = os.RemoveAll(dir) // where an open file can be removed, not even a kill leaves it behind

	fmt.Fprintf(os.Stderr, `The map is at http://%[2]s/

Tracking a generated city of %[1]d segments. Ctrl-C stops it. Meanwhile, try:
  tailback query incidents --server http://%[2]s
  tailback query forecast --server http://%[2]s
  tailback query partitions --server http://%[2]s
  tailback watch partitions --brokers %[3]s

The city is divided into %[4]d districts of like congestion, called partitions. Each minute gets a line:
  the time, the number of road segments that moved to another partition, and each partition as
  id:density, in vehicles per km and lane. A * marks a congested one, from %[5]v.
An indented line says that a jam has started, split, merged or ended. INCIDENT marks a slowdown
far outside the typical, and FORECAST looks half an hour ahead.

`, d.city.Network.NumSegments(), web.Addr(), embedded.Address(), d.settings.K, d.settings.Threshold)
	if err := d.trackPast(ctx, history); err != nil {
		return unlessStopped(ctx, err)
	}
	log, topics := newLogger().Level(zerolog.WarnLevel), live.NewKafka(d.cluster, d.settings.Name)
	defer topics.Close()
	loop := live.New(live.Config{History: history, Source: topics, Sink: topics, Grace: 2 * time.Second, Log: log})
	h := host{d.http.server(log), web}
	h.Add(history, loop, topics)
	d.forecasts = newDemoForecasts(h.Server, d.settings.Name)
	return supervise.Together(ctx, d.feed, loop.Run, h.Serve, d.forecasts.run, func(ctx context.Context) error { return d.show(ctx, out) })
}

// listenForBroker listens on the given address, or else on the usual one or any
// that is free.
func (d *demo) listenForBroker(ctx context.Context) (net.Listener, error) {
	given := d.brokerListen
	if given == "" {
		if l, err := broker.Listen(ctx, usualBrokerListen); err == nil {
			return l, nil
		}
		given = "127.0.0.1:0"
	}
	if err := checkHostPort("--broker-listen", given); err != nil {
		return nil, err
	}
	l, err := broker.Listen(ctx, given)
	if errors.Is(err, broker.ErrNotLoopback) {
		return nil, usagef("--broker-listen: the demo's broker listens on loopback only")
	}
	return l, err
}

// feed sends the city's readings, and returns when ctx ends.
func (d *demo) feed(ctx context.Context) error {
	day := generatedDay{city: d.city, start: generatedMonday, ticks: max(generatedTicks, d.ticks), speed: d.speed, allMeasures: true}
	if err := day.send(ctx, d.cluster, d.settings.Name); err != nil {
		return unlessStopped(ctx, err)
	}
	<-ctx.Done()
	return nil
}

func unlessStopped(ctx context.Context, err error) error {
	if ctx.Err() == nil {
		return err
	}
	return nil
}

// show prints a line for each tick and each event of a jam or an incident, as any
// subscriber could, and each forecast when it is ready.
func (d *demo) show(ctx context.Context, out io.Writer) error {
	events := demoEvents{consumer: stream.NewConsumer(d.cluster, stream.EventsTopic(d.settings.Name))}
	defer events.consumer.Close()
	var membership stream.Membership
	before, shown := map[string]string{}, 0
	for m, err := range stream.Subscribe(ctx, d.cluster, stream.PartitionsTopic(d.settings.Name), true) {
		if err != nil {
			return err
		}
		var part stream.Partitions
		if err := stream.Unmarshal(m.Value, &part); err != nil {
			return err
		}
		tick, err := membership.Add(part)
		if err != nil {
			return err
		} else if tick == nil {
			continue
		}
		moved := 0
		for segment, label := range membership.All() {
			if old, ok := before[segment]; ok && old != label {
				moved++
			}
			before[segment] = label
		}
		if _, err := fmt.Fprintln(out, demoLine(tick, moved, isTerminal(os.Stdout) && os.Getenv("NO_COLOR") == "")); err != nil {
			return err
		}
		if err := events.print(ctx, out, tick.Time); err != nil {
			return unlessStopped(ctx, err)
		}
		if err := d.forecasts.print(out, tick.Time); err != nil {
			return err
		}
		shown++
		if shown == d.ticks {
			break
		}
	}
	return nil
}

// demoEvents reads the events topic in step with the partitions topic.
type demoEvents struct {
	consumer *stream.Consumer
	offset   int64
}

// print prints the events of jams and incidents up to a tick. They are published before its
// partitions, so it need not wait.
func (d *demoEvents) print(ctx context.Context, out io.Writer, upTo time.Time) error {
	for {
		batch, err := d.consumer.Fetch(ctx, 0, d.offset)
		if err != nil {
			return err
		}
		for _, m := range batch.Messages {
			var e stream.Event
			if err := stream.Unmarshal(m.Value, &e); err != nil || e.Time.After(upTo) {
				return err
			}
			d.offset = m.Offset + 1
			if e.Jam == nil && e.Incident == nil {
				continue
			}
			if _, err := fmt.Fprintln(out, "      "+describeEvent(e)); err != nil {
				return err
			}
		}
		d.offset = batch.Next
		if d.offset >= batch.End {
			return nil
		}
	}
}

func demoLine(tick *stream.Partitions, moved int, colour bool) string {
	var line strings.Builder
	fmt.Fprintf(&line, "%s %4d moved ", tick.Time.Format("15:04"), moved)
	for _, p := range tick.Partitions {
		cell := fmt.Sprintf("%d:?", p.ID)
		if p.Level != nil {
			cell = fmt.Sprintf("%d:%.0f", p.ID, *p.Level)
		}
		switch {
		case p.Congested && colour:
			fmt.Fprintf(&line, "\x1b[1;31m%6s*\x1b[0m", cell)
		case p.Congested:
			fmt.Fprintf(&line, "%6s*", cell)
		default:
			fmt.Fprintf(&line, "%6s ", cell)
		}
	}
	return strings.TrimRight(line.String(), " ")
}
