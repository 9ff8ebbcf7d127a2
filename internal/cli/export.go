package cli

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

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
			case string(query.CSV):
				return exportRows(cmd, data, at)
			case "osrm":
				return exportSpeeds(cmd, data, at)
			}
			return usagef("--format: %q is neither csv nor osrm", format)
		},
	}
	cmd.Flags().StringVar(&data, "data", "", "the `folder` of a stored history")
	cmd.Flags().StringVar(&format, "format", string(query.CSV), "the `format`: csv, or osrm for OSRM's segment speeds")
	cmd.Flags().StringVar(&at, "at", "", "with --format osrm, write the latest tick at or before this `time` (default: the last)")
	addWindowFlags(cmd.Flags())
	return cmd
}

func exportRows(cmd *cobra.Command, data, at string) error {
	if at != "" {
		return usagef("--at goes with --format osrm; for CSV, give --from and --to")
	}
	_, request, err := parseRequest(cmd.Flags())
	if err != nil {
		return err
	}
	h, err := store.OpenReadOnly(data)
	if err != nil {
		return err
	}
	return errors.Join(blameFlag(query.Export(cmd.Context(), cmd.OutOrStdout(), h, request)), h.Close())
}

func exportSpeeds(cmd *cobra.Command, data, at string) error {
	if cmd.Flags().Changed("from") || cmd.Flags().Changed("to") {
		return usagef("--format osrm writes one tick; give --at in place of --from and --to")
	}
	net, tick, err := readTick(data, at, nil)
	if err != nil {
		return blameFlag(err)
	}
	lines, err := answer.WriteSpeeds(cmd.OutOrStdout(), net, tick)
	if err == nil {
		log := newLogger()
		log.Info().Int("lines", lines).Msg("wrote the known speeds of the tick at " + tick.Time.Format(time.RFC3339Nano))
	}
	return blameFlag(err)
}
