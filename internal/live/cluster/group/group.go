// Package group divides whole networks among instances, by a Kafka consumer
// group. It decides who should track a network; package changelog makes it safe
// for two to believe that they do.
package group

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rs/zerolog"
	"github.com/segmentio/kafka-go"

	"github.com/tailback/tailback/internal/live/cluster/changelog"
	"github.com/tailback/tailback/stream"
)

const (
	heartbeatEvery = 500 * time.Millisecond
	retryEvery     = time.Second
)

// Config describes an instance's part in a group.
type Config struct {
	Name     string
	Brokers  []string
	Dialer   *kafka.Dialer
	Client   *kafka.Client
	Timeout  time.Duration // of silence, after which an instance is taken for dead
	URL      string        // at which this instance answers
	Networks []string
	Log      zerolog.Logger

	// Track tracks a network until ctx ends. If its error wraps
	// changelog.ErrFenced, the group is asked again who owns the network. After
	// any other, the network is left to the other instances.
	Track func(ctx context.Context, network string) error
	// Elsewhere is told who owns a network that is not tracked here: "" if nobody
	// is known to. It is not called while Track runs for that network.
	Elsewhere func(network, url string)
	// Joined is told who this instance is in each new generation of the group.
	Joined func(stream.Member)
}

// instance is a running member. It belongs to one goroutine.
type instance struct {
	Config
	balancer   balancer
	generation int32
	running    map[string]context.CancelFunc
	ended      chan outcome
	failures   map[string]error
}

type outcome struct {
	network string
	err     error
}

// Run takes part in the group until ctx ends, or every network has failed here.
func Run(ctx context.Context, c Config) error {
	in := &instance{Config: c, running: map[string]context.CancelFunc{}, ended: make(chan outcome, len(c.Networks)), failures: map[string]error{}}
	in.updateOffer()
	topics := make([]string, len(c.Networks))
	for i, network := range c.Networks {
		topics[i] = stream.ReadingsTopic(network)
	}
	group, err := kafka.NewConsumerGroup(kafka.ConsumerGroupConfig{
		ID: c.Name, Brokers: c.Brokers, Dialer: c.Dialer, Topics: topics, GroupBalancers: []kafka.GroupBalancer{&in.balancer},
		HeartbeatInterval: heartbeatEvery, SessionTimeout: c.Timeout, RebalanceTimeout: c.Timeout, JoinGroupBackoff: retryEvery,
	})
	if err != nil {
		return err
	}
	defer leave(group)
	defer in.keepOnly(nil)
	var logged time.Time
	for ctx.Err() == nil {
		if len(in.failures) == len(c.Networks) {
			return errors.Join(slices.Collect(maps.Values(in.failures))...)
		}
		// Tracking goes on while the group is out of reach, or is being rebalanced.
		generation, err := group.Next(ctx)
		switch {
		case err == nil:
			logged = time.Time{}
			in.serve(ctx, generation)
		case errors.Is(err, kafka.InvalidSessionTimeout):
			return fmt.Errorf("--group-timeout: %v is outside the brokers' group.min.session.timeout.ms and group.max.session.timeout.ms", c.Timeout)
		case errors.Is(err, kafka.InconsistentGroupProtocol):
			return fmt.Errorf("--group: another program uses the consumer group %q; choose another name", c.Name)
		case ctx.Err() == nil && !errors.Is(err, kafka.RebalanceInProgress) && time.Since(logged) >= time.Minute:
			logged = time.Now()
			c.Log.Warn().Err(err).Msg("joining the group failed; trying again")
		}
	}
	return nil
}

// leave does not wait long, since kafka-go cannot interrupt a join.
func leave(group *kafka.ConsumerGroup) {
	left := make(chan struct{})
	go func() {
		defer close(left)
		_ = group.Close() // it never fails
	}()
	select {
	case <-left:
	case <-time.After(time.Second):
	}
}

