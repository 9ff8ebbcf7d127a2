package cli

import (
	"context"
	"errors"
	"net"
	"net/url"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/segmentio/kafka-go"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/live/cluster/changelog"
	"github.com/tailback/tailback/internal/live/cluster/group"
	"github.com/tailback/tailback/internal/server"
	"github.com/tailback/tailback/stream"
)

// lastCommit is how long a network that is being stopped may still use its changelog.
const lastCommit = 2 * time.Second

// groupFlags make an instance one of several.
type groupFlags struct {
	name, advertise string
	timeout         time.Duration
}

func addGroupFlags(flags *pflag.FlagSet) *groupFlags {
	g := &groupFlags{}
	flags.StringVar(&g.name, "group", "", "share the networks with the other instances in the Kafka consumer group of this `name`")
	flags.StringVar(&g.advertise, "advertise", "", "the `URL` to which the group's other instances redirect (default: the --listen address)")
	flags.DurationVar(&g.timeout, "group-timeout", 10*time.Second, "how long an instance may be silent before its networks are taken over")
	return g
}

// check also lets HTTP be reached by the advertised name.
func (g *groupFlags) check(brokers []string, http *httpFlags) error {
	host, _, _ := net.SplitHostPort(http.listen)
	switch {
	case g.name == "" && g.advertise != "":
		return usagef("--advertise goes with --group")
	case g.name == "":
		return nil
	case len(brokers) == 0:
		return usagef("--group needs --brokers: the embedded broker would stop with this instance")
	case g.timeout < time.Second || g.timeout > time.Hour:
		return usagef("--group-timeout: %v is not between 1s and 1h", g.timeout)
	case g.advertise == "" && (host == "" || net.ParseIP(host).IsUnspecified()):
		return usagef("--listen %s is no address to redirect to; give --advertise, as in http://tracker-1:8080", http.listen)
	case g.advertise == "":
		return nil
	}
	u, err := url.Parse(g.advertise)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || strings.ContainsAny(g.advertise, "?#") {
		return usagef("--advertise must be a URL such as http://tracker-1:8080, with no user or query")
	}
	http.access.Hosts = append(http.access.Hosts, u.Hostname())
	return nil
}

// trackInGroup tracks those of the networks that the group gives this instance.
func (f *serveFlags) trackInGroup(ctx context.Context, r *roster, cluster stream.Cluster, log zerolog.Logger) error {
	if err := r.close(); err != nil { // each is opened again when its turn comes
		return err
	}
	web, err := f.http.open(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = web.Close() }()
	httpServer, address := f.http.server(log), "http://"+web.Addr().String()
	client, hangUp := newKafkaClient(cluster)
	defer hangUp()
	byName := map[string]*liveNetwork{}
	c := group.Config{
		Name: f.group.name, Brokers: cluster.Brokers, Dialer: cluster.Dialer(), Client: client, Timeout: f.group.timeout,
		URL: address, Log: log, Elsewhere: httpServer.Redirect,
		Track: func(ctx context.Context, name string) error {
			if err := r.failures[byName[name]]; err != nil {
				return err // it could not even be opened
			}
			return byName[name].own(ctx, cluster, httpServer)
		},
	}
	if f.group.advertise != "" {
		c.URL = f.group.advertise
	}
	for _, n := range r.networks {
		byName[n.name], c.Networks = n, append(c.Networks, n.name)
		httpServer.Redirect(n.name, "")
	}
	log.Info().Str("url", address).Strs("brokers", cluster.Brokers).Str("group", c.Name).Strs("networks", c.Networks).Msg("joining the group")
	return together(ctx,
		func(ctx context.Context) error { return httpServer.Serve(ctx, web) },
		func(ctx context.Context) error {
			// The group waits out every failure, but no wait mends a wrong password.
			if err := cluster.EnsureTopics(ctx, c.Networks[0]); errors.Is(err, stream.ErrAccess) {
				return err
			}
			return group.Run(ctx, c)
		})
}

func newKafkaClient(cluster stream.Cluster) (client *kafka.Client, hangUp func()) {
	pool := cluster.Transport()
	return &kafka.Client{Addr: kafka.TCP(cluster.Brokers...), Timeout: 10 * time.Second, Transport: pool}, pool.CloseIdleConnections
}

// own takes the network over by way of its changelog, and tracks it.
func (n *liveNetwork) own(ctx context.Context, cluster stream.Cluster, httpServer *server.Server) (err error) {
	if err := n.open(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, n.close()) }()
	client, hangUp := newKafkaClient(cluster)
	defer hangUp()
	writing, stopWriting := context.WithCancel(context.WithoutCancel(ctx))
	defer stopWriting()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(lastCommit, stopWriting) })()

	changes, err := changelog.Claim(ctx, client, n.name, n.log)
	if err == nil && changes.Empty() {
		err = n.create()
	}
	if err != nil {
		return err
	}
	local := n.target.history
	if n.target.history, err = changes.Adopt(writing, n.dir, local); err == nil && n.target.history != local {
		err = n.target.resume(n.network, n.tracking, n.log)
	}
	if err != nil {
		return err
	}
	n.log.Info().Str("topic", stream.ReadingsTopic(n.name)).Msg("tracking")
	if err := n.track(ctx, cluster, httpServer, func() {}); ctx.Err() == nil || !errors.Is(err, changelog.ErrFenced) {
		return err
	}
	return nil // in a handover, the next owner reads again what was not committed
}
