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
a tick of the history in --data or on --server, the last unless --at is given. With
--ahead, use the speeds that are forecast from that tick.

A place is a node id, or lon,lat, which is moved to the nearest usable road. The
answer has the time, the time at free flow, the length, the segments and the jams.`,
		Example: `  tailback route --network city.osm.pbf --from 8.466,49.487 --to 8.694,49.409
  tailback route --data history --at 2026-03-02T08:00 --from n1 --to n250 --avoid s17
  tailback route --server http://127.0.0.1:8080 --ahead 30m --from n1 --to n250
  tailback route --data history --from n1 --to n250 --format geojson > route.geojson`,
		Args: cobra.NoArgs,
	}
	r := addRoutingFlags(cmd.Flags(), output.Table, output.JSON, output.CSV, output.GeoJSON)
	var source historySource
	source.addServerFlags(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if len(r.from) > 1 || len(r.to) > 1 {
			return usagef("a route has one --from and one --to; for more, use tailback table")
		}
		if remote, err := r.wantsServer(&source); err != nil {
			return err
		} else if remote {
			return r.askServer(cmd, &source)
		}
		return r.run(cmd, func(v *route.View, from, to []answer.Place) error {
			a, err := answer.FindRoute(v, from[0], to[0])
			if err != nil {
				return err
			}
			r.logAbout(a.About)
			return a.Write(cmd.OutOrStdout(), output.Format(r.format), r.units)
		})
	}
	return cmd
}
