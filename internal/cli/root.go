package cli

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"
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
		newQueryCommand(),
		newExportCommand(),
		newBackupCommand(),
		newVerifyCommand(),
		newReplayCommand(),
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
