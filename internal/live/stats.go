package live

import (
	"errors"
	"maps"
	"time"

	"github.com/tailback/tailback/internal/server"
)

var (
	errNotConnected = errors.New("not connected to Kafka")
	errCatchingUp   = errors.New("catching up with the readings topic")
)

// Ready returns nil if the service has caught up with the readings topic, and
// otherwise says why not.
func (s *Service) Ready() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.notReady
}

// Stats returns the figures as of the last commit. Readings are those of the
// whole history; ticks are those of this Service.
func (s *Service) Stats() server.Stats {
	s.mu.Lock()
	defer s.mu.Unlock()
	stats := s.stats
	stats.Readings = maps.Clone(stats.Readings)
	return stats
}

func (s *Service) update(change func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change()
}

func (s *Service) setReady(why error) { s.update(func() { s.notReady = why }) }

// noteLag makes the service ready only once what it has read is also stored.
func (s *Service) noteLag(lag int64) {
	s.update(func() {
		s.stats.Lag = lag
		if lag > 0 {
			s.notReady = errCatchingUp
		} else if s.underway == 0 {
			s.notReady = nil
		}
	})
}

func (s *Service) noteCommitted(st *stretch) {
	s.update(func() {
		s.underway--
		s.stats.Readings = st.counts
		if len(st.Ticks) > 0 {
			s.stats.Ticks += int64(len(st.Ticks))
			s.stats.TickSeconds += st.took.Seconds()
			s.stats.LastTickSeconds, s.stats.TrackedAt = st.last.Seconds(), time.Now()
		}
	})
}
