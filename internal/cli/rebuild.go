package cli

import (
	"cmp"
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/replay/rebuild"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// rebuildCommand holds the flags of rebuild. It reads logs as replay does.
type rebuildCommand struct {
	replayCommand
	out, until string
}

func newRebuildCommand() *cobra.Command {
	r := &rebuildCommand{replayCommand: replayCommand{log: newLogger()}}
	cmd := &cobra.Command{
		Use:   "rebuild --data DIR --out NEW [LOG...]",
		Short: "Derive a new history from the stored values",
		Long: `Rebuild tracks the values in --data again, into a new history in --out: with other
settings, on another network, with further logs merged in at any time, or only up to
--until. What no flag changes stays as it is in --data, which is only read.

Where a log and the history both have a segment's measure in a tick, the log wins.

--out has a history only once it is complete. After an interruption, the same command
carries on.`,
		Example: `  tailback rebuild --data history --out new --k 6 --threshold 50
  tailback rebuild --data history --out new last-tuesday.csv
  tailback rebuild --data history --out new --network city-mended
  tailback rebuild --data history --out new --until 2026-03-02T08:00`,
		RunE: r.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&r.data, "data", "", "the `folder` of the history to read")
	flags.StringVar(&r.out, "out", "", "the `folder` of the new history")
	flags.StringVar(&r.until, "until", "", "leave out the ticks that start after this `time`")
	r.network = addNetworkFlags(flags)
	r.joining = addJoinFlags(flags, r.log)
	r.reading = addLogFlags(flags)
	r.tracking = addTrackingFlags(flags)
	for _, f := range r.tracking.fields(new(tracker.Settings)) {
		showStoredDefault(flags.Lookup(f.flag))
	}
	return cmd
}

func (r *rebuildCommand) run(cmd *cobra.Command, paths []string) error {
	switch {
	case r.data == "":
		return usagef("give --data, the folder of a stored history")
	case r.out == "":
		return usagef("give --out, a folder for the new history")
	case sameFolder(r.data, r.out):
		return usagef("--out must not be the --data folder, which is only read")
	}
	if err := rebuild.CheckOut(r.out); err != nil {
		return err
	}
	source := historySource{data: r.data}
	return source.withHistory(store.OpenReadOnly, func(h *store.History) error {
		plan, err := r.plan(h)
		if err != nil {
			return err
		}
		if len(paths) > 0 {
			return r.buildWithLogs(cmd.Context(), plan, paths)
		}
		if r.inputs, err = remembered.Of(h); err != nil {
			return err
		}
		if err := r.network.recall(h); err != nil {
			return err
		}
		if plan.Network, err = r.network.read(r.log); err != nil {
			return err
		}
		r.network.remember(&r.inputs)
		return r.build(cmd.Context(), plan)
	})
}

// build runs a plan whose history remembers r.inputs.
func (r *rebuildCommand) build(ctx context.Context, plan *rebuild.Plan) (err error) {
	was := plan.Source.Settings().Measure
	if column := r.inputs.Columns["value"]; column != "" && plan.Settings.Measure != was {
		delete(r.inputs.Columns, "value") // which would now stand for the new measure
		if slices.Contains(layout.MeasureRoles, string(was)) {
			r.inputs.Columns[string(was)] = column
		}
	}
	if plan.Inputs, err = r.inputs.Encode(); err != nil {
		return err
	}
	return runRebuild(ctx, plan, r.log)
}

// plan takes all from the flags but the network and the logs.
func (r *rebuildCommand) plan(source *store.History) (p *rebuild.Plan, err error) {
	if p, err = newRebuildPlan(source, r.out); err != nil {
		return nil, err
	}
	if p.Settings, err = r.settings(source); err != nil {
		return nil, err
	}
	if r.tracking.flags.Changed("until") {
		if p.Until, err = query.ParseTime("until", r.until, p.Settings.Location()); err != nil {
			return nil, asFlagError(err)
		}
	}
	return p, nil
}

func (r *rebuildCommand) settings(source *store.History) (tracker.Settings, error) {
	stored := source.Settings()
	s, err := r.tracking.over(stored)
	if err != nil {
		return s, err
	}
	if !r.tracking.flags.Changed("tick-offset") {
		s.Offset = stored.Offset % s.Interval
	}
	if s.CountPeriod == 0 && s.Interval != stored.Interval && hasVolumes(source) {
		s.CountPeriod = stored.Interval // a longer tick averages counts; it does not sum them
	}
	if s.Timezone != stored.Timezone {
		r.log.Warn().Msg("--timezone changes how times are written, but moves no stored tick; if the logs were read in the wrong zone, replay them")
	}
	return s, asUsage(cmp.Or(s.Validate(), rebuild.CheckGrid(stored, s)))
}

func hasVolumes(h *store.History) bool {
	return h.Settings().Measure == road.Volume || slices.Contains(h.Measures(), road.Volume)
}
