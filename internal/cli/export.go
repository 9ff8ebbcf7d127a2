package cli

import (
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
		Short: "Write a history as CSV, a row for each segment and tick",
		Long: `Write a history to stdout as CSV, with a row for each segment and tick:

  time,segment,level,block,partition

An unknown level is empty. A segment on an island has island-N for its partition.

With --format osrm, write one tick of an OpenStreetMap network as the file that
osrm-customize takes with --segment-speed-file.`,
		Example: `  tailback export --data history > history.csv
  tailback export --data history --from 2026-03-02T07:00 --to 2026-03-02T09:00 | gzip > rush.csv.gz
  tailback export --data history --format osrm --at 2026-03-02T08:00 > speeds.csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if data == "" {
				return usagef("give --data, the folder of a stored history")
			}
			switch format {
			case string(output.CSV):
				return exportRows(cmd, data, at)
			case "osrm":
				return exportSpeeds(cmd, data, at)
			}
			return usagef("--format: %q is neither csv nor osrm", format)
		},
	}
	cmd.Flags().StringVar(&data, "data", "", "the `folder` of a stored history")
	cmd.Flags().StringVar(&format, "format", string(output.CSV), "the `format`: csv, or osrm for OSRM's segment speeds")
	cmd.Flags().StringVar(&at, "at", "", "with --format osrm, write the latest tick at or before this `time` (default: the last)")
	addParameterFlags(cmd.Flags(), new(query.Window).Parameters())
	return cmd
}

func exportRows(cmd *cobra.Command, data, at string) error {
	if at != "" {
		return usagef("--at goes with --format osrm; for CSV, give --from and --to")
	}
	var window query.Window
	parameters := append(window.Parameters(), query.TimeParameter(&at, "at", "")) // to refuse an empty --at
	if err := parameters.Parse(flagValues(cmd.Flags(), parameters)); err != nil {
		return asFlagError(err)
	}
	source := historySource{data: data}
	return source.withHistory(store.OpenReadOnly, func(h *store.History) error {
		return asFlagError(query.Export(cmd.Context(), cmd.OutOrStdout(), h, window))
	})
}

func exportSpeeds(cmd *cobra.Command, data, at string) error {
	if cmd.Flags().Changed("from") || cmd.Flags().Changed("to") {
		return usagef("--format osrm writes one tick; give --at in place of --from and --to")
	}
	net, tick, err := readTick(data, at, nil)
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
