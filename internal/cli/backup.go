package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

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
To restore it, give TARGET_DIR as --data.`,
		Example: `  tailback backup --server http://127.0.0.1:8080 backups/monday
  tailback backup --data history copy`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.choose(); err != nil {
				return err
			}
			if f.salvage && f.data == "" {
				return usagef("--salvage needs --data")
			}
			report, err := store.Receive(args[0], recorder.Check, func(w io.Writer) error { return f.send(cmd.Context(), w) })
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
	flags.BoolVar(&f.salvage, "salvage", false, "copy although a header page is damaged; the last commit may be lost")
	flags.StringVar(&f.tokenFile, "read-token-file", "", readTokenUsage)
	return cmd
}

func (f *backupFlags) send(ctx context.Context, w io.Writer) error {
	if f.server != "" {
		_, _, err := f.askServer(ctx, w, []string{"backup"}, nil)
		return err
	}
	open := store.OpenReadOnly
	if f.salvage {
		open = store.Salvage
	}
	return f.withHistory(open, func(h *store.History) error { return h.Backup(ctx, w) })
}
