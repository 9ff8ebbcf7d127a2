package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"sync"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/live/broker"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
)

// roster is the networks of a serve. One's failure does not stop the others.
type roster struct {
	networks []*liveNetwork

	mu       sync.Mutex
	failures map[*liveNetwork]error
}

// each runs a step for all the networks that have not failed, side by side. It
// returns an error once none is left.
func (r *roster) each(step func(*liveNetwork) error) error {
	var steps sync.WaitGroup
	for _, n := range r.sound() {
		steps.Go(func() {
			if err := step(n); err != nil {
				r.fail(n, errors.Join(err, n.close()))
			}
		})
	}
	if steps.Wait(); len(r.sound()) > 0 {
		return nil
	}
	return r.failure()
}

func (r *roster) sound() (networks []*liveNetwork) {
	for _, n := range r.networks {
		if r.failures[n] == nil {
			networks = append(networks, n)
		}
	}
	return networks
}

func (r *roster) fail(n *liveNetwork, err error) {
	if len(r.networks) > 1 {
		n.log.Error().Err(err).Msg("the network has failed, and is not tracked here until a restart; the others go on")
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.failures[n] = err
}

func (r *roster) failure() (err error) {
	for _, n := range r.networks {
		cause := r.failures[n]
		if cause != nil && len(r.networks) > 1 {
			cause = fmt.Errorf("network %s: %w", n.name, cause)
		}
		err = errors.Join(err, cause)
	}
	return err
}

func (r *roster) close() (err error) {
	for _, n := range r.networks {
		err = errors.Join(err, n.close())
	}
	return err
}

// trackAlone tracks every network here.
func (f *serveFlags) trackAlone(ctx context.Context, r *roster, cluster stream.Cluster, log zerolog.Logger) error {
	if err := r.each((*liveNetwork).canStart); err != nil {
		return err
	}
	// A port that is taken must not leave a new history behind.
	web, err := f.http.open(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = web.Close() }()
	var kafka net.Listener
	if len(cluster.Brokers) == 0 {
		if kafka, err = f.listenForBroker(ctx); err != nil {
			return err
		}
		defer func() { _ = kafka.Close() }()
	}
	if err := r.each((*liveNetwork).create); err != nil {
		return err
	}
	if err := r.failure(); errors.Is(err, store.ErrLocked) {
		return err // another serve has this folder
	}
	var embedded *broker.Broker
	if kafka != nil {
		if embedded, err = broker.Start(kafka, f.brokerDir()); err != nil { // the histories' locks cover it
			return err
		}
		defer embedded.Close()
		cluster.Brokers = []string{embedded.Address()}
	}

	httpServer := f.http.server(log)
	for _, n := range r.networks {
		httpServer.Redirect(n.name, "")
	}
	for _, n := range r.sound() {
		n.log.Info().Str("url", "http://"+web.Addr().String()).Strs("brokers", cluster.Brokers).
			Str("topic", stream.ReadingsTopic(n.name)).Msg("tracking")
	}
	var starting sync.WaitGroup // the first requests wait for this, rather than meet a 503
	starting.Add(len(r.sound()))
	answer := func(ctx context.Context) error {
		starting.Wait()
		return httpServer.Serve(ctx, web)
	}
	return together(ctx, answer, func(ctx context.Context) error {
		_ = r.each(func(n *liveNetwork) error {
			started := sync.OnceFunc(starting.Done)
			defer started()
			if embedded != nil {
				stop, err := n.retention.trim(ctx, embedded, f.marksDir(n), n.target.history, n.log)
				if err != nil {
					return err
				}
				defer stop()
			}
			return n.track(ctx, cluster, httpServer, started)
		})
		return r.failure()
	})
}

func (f *serveFlags) listenForBroker(ctx context.Context) (net.Listener, error) {
	l, err := broker.Listen(ctx, f.brokerListen)
	if errors.Is(err, broker.ErrNotLoopback) {
		return nil, usagef("--broker-listen: %w; for other machines, run Kafka and give --brokers", err)
	} else if err != nil {
		return nil, fmt.Errorf("%w; give --brokers to use a Kafka that runs there, or another --broker-listen", err)
	}
	return l, nil
}

func (f *serveFlags) brokerDir() string {
	if f.config != "" {
		return filepath.Join(f.data, "broker.embedded") // no network's name has a dot
	}
	return filepath.Join(f.data, "broker")
}

// marksDir is where a network notes how far the embedded broker may be trimmed.
func (f *serveFlags) marksDir(n *liveNetwork) string {
	if f.config != "" {
		return n.dir
	}
	return f.brokerDir()
}
