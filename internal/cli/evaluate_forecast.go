package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/accuracy"
	"github.com/tailback/tailback/internal/recorder"
)

// scoreForecasts is evaluate --forecast.
func (e *evaluateCommand) scoreForecasts(cmd *cobra.Command, paths []string) error {
	for _, name := range []string{"methods", "sweep", "ticks"} {
		if cmd.Flags().Changed(name) {
			return usagef("--%s is for comparing partitions, so it does not go with --forecast", name)
		}
	}
	report, err := e.trackAndScore(cmd.Context(), paths)
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted")
	} else if err != nil {
		return err
	}
	format := output.Format(e.format)
	if format == output.CSV {
		for _, note := range report.Notes {
			e.replay.log.Warn().Msg(note)
		}
	}
	return report.Write(cmd.OutOrStdout(), format)
}

// trackAndScore tracks the logs into a temporary history, so that the forecasts are
// exactly those that a query would give.
func (e *evaluateCommand) trackAndScore(ctx context.Context, paths []string) (report accuracy.Report, err error) {
	dir, err := os.MkdirTemp("", "tailback-evaluate-")
	if err != nil {
		return report, fmt.Errorf("--forecast needs a temporary folder: %w", err)
	}
	target := &recorder.Target{Dir: dir}
	defer func() { err = errors.Join(err, target.Close(), os.RemoveAll(dir)) }()
	err = e.replay.withLog(ctx, paths, target, func(log *join.Log) error {
		if err := target.Create(); err != nil {
			return err
		}
		_, err := e.replay.trackAndWarn(ctx, log, target.History, nil)
		return err
	})
	if err != nil {
		return report, err
	}
	const steps = 100
	bar, shown := newReplayBar("forecasting", steps), 0
	defer bar.close()
	return accuracy.Score(ctx, target.History, func(done, total int) {
		bar.add(steps*done/total - shown)
		shown = steps * done / total
	})
}
