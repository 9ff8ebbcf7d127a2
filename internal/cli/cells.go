package cli

import (
	"net/url"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/cells/zoning"
	"github.com/tailback/tailback/internal/output"
)

func newCellsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cells --network PATH",
		Short: "Cut a road network into cells with few roads between them",
		Long: `Cut a road network into nested, connected cells with few roads between them.

  inertial  bisects by maximum flow, with a level for each --max-size
  rp1, rp2  grow one level of cells, within --max-size and --min-density
  louvain   finds communities, and its own levels and sizes

The CSV is node,level1[,level2...], finest first. A summary of each level goes to stderr.`,
		Example: `  tailback cells --network city > cells.csv
  tailback cells --network city.osm.pbf --max-size 500,5000 --format geojson > cells.geojson
  tailback cells --network city --method rp2 --max-size 50 --min-density 0.1`,
		Args: cobra.NoArgs,
	}
	flags := cmd.Flags()
	network := addNetworkFlags(flags)
	flags.String("method", string(zoning.Inertial), "the `method`: inertial, rp1, rp2 or louvain")
	flags.String("max-size", "", "the most `nodes` in a cell, for each level, rising (default "+zoning.InertialSizes+"; for rp1 and rp2, "+zoning.RPSize+")")
	flags.String("min-density", "", "for rp1 and rp2, the `density` below which a cell stops growing (default "+zoning.RPDensity+")")
	flags.String("format", string(output.CSV), "the `format`: csv, json, geojson, or table for the summary alone")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return asFlagError(runCells(cmd, network)) }
	return cmd
}

func runCells(cmd *cobra.Command, network *networkFlags) error {
	values := url.Values{"format": {string(output.CSV)}}
	cmd.Flags().Visit(func(f *pflag.Flag) { values.Set(f.Name, f.Value.String()) })
	options, format, err := zoning.Parse(values)
	if err != nil {
		return err
	}
	if network.path == "" {
		return usagef("give --network, the road network to cut")
	}
	log := newLogger()
	net, err := network.read(log)
	if err != nil {
		return err
	}
	if err := zoning.CheckFormat(net, format); err != nil {
		return err
	}
	var z *zoning.Zoning
	err = untilCancelled(cmd.Context(), func() (err error) {
		z, err = zoning.Cut(net, options)
		return err
	})
	if err != nil {
		return err
	}
	if format != output.Table {
		logLevels(log, z.Levels, len(net.Passages) > 0)
	}
	return z.Write(cmd.OutOrStdout(), format)
}

func logLevels(log zerolog.Logger, levels []cells.Summary, hasPassages bool) {
	for _, s := range levels {
		line := log.Info().Int("cells", s.Cells).Int("smallest", s.Smallest).Int("median", s.Median).Int("largest", s.Largest).
			Int("cut_segments", s.CutSegments)
		if hasPassages {
			line = line.Int("cut_passages", s.CutPassages)
		}
		line.Int("border_nodes", s.BorderNodes).Int("entry_nodes", s.EntryNodes).Int("exit_nodes", s.ExitNodes).Msgf("level %d", s.Level)
	}
}
