package cli

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
)

func newQueryCommand() *cobra.Command {
	source := &historySource{}
	var choices []string
	cmd := &cobra.Command{
		Use:   "query",
		Short: "Ask about the present or any past moment",
		Long: `Ask a stored history (--data) or a running server (--server) about the present or
any past moment. Both give the same answer.

Times are RFC 3339. Without an offset, they are in the history's time zone.`,
		Example: `  tailback query jams --data history
  tailback query partitions --data history
  tailback query blocks --server http://127.0.0.1:8080 --at 2026-03-02T08:00
  tailback query segment s12 --data history --format csv`,
		Args: cobra.ArbitraryArgs,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usagef("%q is not a query; ask for %s", args[0], output.List(choices, "or"))
			}
			return usagef("say what to ask for: %s", output.List(choices, "or"))
		},
	}
	flags := cmd.PersistentFlags()
	source.addFlags(flags)
	addParameterFlags(flags, query.CommonParameters())
	for _, q := range query.Questions {
		sub := newQuestionCommand(q, source)
		addParameterFlags(sub.Flags(), slices.DeleteFunc(q.Parameters(), func(p param.Parameter) bool { return flags.Lookup(p.Name) != nil }))
		cmd.AddCommand(sub)
		choices = append(choices, sub.Use)
	}
	return cmd
}

func newQuestionCommand(q *query.Question, source *historySource) *cobra.Command {
	cmd := &cobra.Command{
		Use: q.Name, Short: q.Short, Long: q.Long, Example: q.Example, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, args []string) error { return asFlagError(askQuestion(cmd, q, args, source)) },
	}
	if q.Argument != "" {
		cmd.Use, cmd.Args = q.Name+" "+q.Argument, cobra.ExactArgs(1)
		cmd.SetFlagErrorFunc(explainLeadingMinus)
	}
	return cmd
}

// explainLeadingMinus adds advice to the error for an argument that was taken for a flag.
func explainLeadingMinus(_ *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() != "" {
		return fmt.Errorf("%w; put an id that starts with a minus last, after --", err)
	}
	return err
}

// addParameterFlags adds a flag for each parameter. Read them with flagValues.
func addParameterFlags(flags *pflag.FlagSet, parameters param.List) {
	for _, p := range parameters {
		switch {
		case p.Integer:
			flags.Int(p.Name, 0, p.Usage)
		case p.Repeats:
			flags.StringArray(p.Name, nil, p.Usage)
		default:
			flags.String(p.Name, p.Default, p.Usage)
		}
	}
}

// flagValues returns the parameters whose flags were given, as HTTP would send them.
func flagValues(flags *pflag.FlagSet, parameters param.List) url.Values {
	values := url.Values{}
	for _, p := range parameters {
		if !flags.Changed(p.Name) {
			continue
		}
		value := flags.Lookup(p.Name).Value
		if list, repeats := value.(pflag.SliceValue); repeats {
			values[p.Name] = list.GetSlice()
		} else {
			values.Set(p.Name, value.String())
		}
	}
	return values
}

// asFlagError turns an error in a parameter into a usage error that names its flag.
func asFlagError(err error) error {
	if errors.As(err, new(*param.Error)) {
		return usagef("--%w", err)
	}
	return err
}

// askQuestion prints the answer from a folder or from a server.
func askQuestion(cmd *cobra.Command, q *query.Question, args []string, source *historySource) error {
	values := flagValues(cmd.Flags(), append(query.CommonParameters(), q.Parameters()...))
	values.Set("format", cmd.Flag("format").Value.String()) // its default here is not that of HTTP
	request, err := q.Parse(strings.Join(args, ""), values)
	if err := cmp.Or(err, source.choose()); err != nil {
		return err
	}
	delayFirstCollection()
	var next, note string
	if source.server != "" {
		next, note, err = source.askServer(cmd.Context(), cmd.OutOrStdout(), append([]string{q.Route}, args...), values)
	} else {
		err = source.withHistory(store.OpenReadOnly, func(h *store.History) (err error) {
			next, note, err = request.Answer(cmd.Context(), h, cmd.OutOrStdout())
			return err
		})
	}
	if err != nil {
		return err
	}
	log := newLogger()
	if note != "" && (request.Format == output.CSV || request.Format == output.SVG) {
		log.Info().Msg(note)
	}
	if next != "" {
		log.Info().Msg("there are more ticks; go on with --from " + next)
	}
	return nil
}

// delayFirstCollection lets the heap reach 16 MB, and not 4, before garbage is first
// collected. A short answer needs less, and collecting would take a quarter of its time.
func delayFirstCollection() {
	if os.Getenv("GOGC") == "" {
		runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, debug.SetGCPercent(400))
	}
}
