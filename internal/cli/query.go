package cli

import (
	"errors"
	"fmt"
	"net/url"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/store"
)

// queryFlags say where the answer comes from. The other flags of query are the
// parameters of the request, and are passed on by name.
type queryFlags struct{ data, server, name, tokenFile string }

func newQueryCommand() *cobra.Command {
	q := &queryFlags{}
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
				return usagef("%q is not a query; ask for jams, health, partitions, blocks, evolution or segment ID", args[0])
			}
			return usagef("say what to ask for: jams, health, partitions, blocks, evolution or segment ID")
		},
	}
	flags := cmd.PersistentFlags()
	flags.StringVar(&q.data, "data", "", "the `folder` of a stored history")
	flags.StringVar(&q.server, "server", "", "the `URL` of a running server")
	flags.StringVar(&q.name, "name", "", "the network to ask about, if the server has several")
	flags.StringVar(&q.tokenFile, "read-token-file", "", readTokenUsage)
	flags.String("at", "", "answer for the latest tick at or before this `time`")
	addWindowFlags(flags)
	flags.Int("k", 0, "number of partitions (default: as tracked)")
	flags.Int("limit", 0, "answer for at most this many `ticks`, and say where the rest starts")
	flags.String("format", string(query.Table), "table, json, csv or geojson; for evolution also dot")
	cmd.AddCommand(q.jamsCommand(), q.healthCommand(), q.evolutionCommand(), q.partitionsCommand(), q.blocksCommand(), q.segmentCommand())
	return cmd
}

func (q *queryFlags) partitionsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "partitions",
		Short: "Show the regions of like congestion",
		Long: `Show the regions of like congestion, at the last tick unless times are given.
JSON lists the segments of each. Islands, which are pieces of the network too
small to earn a partition, come last.`,
		Example: `  tailback query partitions --data history --at 2026-03-02T08:00:00Z
  tailback query partitions --data history --k 4 --format geojson > regions.geojson
  tailback query partitions --data history --method alpha-cut
  tailback query partitions --data history --from 2026-03-02T07:00 --to 2026-03-02T09:00 --format csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return q.ask(cmd, query.Partitions, "partitions") },
	}
	cmd.Flags().String("method", "tracker", "how blocks are joined: tracker, or alpha-cut for spectral clustering afresh")
	return cmd
}

func (q *queryFlags) blocksCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "blocks",
		Short: "Show the blocks that partitions are built from",
		Long: `Show each block with its partition and its neighbours, at the last tick unless
times are given. JSON lists the segments of each.`,
		Example: `  tailback query blocks --data history --at 2026-03-02T08:00
  tailback query blocks --server http://127.0.0.1:8080 --format json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return q.ask(cmd, query.Blocks, "blocks") },
	}
}

func (q *queryFlags) segmentCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "segment ID",
		Short: "Show one segment's level, block, partition, jam and health over time",
		Long: `Show one segment's level, block, partition, jam and health over time. Unless times
are given, the answer covers as much of the latest history as it can hold.`,
		Example: `  tailback query segment s12 --data history --from 2026-03-02T07:00
  tailback query segment --data history --format csv -- '-12#3'`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return q.ask(cmd, query.Segment(args[0]), "segments", args[0])
		},
	}
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() != "" {
			return fmt.Errorf("%w; put an id that starts with a minus last, after --", err)
		}
		return err
	})
	return cmd
}

func addWindowFlags(flags *pflag.FlagSet) {
	flags.String("from", "", "start with the first tick at or after this `time`")
	flags.String("to", "", "end with the last tick at or before this `time`")
}

// parseRequest reads those of a request's parameters that the command has as flags.
func parseRequest(flags *pflag.FlagSet) (url.Values, query.Request, error) {
	values := url.Values{}
	for _, name := range query.Parameters {
		if f := flags.Lookup(name); f != nil && (f.Changed || name == "format") {
			values.Set(name, f.Value.String())
		}
	}
	request, err := query.Parse(values)
	return values, request, blameFlag(err)
}

// blameFlag turns a mistake in a parameter into one in the flag of that name.
func blameFlag(err error) error {
	if errors.As(err, new(*query.ParameterError)) {
		return usagef("--%w", err)
	}
	return err
}

// ask prints the answer to a question, which a server has at route.
func (q *queryFlags) ask(cmd *cobra.Command, question query.Question, route ...string) error {
	values, request, err := parseRequest(cmd.Flags())
	if err != nil {
		return err
	}
	q.preferTyped()
	var next, note string
	switch {
	case (q.data == "") == (q.server == ""):
		return usagef("give either --data FOLDER or --server URL")
	case q.data != "":
		next, note, err = q.askHistory(cmd, question, request)
	default:
		next, note, err = q.askServer(cmd, route, values)
	}
	if err != nil {
		return blameFlag(err)
	}
	log := newLogger()
	if note != "" && request.Format == query.CSV {
		log.Info().Msg(note)
	}
	if next != "" {
		log.Info().Msg("there are more ticks; go on with --from " + next)
	}
	return nil
}

// preferTyped lets --server overrule TAILBACK_DATA, and --data TAILBACK_SERVER.
func (q *queryFlags) preferTyped() {
	dataSet, serverSet := q.data == os.Getenv("TAILBACK_DATA"), q.server == os.Getenv("TAILBACK_SERVER")
	switch {
	case dataSet && !serverSet:
		q.data = ""
	case serverSet && !dataSet:
		q.server = ""
	}
}

func (q *queryFlags) askHistory(cmd *cobra.Command, question query.Question, request query.Request) (next, note string, err error) {
	h, err := store.OpenReadOnly(q.data)
	if err != nil {
		return "", "", err
	}
	defer func() { err = errors.Join(err, h.Close()) }()
	if name := h.Settings().Name; q.name != "" && q.name != name {
		return "", "", usagef("--name is %s, but the history in %s is of %s", q.name, q.data, name)
	}
	answer, err := question(cmd.Context(), h, request)
	if err != nil {
		return "", "", err
	}
	return answer.Next(), answer.About.Note, answer.Write(cmd.OutOrStdout(), request.Format)
}

func (q *queryFlags) askServer(cmd *cobra.Command, route []string, values url.Values) (next, note string, err error) {
	client, err := newClient(q.server, q.tokenFile)
	if err != nil {
		return "", "", err
	}
	name := q.name
	if name == "" {
		switch names, err := client.Names(cmd.Context()); {
		case err != nil:
			return "", "", err
		case len(names) == 0:
			return "", "", errors.New("the server has no network open yet")
		case len(names) > 1:
			return "", "", usagef("the server has the networks %q; choose one with --name", names)
		default:
			name = names[0]
		}
	}
	return client.Ask(cmd.Context(), cmd.OutOrStdout(), append([]string{name}, route...), values)
}
