package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
)

type backupFlags struct {
	historySource
	salvage bool
}

func newBackupCommand() *cobra.Command {
	var f backupFlags
	cmd := &cobra.Command{
		Use:   "backup (--data DIR | --server URL) TARGET_DIR",
		Short: "Copy a history, even while it is being served",
		Long: `Copy a history as of its last commit, from a folder that nothing is writing
(--data) or from a running server (--server), which goes on tracking.

The copy is verified before it takes its name, and never replaces a history.
To restore it, give TARGET_DIR as --data.

With --salvage, a damaged history is searched for the ticks that can still be read.
If any record is lost, they are tracked again from their values or levels, as by
"tailback rebuild".`,
		Example: `  tailback backup --server http://127.0.0.1:8080 backups/monday
  tailback backup --data history copy
  tailback backup --salvage --data damaged saved`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.choose(); err != nil {
				return err
			}
			if f.salvage && f.data == "" {
				return usagef("--salvage needs --data")
			}
			report, err := f.copyTo(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			return printReport(cmd.OutOrStdout(), args[0], report)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.data, "data", "", "the `folder` of a stored history")
	flags.StringVar(&f.server, "server", "", "the `URL` of a running server")
	flags.StringVar(&f.name, "name", "", "the network to copy, if the server has several")
	flags.BoolVar(&f.salvage, "salvage", false, "save what can be read of a history that is damaged or cut short")
	flags.StringVar(&f.tokenFile, "read-token-file", "", readTokenUsage)
	return cmd
}

func (f *backupFlags) copyTo(ctx context.Context, target string) (store.Report, error) {
	if f.salvage {
		return salvage(ctx, f.data, target)
	}
	return store.Receive(target, recorder.Check, func(w io.Writer) error {
		if f.server != "" {
			_, _, err := f.askServer(ctx, w, []string{"backup"}, nil)
			return err
		}
		return f.withHistory(store.OpenReadOnly, func(h *store.History) error { return h.Backup(ctx, w) })
	})
}

// salvage copies a history if all its records can be found, and otherwise rebuilds it.
func salvage(ctx context.Context, data, target string) (report store.Report, err error) {
	if err := store.CheckNoHistory(target); err != nil {
		return report, err
	}
	remains, err := store.Salvage(data)
	if err != nil {
		return report, err
	}
	defer func() { err = errors.Join(err, remains.Close()) }()
	if remains.Whole {
		report, err = store.Receive(target, recorder.Check, func(w io.Writer) error { return remains.Backup(ctx, w) })
		if !store.IsDamage(err) {
			return report, err
		}
	}
	if len(remains.Readable) == 0 {
		return report, fmt.Errorf("no tick of the history in %s can be read; restore a backup, or replay the logs", data)
	}
	log := newLogger()
	for _, loss := range remains.Losses {
		log.Warn().Msg(loss.Error())
	}
	for i, run := range remains.Readable[1:] {
		log.Warn().Msgf("any ticks between %s and %s are lost", output.Time(remains.Readable[i].Last), output.Time(run.First))
	}
	log.Warn().Msg("records are lost, so the ticks that are left are tracked again from their values or levels; " +
		"blocks, partitions and jams may differ from those that were stored, and unpublished messages are not kept")
	plan, err := newRebuildPlan(remains.History, target)
	if err != nil {
		return report, err
	}
	plan.Ticks = remains.Recorded()
	if err := runRebuild(ctx, plan, log); err != nil {
		return report, err
	}
	report, err = store.Verify(target, recorder.Check)
	return report, errors.Join(append(report.Damage, err)...)
}
