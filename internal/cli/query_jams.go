package cli

import (
	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/query"
)

func (q *queryFlags) jamsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "jams",
		Short: "List the jams of a moment, or rank those of a period",
		Long: `List the jams that are alive at the last tick, or at --at, longest first. With
--from or --to, rank the jams of that period by their impact in it, which is
length times time, and show the places where jams recur.

A jam is usual or unusual against the same time on earlier weekdays, or weekend
days, and unknown until three of those have measured its segments.`,
		Example: `  tailback query jams --server http://127.0.0.1:8080
  tailback query jams --data history --from 2026-03-02 --to 2026-03-09 --top 10
  tailback query jams --data history --at 2026-03-02T08:00 --format geojson > jams.geojson`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return q.ask(cmd, query.Jams, "jams") },
	}
	cmd.Flags().Int("top", 0, "list this many `jams` (default: 20 in a table, otherwise 1000)")
	return cmd
}

func (q *queryFlags) healthCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "health",
		Short: "Show the detectors that are silent, stuck or implausible",
		Long: `Count the segments by the health of their detectors and list those that have
failed, at the last tick unless times are given. For a window, say how often and
for how long each failed.`,
		Example: `  tailback query health --server http://127.0.0.1:8080
  tailback query health --data history --from 2026-03-02 --format csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return q.ask(cmd, query.Health, "health") },
	}
}

func (q *queryFlags) evolutionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "evolution",
		Short: "Show how blocks or partitions shift, split and merge",
		Long: `Show the congestion evolution graph of a window: each tick's blocks or partitions,
spatial links between neighbours, and temporal links to those of the next tick
with which they share segments. Without a window, it covers the ten ticks that
end with the last one, or with --at.`,
		Example: `  tailback query evolution --data history --from 2026-03-02T08:00 --to 2026-03-02T08:30 --format json
  tailback query evolution --data history --of partitions --format dot | dot -Tsvg > evolution.svg`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return q.ask(cmd, query.Evolution, "evolution") },
	}
	cmd.Flags().String("of", "blocks", "blocks or partitions")
	return cmd
}
