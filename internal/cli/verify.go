package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
)

func newVerifyCommand() *cobra.Command {
	var data string
	cmd := &cobra.Command{
		Use:   "verify --data DIR",
		Short: "Check every record of a history",
		Long: `Read every page and record of a history that nothing is writing. List where it is
damaged and which ticks can still be read, and exit with 1 if there is damage.`,
		Example: `  tailback verify --data history`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if data == "" {
				return usagef("give --data, the folder of a stored history")
			}
			report, err := store.Verify(data, recorder.Check)
			if err != nil {
				return errors.Join(append(report.Damage, err)...)
			}
			if err := printReport(cmd.OutOrStdout(), data, report); err != nil || len(report.Damage) == 0 {
				return err
			}
			salvage := fmt.Sprintf("tailback backup --salvage --data %s NEW makes a sound history of what is readable", data)
			if report.Closed {
				return fmt.Errorf("the history in %s is damaged; restore a backup, or salvage it: %s", data, salvage)
			}
			return fmt.Errorf("the history in %s is damaged; restore a backup, or export what is readable with --from and --to; %s", data, salvage)
		},
	}
	cmd.Flags().StringVar(&data, "data", "", "the `folder` of a stored history")
	return cmd
}

func printReport(w io.Writer, dir string, report store.Report) error {
	var text strings.Builder
	for _, err := range report.Damage {
		fmt.Fprintf(&text, "damaged   %v\n", err)
	}
	for _, run := range report.Readable {
		fmt.Fprintf(&text, "readable  %s to %s, ticks: %d\n", output.Time(run.First), output.Time(run.Last), run.Ticks)
	}
	if len(report.Readable) == 0 {
		text.WriteString("readable  no ticks\n")
	}
	if len(report.Damage) == 0 {
		fmt.Fprintf(&text, "The history in %s is sound.\n", dir)
	}
	_, err := io.WriteString(w, text.String())
	return err
}
