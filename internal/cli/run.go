// Package cli is the command line: flags, help and printing, in a file for each
// command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/tailback/tailback/internal/live/supervise"
)

// Run runs the command that os.Args names. It returns the exit code:
// 0 done, 1 failed, 2 wrong usage.
func Run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once

	cmd, err := newRoot().ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "tailback:", err)
	if errors.As(err, new(failure)) && !errors.As(err, new(usageError)) && !errors.Is(err, supervise.ErrNoHistory) {
		return 1
	}
	fmt.Fprintf(os.Stderr, "See '%s --help'.\n", cmd.CommandPath())
	return 2
}

// usageError marks an error of a running command as a mistake in its flags or
// arguments. Whatever cobra refuses before the command runs is one too.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// asUsage returns nil for nil.
func asUsage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

// failure marks an error as returned by a running command.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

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
