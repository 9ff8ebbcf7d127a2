package supervise

import (
	"context"
	"time"

	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/stream"
)

// Feed fetches a network's readings and sends them to its topic. It runs only on the
// instance that tracks the network.
type Feed interface {
	// Describe waits for a first snapshot, and completes from it the network and the settings
	// of a target that has no history.
	Describe(context.Context, *recorder.Target) error
	// Open may write to the history, which is not yet being tracked. It returns the lateness
	// to track with.
	Open(*recorder.Target) (lateness time.Duration, err error)
	// Run follows Open. It sends readings until ctx ends, and then returns nil.
	Run(context.Context, stream.Cluster) error
}

// awaitsFeed reports whether the history cannot be made before there is a snapshot.
func (n *Network) awaitsFeed() bool { return n.Feed != nil && n.target.History == nil }

// describeAndCreate makes the history unless it exists, after any wait for the feed.
func (n *Network) describeAndCreate(ctx context.Context) error {
	if n.awaitsFeed() {
		if err := n.Feed.Describe(ctx, n.target); err != nil {
			return err
		}
	}
	return n.create()
}

// openFeed returns the lateness to track with.
func (n *Network) openFeed() (lateness time.Duration, err error) {
	if n.Feed == nil {
		return n.Lateness, nil
	}
	return n.Feed.Open(n.target)
}

// runWithFeed runs the loop, and beside it any feed.
func (n *Network) runWithFeed(ctx context.Context, cluster stream.Cluster, loop func(context.Context) error) error {
	if n.Feed == nil {
		return loop(ctx)
	}
	return Together(ctx, loop, func(ctx context.Context) error { return n.Feed.Run(ctx, cluster) })
}
