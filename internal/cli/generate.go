package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

type generateCommand struct {
	day              generatedDay
	segments         int
	seed             uint64
	start, out, name string
	overwrite        bool
	brokers          []string
	kafka            *kafkaFlags
}

func newGenerateCommand() *cobra.Command {
	var g generateCommand
	cmd := &cobra.Command{
		Use:   "generate (--out DIR | --brokers ADDRESSES)",
		Short: "Write a generated city and its traffic, or send the traffic to Kafka",
		Long: `Generate a city and its densities, a tick a minute. The same --segments and
--seed always give the same city; by default it is the demo's.

With --out it writes the network as GMNS in DIR/network, and the readings in
DIR/readings.csv. With --brokers it sends the readings to the readings topic.`,
		Example: `  tailback generate --out city
  tailback replay city/readings.csv --network city/network --data history

  # Feed a running "tailback serve --network city/network"
  tailback generate --brokers 127.0.0.1:9092 --speed 60`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return g.run(cmd.Context()) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&g.out, "out", "", "the `folder` to write into")
	flags.BoolVar(&g.overwrite, "overwrite", false, "with --out, replace a network and readings that are there")
	flags.IntVar(&g.segments, "segments", generatedSegments, "about how many road segments the city has")
	flags.Uint64Var(&g.seed, "seed", 1, "which city of that size")
	flags.StringVar(&g.start, "start", generatedMonday.Format(time.RFC3339), "the `time` of the first tick")
	flags.IntVar(&g.day.ticks, "ticks", generatedTicks, "how many minutes of readings")
	flags.BoolVar(&g.day.allMeasures, "all-measures", false, "give speeds and volumes too; readings.csv is then a long table")
	flags.StringSliceVar(&g.brokers, "brokers", nil, "send the readings to these Kafka `addresses`")
	flags.StringVar(&g.name, "name", "default", "with --brokers, the name of the network")
	flags.Float64Var(&g.day.speed, "speed", 0, "with --brokers, send this many `times` faster than life (default: as fast as it can)")
	g.kafka = addKafkaFlags(flags)
	return cmd
}

func (g *generateCommand) check() error {
	settings := tracker.Defaults(road.Density)
	settings.Name = g.name
	switch err := settings.Validate(); {
	case err != nil:
		return usageError{err}
	case (g.out == "") == (len(g.brokers) == 0):
		return usagef("give either --out DIR to write files, or --brokers to send the readings to Kafka")
	case g.segments < 200 || g.segments > 10_000_000:
		return usagef("--segments must be from 200 to 10000000")
	case g.day.ticks < 0:
		return usagef("--ticks must not be negative")
	case !(g.day.speed >= 0) || math.IsInf(g.day.speed, 0):
		return usagef("--speed must be a number above 0; leave it out to send as fast as possible")
	case g.day.speed > 0 && g.out != "":
		return usagef("--speed goes with --brokers")
	}
	return checkBrokers(g.brokers)
}

func (g *generateCommand) run(ctx context.Context) error {
	if err := g.check(); err != nil {
		return err
	}
	cluster, err := g.kafka.cluster(g.brokers)
	if err != nil {
		return err
	}
	if g.day.start, err = time.Parse(time.RFC3339, g.start); err != nil {
		return usagef("--start: %q is not a time such as %s", g.start, generatedMonday.Format(time.RFC3339))
	}
	g.day.city = fixtures.NewCity(g.segments, g.seed)
	done := "sent the readings of a generated city to network " + g.name
	if g.out != "" {
		done, err = "wrote a generated city in "+g.out, g.write()
	} else {
		err = g.day.send(ctx, cluster, g.name)
	}
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted")
	} else if err != nil {
		return err
	}
	log := newLogger()
	log.Info().Int("segments", g.day.city.Network.NumSegments()).Int("ticks", g.day.ticks).Msg(done)
	return nil
}

func (g *generateCommand) write() error {
	network, readings := filepath.Join(g.out, "network"), filepath.Join(g.out, "readings.csv")
	for _, path := range []string{network, readings} {
		if _, err := os.Lstat(path); err == nil && !g.overwrite {
			return fmt.Errorf("%s exists; choose another --out, or give --overwrite", path)
		}
	}
	if err := g.day.city.WriteNetwork(network); err != nil {
		return err
	}
	return g.day.write(readings)
}
