package supervise

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/tailback/tailback/internal/live/cluster/changelog"
	"github.com/tailback/tailback/internal/live/cluster/group"
	"github.com/tailback/tailback/stream"
)

// lastCommit is how long a network that is being stopped may still use its changelog.
const lastCommit = 2 * time.Second

// RunInGroup tracks those of the networks that a group gives this instance. The
// caller sets the Name, Timeout and Log of c, and may set its URL.
func (ns Networks) RunInGroup(ctx context.Context, host Host, cluster stream.Cluster, c group.Config) error {
	if err := ns.Close(); err != nil { // each is opened again when it is assigned here
		return err
	}
	client, disconnect := newKafkaClient(cluster)
	defer disconnect()
	c.Brokers, c.Dialer, c.Client, c.Elsewhere, c.URL = cluster.Brokers, cluster.Dialer(), client, host.Redirect, cmp.Or(c.URL, host.URL())
	var member atomic.Pointer[stream.Member] // set before any network is tracked
	c.Joined = func(m stream.Member) { member.Store(&m) }
	for _, n := range ns {
		n.member = func() stream.Member { return *member.Load() }
		c.Networks = append(c.Networks, n.Name)
		host.Redirect(n.Name, "")
	}
	c.Track = func(ctx context.Context, name string) error {
		n := ns[slices.Index(c.Networks, name)]
		if n.failure != nil {
			return n.failure // it could not even be opened
		}
		return n.takeOver(ctx, cluster, host)
	}
	c.Log.Info().Str("url", host.URL()).Strs("brokers", cluster.Brokers).Str("group", c.Name).Strs("networks", c.Networks).Msg("joining the group")
	return Together(ctx, host.Serve, func(ctx context.Context) error {
		if err := createTopics(ctx, cluster, c); err != nil {
			return err
		}
		return group.Run(ctx, c)
	})
}

// createTopics waits until Kafka answers, and creates the networks' topics. If the group
// asked about them first, a broker might create them with its own settings. It fails only
// if access is refused.
func createTopics(ctx context.Context, cluster stream.Cluster, c group.Config) error {
	var logged time.Time
	for ctx.Err() == nil {
		var failures []error
		for _, name := range c.Networks {
			if err := cluster.EnsureTopics(ctx, name); errors.Is(err, stream.ErrAccess) {
				return err
			} else if err != nil {
				failures = append(failures, err)
			}
		}
		if len(failures) < len(c.Networks) {
			break // a network that failed is tried again, and reported, by its owner
		}
		if ctx.Err() == nil && time.Since(logged) >= time.Minute {
			logged = time.Now()
			c.Log.Warn().Err(failures[0]).Msg("joining the group failed; trying again")
		}
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
	return nil
}

func newKafkaClient(cluster stream.Cluster, topics ...string) (client *kafka.Client, disconnect func()) {
	pool := cluster.Pool(topics...)
	return &kafka.Client{Addr: kafka.TCP(cluster.Brokers...), Timeout: 10 * time.Second, Transport: pool}, pool.Close
}

// takeOver claims the network's changelog, brings the history up to date, and tracks it.
func (n *Network) takeOver(ctx context.Context, cluster stream.Cluster, host Host) (err error) {
	if err := n.open(true); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, n.close()) }()
	client, disconnect := newKafkaClient(cluster, changelog.Topic(n.Name))
	defer disconnect()
	writing, stopWriting := context.WithCancel(context.WithoutCancel(ctx))
	defer stopWriting()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(lastCommit, stopWriting) })()

	changes, err := changelog.Claim(ctx, client, n.Name, n.Log)
	if err == nil && changes.Empty() {
		err = n.describeAndCreate(ctx)
	}
	if err != nil {
		return err
	}
	local := n.target.History
	adopted, err := changes.Adopt(writing, n.Dir, local)
	if adopted != local {
		n.target.Use(adopted)
		if err == nil {
			err = n.Configure(n.target)
		}
	}
	if err != nil {
		return err
	}
	n.Log.Info().Str("topic", stream.ReadingsTopic(n.Name)).Msg("tracking")
	if err := n.track(ctx, cluster, host, func() {}); ctx.Err() == nil || !errors.Is(err, changelog.ErrFenced) {
		return err
	}
	return nil // in a handover, the next owner reads again what was not committed
}
