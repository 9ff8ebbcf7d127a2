package cli

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/query/report"
	"github.com/tailback/tailback/internal/store"
)

func newReportCommand() *cobra.Command {
	source := &historySource{}
	cmd := &cobra.Command{
		Use:   "report --data FOLDER",
		Short: "Write a report on a period, as one HTML file to read or print",
		Long: `Write a report on a period, or on the whole history, to stdout: the headline
figures, a map, the worst bottlenecks with their time-space pictures, day by hour,
reliability, and how complete the data was.

It is one HTML file with no script, and it fetches nothing. Open it in a browser,
and print it from there on A4 or Letter, or to PDF.`,
		Example: `  tailback report --data history > report.html
  tailback report --data history --from 2026-03-01 --through 2026-03-31 --days mon-fri --title "March weekdays" > march.html
  tailback report --server http://127.0.0.1:8080 --units imperial > report.html`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return asFlagError(writeReport(cmd, source)) },
	}
	source.addFlags(cmd.Flags())
	addParameterFlags(cmd.Flags(), report.Parameters())
	return cmd
}

func writeReport(cmd *cobra.Command, source *historySource) error {
	values := flagValues(cmd.Flags(), report.Parameters())
	request, err := report.Parse(values)
	if err := cmp.Or(err, source.choose()); err != nil {
		return err
	}
	if out, ok := cmd.OutOrStdout().(*os.File); ok && isTerminal(out) {
		return usagef("a report is an HTML file; add > report.html, and open that in a browser")
	}
	var note string
	if source.server != "" {
		_, note, err = source.askServer(cmd.Context(), cmd.OutOrStdout(), []string{"report"}, values)
	} else {
		err = source.withHistory(store.OpenReadOnly, func(h *store.History) (err error) {
			note, err = request.Write(cmd.Context(), h, cmd.OutOrStdout())
			return err
		})
	}
	if note != "" {
		log := newLogger()
		log.Warn().Msg(note)
	}
	return err
}
