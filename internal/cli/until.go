package cli

import "context"

// untilCancelled runs work, and returns early if ctx ends. The work then goes on in the
// background, so use this only where the process is about to exit.
func untilCancelled(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
