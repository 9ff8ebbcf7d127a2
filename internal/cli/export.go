package cli

import (
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/route/answer"
	"github.com/tailback/tailback/internal/store"
)

func newExportCommand() *cobra.Command {
	var data, format, at string
	cmd := &cobra.Command{
		Use:   "export --data FOLDER",
		Short: "Write a history as CSV or Parquet, a row for each segment and tick",
		Long: `Write a history to stdout as CSV, with a row for each segment and tick:

  time,segment,level,block,partition

An unknown level is empty. A segment on an island has island-N for its partition.
--with adds the values that were measured: km/h, seconds, vehicles per hour, per
cent, or vehicles per km and lane. They are empty where a tick had no reading.
--format parquet writes the same columns, with types.

With --forecast, write what each tick of the period expects for those times ahead,
from 5m to 60m, using nothing later than that tick:

  issued,time,segment,level,value,low,high

low to high should hold 80% of outcomes. A model is trained for each day of the
period, which takes a few seconds.

With --format osrm, write one tick of an OpenStreetMap network as the file that
osrm-customize takes with --segment-speed-file.`,
		Example: `  tailback export --data history > history.csv
  tailback export --data history --from 2026-03-02T07:00 --to 2026-03-02T09:00 | gzip > rush.csv.gz
  tailback export --data history --with speed,volume --format parquet > history.parquet
  tailback export --data history --forecast 15m,30m,60m --from 2026-03-02T07:00 > forecasts.csv
  tailback export --data history --format osrm --at 2026-03-02T08:00 > speeds.csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if data == "" {
				return usagef("give --data, the folder of a stored history")
			}
			switch format {
			case string(output.CSV), "parquet":
				return exportRows(cmd, data, at, format == "parquet")
			case "osrm":
				return exportSpeeds(cmd, data, at)
			}
			return usagef("--format: %q is not one of csv, parquet and osrm", format)
		},
	}
	cmd.Flags().StringVar(&data, "data", "", "the `folder` of a stored history")
	cmd.Flags().StringVar(&format, "format", string(output.CSV), "the `format`: csv, parquet, or osrm for OSRM's segment speeds")
	cmd.Flags().StringVar(&at, "at", "", "with --format osrm, write the latest tick at or before this `time` (default: the last)")
	addParameterFlags(cmd.Flags(), new(query.Export).Parameters())
	return cmd
}

func exportRows(cmd *cobra.Command, data, at string, parquet bool) error {
	if at != "" {
		return usagef("--at goes with --format osrm; for CSV, give --from and --to")
	}
	if out, ok := cmd.OutOrStdout().(*os.File); ok && parquet && isTerminal(out) {
		return usagef("--format parquet is not text, so a terminal cannot show it; add > history.parquet")
	}
	log := newLogger()
	export := query.Export{Parquet: parquet, Notice: func(sentence string) { log.Warn().Msg(sentence) }}
	parameters := append(export.Parameters(), query.TimeParameter(&at, "at", "")) // to refuse an empty --at
	if err := parameters.Parse(flagValues(cmd.Flags(), parameters)); err != nil {
		return asFlagError(err)
	}
	source := historySource{data: data}
	return source.withHistory(store.OpenReadOnly, func(h *store.History) error {
		return asFlagError(export.Write(cmd.Context(), cmd.OutOrStdout(), h))
	})
}

func exportSpeeds(cmd *cobra.Command, data, at string) error {
	if cmd.Flags().Changed("from") || cmd.Flags().Changed("to") {
		return usagef("--format osrm writes one tick; give --at in place of --from and --to")
	}
	if slices.ContainsFunc([]string{"through", "days", "hours"}, cmd.Flags().Changed) {
		return usagef("--format osrm writes one tick; give --at in place of --through, --days and --hours")
	}
	for _, name := range []string{"with", "forecast"} {
		if cmd.Flags().Changed(name) {
			return usagef("--%s goes with --format csv or parquet", name)
		}
	}
	net, tick, err := readTick(cmd.Context(), data, at, 0, &networkFlags{})
	if err != nil {
		return asFlagError(err)
	}
	lines, err := answer.WriteSpeeds(cmd.OutOrStdout(), net, tick)
	if err == nil {
		log := newLogger()
		log.Info().Int("lines", lines).Msg("wrote the known speeds of the tick at " + output.Time(tick.Time))
	}
	return asFlagError(err)
}
