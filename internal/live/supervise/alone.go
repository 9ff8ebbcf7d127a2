package supervise

import (
	"context"
	"errors"
	"net"
	"slices"
	"sync"

	"github.com/tailback/tailback/internal/live/broker"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
)

// Embedded says where to run the embedded broker.
type Embedded struct {
	Listener net.Listener // nil for no broker
	Dir      string
	// TrimByNetwork keeps the file that says what may be trimmed in each network's
	// folder, and not in Dir.
	TrimByNetwork bool
}

// RunAlone tracks every network here, until ctx ends or all have failed.
func (ns Networks) RunAlone(ctx context.Context, host Host, cluster stream.Cluster, e Embedded) (err error) {
	err = ns.each(func(n *Network) error {
		if n.awaitsFeed() {
			return nil
		}
		return n.create()
	})
	if err != nil {
		return err
	}
	if err := ns.failures(); errors.Is(err, store.ErrLocked) {
		return err // another instance has this folder
	}
	if e.Listener != nil {
		cluster.Brokers = []string{e.Listener.Addr().String()}
	}
	// The histories' locks protect the broker's folder, so it starts only once there is a history.
	var embedded *broker.Broker
	startBroker := sync.OnceValue(func() (err error) {
		if e.Listener != nil {
			embedded, err = broker.Start(e.Listener, e.Dir)
		}
		return err
	})
	defer func() {
		if embedded != nil {
			embedded.Close()
		}
	}()
	if slices.ContainsFunc(ns.working(), func(n *Network) bool { return !n.awaitsFeed() }) {
		if err := startBroker(); err != nil {
			return err
		}
	}
	var starting sync.WaitGroup // the first requests wait for this, rather than get a 503
	for _, n := range ns {
		host.Redirect(n.Name, "")
		if n.failure == nil {
			starting.Add(1)
			n.Log.Info().Str("url", host.URL()).Strs("brokers", cluster.Brokers).Str("topic", stream.ReadingsTopic(n.Name)).Msg("tracking")
		}
	}
	answer := func(ctx context.Context) error {
		starting.Wait()
		return host.Serve(ctx)
	}
	return Together(ctx, answer, func(ctx context.Context) error {
		_ = ns.each(func(n *Network) error {
			started := sync.OnceFunc(starting.Done)
			defer started()
			if n.awaitsFeed() {
				started() // the wait may be long
				if err := n.describeAndCreate(ctx); ctx.Err() != nil {
					return nil
				} else if err != nil {
					return err
				}
			}
			if err := startBroker(); err != nil {
				return err
			}
			n.embedded = embedded != nil
			if embedded != nil && n.Retention > 0 {
				stop, err := n.startTrimming(ctx, embedded, e)
				if err != nil {
					return err
				}
				defer stop()
			}
			return n.track(ctx, cluster, host, started)
		})
		return ns.failures()
	})
}