// serve follows a generation's assignment until it ends, or tracking does.
func (in *instance) serve(ctx context.Context, g *kafka.Generation) {
	during, rejoin := context.WithCancel(ctx)
	defer rejoin()
	mine := slices.DeleteFunc(slices.Clone(in.Networks), func(n string) bool { return len(g.Assignments[stream.ReadingsTopic(n)]) == 0 })
	in.generation = g.ID
	in.keepOnly(mine)
	in.Joined(stream.Member{Group: in.Name, ID: g.MemberID, Generation: int(g.ID)})
	for _, network := range mine {
		if in.running[network] == nil && in.failures[network] == nil {
			in.start(ctx, network)
		}
	}
	in.updateOffer()
	in.Log.Info().Strs("networks", mine).Int32("generation", g.ID).Msg("the group has divided the networks")
	g.Start(func(generation context.Context) {
		defer rejoin()
		select {
		case <-generation.Done():
		case <-during.Done():
		}
	})
	for !slices.ContainsFunc(mine, func(n string) bool { return in.running[n] == nil }) {
		var retry <-chan time.Time
		if err := in.findOwners(during); err != nil && during.Err() == nil {
			in.Log.Warn().Err(err).Msg("finding the owners of the other networks failed; trying again")
			retry = time.After(retryEvery)
		}
		select {
		case <-during.Done():
			return
		case o := <-in.ended:
			in.finish(o)
		case <-retry:
		}
	}
}

func (in *instance) start(ctx context.Context, network string) {
	in.Elsewhere(network, "")
	ctx, in.running[network] = context.WithCancel(ctx)
	go func() { in.ended <- outcome{network, in.Track(ctx, network)} }()
}

// keepOnly stops the other networks, and waits for them.
func (in *instance) keepOnly(networks []string) {
	for {
		stopping := false
		for network, stop := range in.running {
			if !slices.Contains(networks, network) {
				stop()
				stopping = true
			}
		}
		if !stopping {
			return
		}
		in.finish(<-in.ended)
	}
}

func (in *instance) finish(o outcome) {
	in.running[o.network]()
	delete(in.running, o.network)
	log := in.Log.With().Str("network", o.network).Logger()
	switch {
	case o.err == nil || errors.Is(o.err, context.Canceled):
	case errors.Is(o.err, changelog.ErrFenced):
		log.Warn().Err(o.err).Msg("stopped tracking; asking the group who owns the network")
	default:
		in.failures[o.network] = fmt.Errorf("network %s: %w", o.network, o.err)
		log.Error().Err(o.err).Msg("the network has failed here, and is left to the other instances until this one is restarted")
	}
	in.Elsewhere(o.network, "")
	in.updateOffer()
}

// updateOffer sets what the group will hear when this instance next joins.
func (in *instance) updateOffer() {
	offers := slices.DeleteFunc(slices.Clone(in.Networks), func(n string) bool { return in.failures[n] != nil })
	in.balancer.self.Store(&member{in.URL, offers, slices.Sorted(maps.Keys(in.running)), in.generation})
}

func (in *instance) findOwners(ctx context.Context) error {
	res, err := in.Client.DescribeGroups(ctx, &kafka.DescribeGroupsRequest{GroupIDs: []string{in.Name}})
	if err != nil {
		return err
	}
	urls := map[string]string{} // by topic
	for _, g := range res.Groups {
		if g.Error != nil {
			return g.Error
		}
		for _, m := range g.Members {
			for _, t := range m.MemberAssignments.Topics {
				urls[t.Topic] = parseMember(m.MemberMetadata.UserData).URL
			}
		}
	}
	for _, network := range in.Networks {
		url := urls[stream.ReadingsTopic(network)]
		if url == in.URL { // this instance before a restart; a redirect would loop
			url = ""
		}
		if in.running[network] == nil {
			in.Elsewhere(network, url)
		}
	}
	return nil
}
