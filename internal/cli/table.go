package cli

import (
	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/internal/route/answer"
)

func newTableCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "table --from PLACE... --to PLACE...",
		Short: "Find the travel times between many places, at any tick",
		Long: `Find the travel time from each --from to each --to; repeat both flags. Places, ticks
and times are those of tailback route.

The CSV is from,to,seconds, with no seconds where there is no route.`,
		Example: `  tailback table --network city --from n1 --from n2 --to n250 --to n300
  tailback table --data history --at 2026-03-02T08:00 --from -0.127,51.507 --to -0.076,51.508 --format json`,
		Args: cobra.NoArgs,
	}
	r := addRoutingFlags(cmd.Flags(), output.CSV, output.JSON, output.Table)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return r.run(cmd, func(v *route.View, from, to []answer.Place) error {
			a, err := answer.FindTable(v, from, to)
			if err != nil {
				return err
			}
			r.logAbout(a.About)
			return a.Write(cmd.OutOrStdout(), output.Format(r.format), r.units)
		})
	}
	return cmd
}
