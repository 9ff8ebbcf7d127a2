// Package feed takes the snapshots that an agency publishes, from a URL or a folder, and
// sends the readings in them that are new. docs/guides/feeds.md gives the rules as users
// see them.
//
// A [Source] gives snapshots. A [Poller] has each one read, leaves out what it has sent
// before, sends the rest, and only then saves how far it has come. So a kill skips nothing,
// and at worst repeats one snapshot, with the same times and values.
package feed

import (
	"context"
	"fmt"
	"time"
)

// Source is where snapshots come from.
type Source interface {
	// Next returns the next snapshot after a position, or nil if there is none yet. Its
	// errors should be of type *Failure.
	Next(ctx context.Context, after *Position) (*Snapshot, error)
	// Waiting reports whether Next has more to give without a new poll.
	Waiting() bool
	// Redact returns a message without the secrets of the source.
	Redact(message string) string
}

// Position is how far a Source has been read.
type Position struct {
	ETag         string `json:"etag,omitempty"`
	LastModified string `json:"last_modified,omitempty"`
	Files        []byte `json:"files,omitempty"` // the fileID of each file that was sent, in 8 bytes
}

// Snapshot is one answer of a URL, or one file.
type Snapshot struct {
	Name string // for messages
	Data []byte
	Time time.Time // when it was fetched or, for a file, modified
	// Advance moves a position past this snapshot.
	Advance func(*Position)
}

// Outcome is what became of a snapshot, or of a try to get one.
type Outcome string

// The outcomes. All but the first two are failures.
const (
	New           Outcome = "new"
	Unchanged     Outcome = "unchanged"
	Unreachable   Outcome = "unreachable"
	ErrorPage     Outcome = "error page"
	Empty         Outcome = "empty"
	TooLarge      Outcome = "too large"
	Unreadable    Outcome = "unreadable"
	ChangedLayout Outcome = "changed layout"
	NotSent       Outcome = "not sent"
)

// Outcomes lists them all.
var Outcomes = []Outcome{New, Unchanged, Unreachable, ErrorPage, Empty, TooLarge, Unreadable, ChangedLayout, NotSent}

// Failure says why there is no snapshot to use.
type Failure struct {
	Outcome Outcome
	Err     error
	// BackOff says that the source is in trouble, and should be asked less often.
	BackOff bool
	// RetryAfter is how long the source has asked to be left alone.
	RetryAfter time.Duration
}

func (f *Failure) Error() string { return f.Err.Error() }
func (f *Failure) Unwrap() error { return f.Err }

// OverLimit returns the failure for a snapshot of more than limit bytes.
func OverLimit(name string, limit int64) *Failure {
	return &Failure{Outcome: TooLarge, Err: fmt.Errorf("%s is larger than %d MiB, packed or unpacked; --max-snapshot raises the limit", name, limit>>20)}
}

// sleep reports whether the time passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return ctx.Err() == nil
	case <-ctx.Done():
		return false
	}
}
