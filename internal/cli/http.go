package cli

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"os"
	"strings"

	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/server"
)

const defaultListen = "127.0.0.1:8080"

// httpFlags say where HTTP is answered, and to whom.
type httpFlags struct {
	listen             string
	tiles              server.Tiles
	units              output.Units
	readFile, postFile string
	noAuth             bool
	access             server.Access // complete after check
}

func addHTTPFlags(flags *pflag.FlagSet) *httpFlags {
	f := &httpFlags{}
	flags.StringVar(&f.listen, "listen", defaultListen, "the `address` for HTTP; port 0 picks a free one; beyond loopback it needs a token or --no-auth")
	flags.StringVar(&f.readFile, "read-token-file", "", readTokenUsage)
	flags.StringVar(&f.postFile, "post-token-file", "", "a `file` with the token for posting readings (default: $TAILBACK_POST_TOKEN)")
	flags.BoolVar(&f.noAuth, "no-auth", false, "beyond loopback, let anyone read or post where no token is set")
	flags.StringSliceVar(&f.access.Hosts, "allow-host", nil, "host `names` by which HTTP may be reached without a token, such as a proxy's")
	flags.StringSliceVar(&f.access.Origins, "allow-origin", nil, "`origins` whose pages may read in a browser, such as https://maps.example.org, or * for all")
	flags.Var(&f.tiles, "tiles", "a base map to draw under the roads, with {z}, {x} and {y} in its URL (default: none)")
	flags.Var(&f.units, "units", "the `system` of units that the map opens with: metric or imperial")
	return f
}

// check reads the tokens, and refuses an address that would be open by accident.
func (f *httpFlags) check() (err error) {
	if err := checkHostPort("--listen", f.listen); err != nil {
		return err
	}
	a := &f.access
	if a.ReadToken, err = loadToken("read", f.readFile); err != nil {
		return err
	}
	if a.PostToken, err = loadToken("post", f.postFile); err != nil {
		return err
	}
	for i, origin := range a.Origins {
		if a.Origins[i], err = parseOrigin(origin); err != nil {
			return err
		}
	}
	for _, name := range a.Hosts {
		if name == "" || strings.ContainsAny(name, "/* ") {
			return usagef("--allow-host: %q is not a host name such as traffic.example.org", name)
		}
	}
	host, _, _ := net.SplitHostPort(f.listen)
	ip, _ := netip.ParseAddr(host)
	a.Open = f.noAuth || ip.IsLoopback() || strings.EqualFold(host, "localhost")
	a.Hosts = append(a.Hosts, host)
	switch {
	case a.ReadToken != "" && a.ReadToken == a.PostToken:
		return usagef("the read token and the post token are the same, so every reader could post; make them differ")
	case a.ReadToken == "" && a.PostToken == "" && !a.Open:
		return usagef("--listen: other machines can reach %s; set TAILBACK_READ_TOKEN or TAILBACK_POST_TOKEN, or give --no-auth to let anyone read and post", f.listen)
	}
	return nil
}

// parseOrigin returns an origin as a browser writes it.
func parseOrigin(text string) (string, error) {
	if text == "*" {
		return text, nil
	}
	u, err := url.Parse(strings.ToLower(strings.TrimSuffix(text, "/")))
	if err != nil || u.Hostname() == "" || u.String() != u.Scheme+"://"+u.Host || strings.Contains(text, "*") {
		return "", usagef("--allow-origin: %q is neither * nor an origin such as https://maps.example.org or http://localhost:3000", text)
	}
	usualPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	return strings.TrimSuffix(u.String(), usualPort), nil
}

const readTokenUsage = "a `file` with the token for reading over HTTP (default: $TAILBACK_READ_TOKEN)"

// loadToken returns the token for an action, "read" or "post", from a file, or else from the
// environment. Its errors never quote the token.
func loadToken(action, file string) (string, error) {
	source := "TAILBACK_" + strings.ToUpper(action) + "_TOKEN"
	text := os.Getenv(source)
	if file != "" {
		source = "--" + action + "-token-file"
		content, err := os.ReadFile(file)
		if err != nil {
			return "", usagef("%s: %w", source, err)
		}
		text = strings.TrimPrefix(string(content), "\ufeff")
	} else if text == "" {
		return "", nil
	}
	const longest = 1024
	token := strings.TrimSpace(text)
	if token == "" || len(token) > longest || strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return "", usagef("%s: a token is 1 to %d ASCII characters, with no spaces or line breaks", source, longest)
	}
	return token, nil
}

// open listens on the address. Call check first.
func (f *httpFlags) open(ctx context.Context) (net.Listener, error) {
	l, err := new(net.ListenConfig).Listen(ctx, "tcp", f.listen)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another --listen", err)
	}
	return l, nil
}

// server returns a server with no networks yet. Call check first.
func (f *httpFlags) server(log zerolog.Logger) *server.Server {
	for _, pair := range [][2]string{{"read", f.access.ReadToken}, {"post", f.access.PostToken}} {
		switch name, token := pair[0], pair[1]; {
		case token == "" && f.noAuth:
			log.Warn().Msgf("there is no %s token: whoever can reach the HTTP address can %[1]s", name)
		case token == "" && !f.access.Open:
			log.Info().Msgf("there is no %s token, so no one can %[1]s over HTTP", name)
		}
	}
	s := server.New(log)
	s.SetTiles(f.tiles)
	s.SetUnits(f.units)
	s.SetAccess(f.access)
	return s
}

// newClient returns a client for --server, with the read token if there is one.
func newClient(address, tokenFile string) (*server.Client, error) {
	token, err := loadToken("read", tokenFile)
	if err != nil {
		return nil, err
	}
	client, err := server.NewClient(address, token)
	if err != nil {
		return nil, usagef("--server: %w", err)
	}
	return client, nil
}
