package cli

import (
	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/internal/route/answer"
)

func newRouteCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "route --from PLACE --to PLACE",
		Short: "Find the quickest way around the congestion, at any tick",
		Long: `Find the quickest way from one place to another: at free flow on a --network, or at
a tick of the history in --data, the last unless --at is given.

A place is a node id, or lon,lat, which is moved to the nearest usable road. The
answer has the time, the time at free flow, the length, the segments and the jams.`,
		Example: `  tailback route --network city.osm.pbf --from 8.466,49.487 --to 8.694,49.409
  tailback route --data history --at 2026-03-02T08:00 --from n1 --to n250 --avoid s17
  tailback route --data history --from n1 --to n250 --format geojson > route.geojson`,
		Args: cobra.NoArgs,
	}
	r := addRoutingFlags(cmd.Flags(), output.Table, output.JSON, output.CSV, output.GeoJSON)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if len(r.from) > 1 || len(r.to) > 1 {
			return usagef("a route has one --from and one --to; for more, use tailback table")
		}
		return r.run(cmd, func(v *route.View, from, to []answer.Place) error {
			a, err := answer.FindRoute(v, from[0], to[0])
			if err != nil {
				return err
			}
			r.logAbout(a.About)
			return a.Write(cmd.OutOrStdout(), output.Format(r.format))
		})
	}
	return cmd
}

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
			return a.Write(cmd.OutOrStdout(), output.Format(r.format))
		})
	}
	return cmd
}
