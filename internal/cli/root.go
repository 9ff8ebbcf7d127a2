// Package cli is the command line: flags, help and printing, in a file for each
// command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/tailback/tailback/internal/live/supervise"
)

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "tailback",
		Short: "Track traffic congestion, live or from logs, and ask about any past moment",
		Long: `Tailback tracks traffic congestion, live or from logs, and answers for any past moment.

Results go to stdout; logs and progress go to stderr. Every flag can also be set
in the environment: --stale-after as TAILBACK_STALE_AFTER.`,
		Example: `  tailback demo
  tailback replay readings.csv --network city --data history
  tailback query partitions --data history --at 2026-03-02T08:00:00Z`,
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return readEnvironment(cmd.Flags()) },
	}
	root.AddCommand(
		newWatchCommand(),
		newDemoCommand(),
		newGenerateCommand(),
		newServeCommand(),
		newFeedCommand(),
		newQueryCommand(),
		newReportCommand(),
		newExportCommand(),
		newBackupCommand(),
		newVerifyCommand(),
		newReplayCommand(),
		newRebuildCommand(),
		newInspectCommand(),
		newEvaluateCommand(),
		newCellsCommand(),
		newRouteCommand(),
		newTableCommand(),
	)
	markFailures(root)
	return root
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// readEnvironment sets each flag that was not given from TAILBACK_<FLAG>.
func readEnvironment(flags *pflag.FlagSet) error {
	var errs []error
	flags.VisitAll(func(f *pflag.Flag) {
		name := "TAILBACK_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
		if value := os.Getenv(name); value != "" && !f.Changed {
			if err := flags.Set(f.Name, value); err != nil {
				errs = append(errs, fmt.Errorf("%s: %w", name, err))
			}
		}
	})
	return errors.Join(errs...)
}

// markFailures lets run tell the errors of commands from those of cobra.
func markFailures(cmd *cobra.Command) {
	if inner := cmd.RunE; inner != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			if err := inner(cmd, args); err != nil {
				return failure{err}
			}
			return nil
		}
	}
	for _, sub := range cmd.Commands() {
		markFailures(sub)
	}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// newLogger logs to stderr: readably on a terminal, as JSON otherwise.
func newLogger() zerolog.Logger {
	log := zerolog.New(os.Stderr)
	if isTerminal(os.Stderr) {
		log = log.Output(zerolog.ConsoleWriter{Out: os.Stderr, TimeFormat: time.TimeOnly})
	}
	return log.With().Timestamp().Logger()
}

// Run runs the command that os.Args names. It returns the exit code:
// 0 done, 1 failed, 2 wrong usage.
func Run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once

	cmd, err := newRoot().ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "tailback:", err)
	fmt.Fprint(os.Stderr, suggestCommand(cmd, os.Args[1:], err))
	if errors.As(err, new(failure)) && !errors.As(err, new(usageError)) && !errors.Is(err, supervise.ErrNoHistory) {
		return 1
	}
	fmt.Fprintf(os.Stderr, "See '%s --help'.\n", cmd.CommandPath())
	return 2
}

// usageError marks an error of a running command as a mistake in its flags or
// arguments. Whatever cobra refuses before the command runs is one too.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// asUsage returns nil for nil.
func asUsage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

// failure marks an error as returned by a running command.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// untilCancelled runs work, and returns early if ctx ends. The work then goes on in the
// background, so use this only where the process is about to exit.
func untilCancelled(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
