// Package supervise runs the live loops of several networks, alone or in a group of
// instances. One network's failure does not stop the others.
package supervise

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
)

// Host answers questions about the networks, as an HTTP server does.
type Host interface {
	// Serve answers until ctx ends.
	Serve(ctx context.Context) error
	// URL returns the address at which it answers.
	URL() string
	// Add starts to answer for a network, and to pass posted readings to its topics.
	Add(*store.History, *live.Loop, *live.Kafka)
	// Remove returns once the network's history is no longer in use.
	Remove(name string)
	// Redirect names the instance that has a network which is not here, or "" for none.
	Redirect(name, url string)
}

// Network is a network to be tracked.
type Network struct {
	Dir       string
	Name      string                       // may be empty; it is set when the history is opened
	Configure func(*recorder.Target) error // checks the user's choices against the history, or sets them for a new one
	// Remember, unless nil, sets how detectors are joined, in what the history remembers.
	Remember  func(*remembered.Inputs)
	Encoding  stream.Encoding
	Grace     time.Duration
	Lateness  time.Duration
	MaxAhead  time.Duration
	Retention time.Duration // 0 keeps everything
	Feed      Feed          // nil if others send the readings; if set, it decides the lateness
	Log       zerolog.Logger

	target   *recorder.Target     // nil unless open
	embedded bool                 // its topics are in the embedded broker
	member   func() stream.Member // who this instance is in its group; nil if it is alone
	failure  error                // why it is not tracked here
}

// ErrNoHistory is wrapped by the error for a network that has neither a stored
// history nor roads to start one with.
var ErrNoHistory = errors.New("there is no history")

// open checks the configuration against the stored history, if any, and writes nothing.
func (n *Network) open(inGroup bool) (err error) {
	if n.target, err = recorder.OpenTarget(n.Dir); err != nil {
		return err
	}
	n.target.InGroup = inGroup
	if err := n.Configure(n.target); err != nil {
		return errors.Join(err, n.close())
	}
	n.Name = n.target.Settings.Name
	return nil
}

func (n *Network) canStart() error {
	if n.target.Network == nil && n.Feed == nil {
		return fmt.Errorf("%w in %s yet; give --network to start one", ErrNoHistory, n.Dir)
	}
	return nil
}

// create makes the history unless it exists.
func (n *Network) create() error {
	if err := n.canStart(); err != nil {
		return err
	}
	return n.target.Create()
}

func (n *Network) close() (err error) {
	if n.target != nil {
		err, n.target = n.target.Close(), nil
	}
	return err
}

// track tracks the open history until ctx ends or it fails. It first stores any change of
// the network, which in a group goes through the changelog like any commit. It calls
// hosted once the host has the network.
func (n *Network) track(ctx context.Context, cluster stream.Cluster, host Host, hosted func()) error {
	if err := n.target.Update(n.Log); err != nil {
		return err
	}
	if err := n.rememberJoining(); err != nil {
		return err
	}
	lateness, err := n.openFeed()
	if err != nil {
		return err
	}
	history := n.target.History
	if history.Settings().Measure == road.Volume {
		n.Log.Warn().Msg("counts cannot tell a jam from an empty road: levels show load, not congestion")
	}
	history.SetRetention(store.Retention{Keep: n.Retention, Now: time.Now, Deleted: n.logExpired})
	topics := live.NewKafka(cluster, n.Name)
	defer topics.Close()
	topics.Embedded = n.embedded
	if n.member != nil {
		topics.Member = n.member
	}
	loop := live.New(live.Config{
		History: history, Source: topics, Sink: topics, Encoding: n.Encoding,
		Grace: n.Grace, Lateness: lateness, MaxAhead: n.MaxAhead, SourceWasDown: n.embedded, Log: n.Log,
	})
	host.Add(history, loop, topics)
	defer host.Remove(n.Name)
	hosted()
	return n.runWithFeed(ctx, cluster, loop.Run)
}
