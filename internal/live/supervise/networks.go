package supervise

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
)

// Networks are all those of one instance.
type Networks []*Network

// Open opens the histories that exist, and writes nothing. Like every method, it
// fails only if all the networks have. The caller must Close them.
func (ns Networks) Open(inGroup bool) error {
	return ns.each(func(n *Network) error { return n.open(inGroup) })
}

// CanStart checks that each has a history, or can start one.
func (ns Networks) CanStart() error { return ns.each((*Network).canStart) }

// Close closes the histories.
func (ns Networks) Close() (err error) {
	for _, n := range ns {
		err = errors.Join(err, n.close())
	}
	return err
}

// each runs a step for all the networks that have not failed, side by side. It
// returns an error once none is left.
func (ns Networks) each(step func(*Network) error) error {
	var steps sync.WaitGroup
	for _, n := range ns.working() {
		steps.Go(func() {
			if err := step(n); err != nil {
				n.failure = errors.Join(err, n.close())
			}
			if n.failure != nil && len(ns) > 1 {
				n.Log.Error().Err(n.failure).Msg("the network has failed, and is not tracked here until a restart; the others go on")
			}
		})
	}
	steps.Wait()
	if len(ns.working()) > 0 {
		return nil
	}
	return ns.failures()
}

func (ns Networks) working() Networks {
	return slices.DeleteFunc(slices.Clone(ns), func(n *Network) bool { return n.failure != nil })
}

func (ns Networks) failures() (err error) {
	for _, n := range ns {
		cause := n.failure
		if cause != nil && len(ns) > 1 {
			cause = fmt.Errorf("network %s: %w", n.Name, cause)
		}
		err = errors.Join(err, cause)
	}
	return err
}

// Together runs jobs until one returns, then stops the others and waits for them.
func Together(ctx context.Context, jobs ...func(context.Context) error) (err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	done := make(chan error)
	for _, job := range jobs {
		go func() { done <- job(ctx) }()
	}
	for range jobs {
		err = errors.Join(err, <-done)
		stop()
	}
	return err
}
