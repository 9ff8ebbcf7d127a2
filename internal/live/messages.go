package live

import (
	"fmt"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/live/publish"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// tickMessages adds the events and partitions of each tick to its commit.
type tickMessages struct {
	topics   *publish.Topics
	name     string
	encoding stream.Encoding
	log      zerolog.Logger
	last     *tracker.Tick // nil at the start of a history
}

func (m *tickMessages) addTo(c *store.Commit) error {
	for _, tick := range c.Ticks {
		if err := m.addTick(c, tick); err != nil {
			return fmt.Errorf("the messages of the tick at %s: %w", output.Time(tick.Time), err)
		}
		if m.last == nil {
			m.log.Info().Str("tick", output.Time(tick.Time)).Int("measured", measured(tick)).Msg("tracked the first tick")
		}
		m.last = &tick
	}
	return nil
}

func (m *tickMessages) addTick(c *store.Commit, tick tracker.Tick) error {
	for _, event := range m.topics.Events(m.last, tick, publish.EventJams(tick.Jams)) {
		message, err := m.encoding.Marshal(event)
		if err != nil {
			return err
		}
		c.Outbox = append(c.Outbox, store.Outgoing{Topic: stream.EventsTopic(m.name), Value: message})
	}
	parts, err := m.topics.Partitions(m.last, tick)
	for _, part := range parts {
		c.Outbox = append(c.Outbox, store.Outgoing{Topic: stream.PartitionsTopic(m.name), Value: part})
	}
	return err
}

// measured counts the segments whose level is known.
func measured(tick tracker.Tick) (segments int) {
	for _, l := range tick.Levels {
		if l.Known() {
			segments++
		}
	}
	return segments
}
