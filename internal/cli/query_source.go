package cli

import (
	"context"
	"errors"
	"io"
	"net/url"
	"os"

	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/store"
)

// historySource is the flags that say where a history is read: in a folder, or on a server.
type historySource struct{ data, server, name, tokenFile string }

func (s *historySource) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&s.data, "data", "", "the `folder` of a stored history")
	s.addServerFlags(flags)
}

func (s *historySource) addServerFlags(flags *pflag.FlagSet) {
	flags.StringVar(&s.server, "server", "", "the `URL` of a running server")
	flags.StringVar(&s.name, "name", "", "the network to ask about, if the server has several")
	flags.StringVar(&s.tokenFile, "read-token-file", "", readTokenUsage)
}

// choose leaves exactly one of data and server set, or fails. A flag on the command
// line overrules the environment: --server overrules TAILBACK_DATA, and --data TAILBACK_SERVER.
func (s *historySource) choose() error {
	dataTyped, serverTyped := s.data != os.Getenv("TAILBACK_DATA"), s.server != os.Getenv("TAILBACK_SERVER")
	switch {
	case serverTyped && !dataTyped:
		s.data = ""
	case dataTyped && !serverTyped:
		s.server = ""
	}
	if (s.data == "") == (s.server == "") {
		return usagef("give either --data FOLDER or --server URL")
	}
	return nil
}

// withHistory opens the history in --data, checks it against --name, calls use and closes it.
func (s *historySource) withHistory(open func(dir string) (*store.History, error), use func(*store.History) error) (err error) {
	h, err := open(s.data)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, h.Close()) }()
	if name := h.Settings().Name; s.name != "" && s.name != name {
		return usagef("--name is %s, but the history in %s is of %s", s.name, s.data, name)
	}
	return use(h)
}

// askServer copies to w the answer from one of the network's routes on --server.
func (s *historySource) askServer(ctx context.Context, w io.Writer, route []string, values url.Values) (next, note string, err error) {
	client, err := newClient(s.server, s.tokenFile)
	if err != nil {
		return "", "", err
	}
	name := s.name
	if name == "" {
		switch names, err := client.Names(ctx); {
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
	return client.Ask(ctx, w, append([]string{name}, route...), values)
}
