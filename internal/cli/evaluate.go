package cli

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/evaluate"
	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/road"
)

// evaluateCommand holds the flags of evaluate.
type evaluateCommand struct {
	replay  replayCommand // reads the logs
	methods []string
	sweep   bool
	ticks   int
	format  string

	forecast bool
}

func newEvaluateCommand() *cobra.Command {
	e := &evaluateCommand{replay: replayCommand{log: newLogger()}}
	cmd := &cobra.Command{
		Use:   "evaluate LOG...",
		Short: "Compare the tracker with other methods on your own logs",
		Long: `Evaluate reads logs as replay does and stores nothing. It gives every tick to the
tracker, the paper's Algorithm 1, alpha-Cut, Ji's method and Ward's clustering, and
prints how well the partitions of each fit, how steady they are and what they cost.
The first tick is a warm-up.

Clustering afresh is slow on a large network; --methods and --ticks bound the work.

With --forecast it scores the forecasts instead: their error on the last fifth of the
log, beside those of the last reading and the typical.`,
		Example: `  tailback evaluate monday.csv --network city --measure speed
  tailback evaluate monday.csv --network city --methods tracker,ward --ticks 60 --format csv

  # What do the tracker's settings do on this network?
  tailback evaluate monday.csv --network city --sweep

  # How good are the forecasts on these roads?
  tailback evaluate march.csv --network city --forecast`,
		RunE: e.run,
	}
	flags, r := cmd.Flags(), &e.replay
	flags.SortFlags = false
	flags.StringSliceVar(&e.methods, "methods", evaluate.Names, "the `methods` to compare; FP needs alpha-cut")
	flags.BoolVar(&e.sweep, "sweep", false, "compare the tracker with itself: other stabilities, blocks and cycle lengths, no heap, no vote")
	flags.BoolVar(&e.forecast, "forecast", false, "score the forecasts at 15, 30 and 60 minutes, in place of the partitions")
	flags.IntVar(&e.ticks, "ticks", 0, "use only this `number` of ticks, from the first (default: all)")
	flags.StringVar(&e.format, "format", "table", "the `format`: table, json or csv")
	r.network = addNetworkFlags(flags)
	r.joining = addJoinFlags(flags, r.log)
	r.reading = addLogFlags(flags)
	r.tracking = addTrackingFlags(flags)
	return cmd
}

func (e *evaluateCommand) run(cmd *cobra.Command, paths []string) error {
	write := map[string]func(evaluate.Report, io.Writer) error{
		"table": evaluate.Report.WriteTable, "json": evaluate.Report.WriteJSON, "csv": evaluate.Report.WriteCSV,
	}[e.format]
	choices := strings.Join(evaluate.Names, ", ")
	unknown := slices.IndexFunc(e.methods, func(name string) bool { return !slices.Contains(evaluate.Names, name) })
	switch {
	case len(paths) == 0:
		return usagef("name at least one log to evaluate")
	case write == nil:
		return usagef("--format: %q is not a format of evaluate; choose table, json or csv", e.format)
	case e.forecast:
		return e.scoreForecasts(cmd, paths)
	case len(e.methods) == 0:
		return usagef("--methods: name at least one of %s", choices)
	case unknown >= 0:
		return usagef("--methods: %q is not a method; choose from %s", e.methods[unknown], choices)
	case e.sweep && cmd.Flags().Changed("methods"):
		return usagef("--sweep varies the tracker alone; leave out --methods")
	case cmd.Flags().Changed("ticks") && e.ticks < 2:
		return usagef("--ticks must be at least 2, as the first is a warm-up")
	}
	var report evaluate.Report
	target := &recorder.Target{} // has no folder, so nothing is stored
	err := e.replay.withLog(cmd.Context(), paths, target, func(log *join.Log) (err error) {
		report, err = e.play(cmd.Context(), log, target)
		return err
	})
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted; --methods and --ticks make an evaluation shorter")
	} else if err != nil {
		return err
	}
	if !report.Complete {
		e.replay.log.Warn().Msgf("used only the first %d ticks of the log", report.Ticks)
	}
	if e.format == "table" {
		e.replay.log.Info().Msg("for the error of the forecasts on this log, add --forecast")
	}
	return write(report, cmd.OutOrStdout())
}

func (e *evaluateCommand) play(ctx context.Context, log *join.Log, t *recorder.Target) (evaluate.Report, error) {
	g := road.NewGraph(t.Network)
	var methods []evaluate.Method
	if e.sweep {
		methods = evaluate.Sweep(t.Network, g, t.Settings)
	} else {
		methods = evaluate.Compare(t.Network, g, t.Settings, e.methods)
	}
	evaluation, err := evaluate.New(t.Network, g, t.Settings, methods)
	if err != nil {
		return evaluate.Report{}, err
	}

	total, progress := log.Report.Usable, log.Taken
	if e.ticks > 0 {
		total, progress = e.ticks, func() int { return 1 }
	}
	bar, enough := newReplayBar("evaluating", total), errors.New("enough ticks")
	var ticks int
	var repeats road.Repeats
	count := func(more road.Repeats) {
		repeats.Same, repeats.Conflicting = repeats.Same+more.Same, repeats.Conflicting+more.Conflicting
	}
	err = log.Ticks(t.Settings.Grid(), func(start time.Time, readings values.Readings) error {
		ticks++
		if e.ticks > 0 && ticks > e.ticks {
			return enough
		}
		more, err := evaluation.Step(ctx, start, recorder.Tracked(readings, t.Network, t.Settings))
		count(more)
		bar.add(progress())
		return err
	})
	bar.close()
	count(log.Pooling.Repeats)
	e.replay.noteFaults(log.Report)
	e.replay.noteRepeats(repeats)
	e.replay.joining.notePooling(log)
	complete := err == nil
	if !complete && !errors.Is(err, enough) {
		return evaluate.Report{}, err
	}
	report, err := evaluation.Finish()
	report.Complete = complete
	return report, err
}
