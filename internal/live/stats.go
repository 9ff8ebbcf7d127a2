package live

import (
	"errors"
	"maps"
	"sync"
	"time"

	"github.com/tailback/tailback/internal/recorder"
)

var (
	errNotConnected = errors.New("not connected to Kafka")
	errCatchingUp   = errors.New("catching up with the readings topic")
)

// Stats is how the tracking of one network stands, as of its last commit.
type Stats struct {
	Lag             int64            // messages on the readings topic that are not yet read
	Readings        map[string]int64 // of the whole history: under "used", and under each reason for a reject
	Ticks           int64            // since the Loop started
	TickSeconds     float64          // spent on all those ticks
	LastTickSeconds float64
	TrackedAt       time.Time // the wall clock at the last tick; zero before the first
	Outbox          int       // messages that are committed but not yet published
	LateBytes       int       // the room that the stored late readings take
}

// status is what the stages of a Loop report, for any goroutine to read.
type status struct {
	mu          sync.Mutex
	notReady    error
	stats       Stats
	offsets     []int64 // of the last commit, by partition; never changed in place
	uncommitted int     // batches that are flushed and not yet committed
}

// Ready returns nil if the loop has caught up with the readings topic, and
// otherwise says why not.
func (s *status) Ready() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.notReady
}

func (s *status) committedOffsets() []int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.offsets
}

func (s *status) figures() Stats {
	s.mu.Lock()
	defer s.mu.Unlock()
	stats := s.stats
	stats.Readings = maps.Clone(stats.Readings)
	return stats
}

func (s *status) update(change func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change()
}

func (s *status) setReady(why error) { s.update(func() { s.notReady = why }) }

// noteLag makes the loop ready only once what it has read is also stored. behind says that
// more could be read now. problem is any other reason not to be ready.
func (s *status) noteLag(lag int64, behind bool, problem error) {
	s.update(func() {
		s.stats.Lag = lag
		if behind {
			s.notReady = errCatchingUp
		} else if s.uncommitted == 0 || problem != nil {
			s.notReady = problem
		}
	})
}

func (s *status) noteCommitted(b recorder.Batch, counts map[string]int64, offsets []int64) {
	s.update(func() {
		s.uncommitted--
		s.stats.Readings, s.offsets = counts, offsets
		if len(b.Ticks) > 0 {
			s.stats.Ticks += int64(len(b.Ticks))
			s.stats.TickSeconds += b.Took.Seconds()
			s.stats.LastTickSeconds, s.stats.TrackedAt = b.LastTook.Seconds(), time.Now()
		}
	})
}
