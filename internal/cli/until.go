package cli

import "context"

// until gives up on work when the context ends. The work cannot be stopped, but
// the process is about to end.
func until(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
