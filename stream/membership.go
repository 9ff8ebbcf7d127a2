package stream

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"
)

// maxUnfinished is how many ticks may wait for missing parts at once.
const maxUnfinished = 4

// Membership rebuilds which segment is in which partition from the messages of
// the partitions topic. It can start anywhere in the topic: it is current from
// the first full membership on. After a missed message it stops being current
// until that message or the next full membership comes.
//
// The zero Membership is ready to use. It is not safe for concurrent use.
type Membership struct {
	labels map[string]string // by segment; nil until a full membership has come
	at     time.Time         // the tick that labels describes
	latest time.Time         // the latest tick that has come whole
	origin string            // the id of the first message of the history, if it was seen

	unfinished map[int64]map[int]Partitions // by Unix milliseconds, then by part
}

// Add takes the next message of the topic. If that completes a new tick, Add
// returns the tick with its parts joined, whether or not the membership is
// current. For a repeat, or while parts are missing, it returns nil.
//
// The first tick of another history makes it forget the one before.
func (m *Membership) Add(msg Partitions) (*Partitions, error) {
	switch {
	case msg.Version != Version:
		return nil, fmt.Errorf("the partitions message has version %d; this program reads version %d", msg.Version, Version)
	case msg.Part < 1 || msg.Part > msg.Parts:
		return nil, fmt.Errorf("the partitions message claims to be part %d of %d", msg.Part, msg.Parts)
	}
	if msg.Follows.IsZero() && msg.Part == 1 && msg.ID != m.origin {
		*m = Membership{origin: msg.ID}
	}
	if m.labels != nil && !msg.Time.After(m.at) {
		return nil, nil
	}
	tick := m.join(msg)
	if tick == nil {
		return nil, nil
	}
	m.apply(tick)
	if !tick.Time.After(m.latest) {
		return nil, nil
	}
	m.latest = tick.Time
	return tick, nil
}

// join returns the whole tick once msg is the last of its parts to come.
func (m *Membership) join(msg Partitions) *Partitions {
	if msg.Parts == 1 {
		return &msg
	}
	if m.unfinished == nil {
		m.unfinished = map[int64]map[int]Partitions{}
	}
	key := msg.Time.UnixMilli()
	parts := m.unfinished[key]
	if parts == nil {
		if len(m.unfinished) == maxUnfinished {
			delete(m.unfinished, slices.Min(slices.Collect(maps.Keys(m.unfinished))))
		}
		parts = map[int]Partitions{}
		m.unfinished[key] = parts
	}
	maps.DeleteFunc(parts, func(_ int, p Partitions) bool { return p.Parts != msg.Parts })
	parts[msg.Part] = msg
	if len(parts) < msg.Parts {
		return nil
	}
	delete(m.unfinished, key)

	tick := parts[1]
	tick.Parts, tick.Partitions, tick.Islands, tick.Membership = 1, []Region{}, []Region{}, []Members{}
	for i := 1; i <= msg.Parts; i++ {
		tick.Partitions = append(tick.Partitions, parts[i].Partitions...)
		tick.Islands = append(tick.Islands, parts[i].Islands...)
		tick.Membership = append(tick.Membership, parts[i].Membership...)
	}
	return &tick
}

func (m *Membership) apply(tick *Partitions) {
	if tick.Full {
		m.labels = make(map[string]string, len(m.labels))
	} else if m.labels == nil || !tick.Follows.Equal(m.at) {
		return
	}
	for _, members := range tick.Membership {
		label := members.Label()
		for _, segment := range members.Segments {
			m.labels[segment] = label
		}
	}
	m.at = tick.Time
}

// Time returns the tick that Of and All describe, or the zero time if they know
// nothing yet. current reports whether that is the latest tick that Add has
// returned.
func (m *Membership) Time() (t time.Time, current bool) {
	return m.at, m.labels != nil && m.at.Equal(m.latest)
}

// Of returns the partition of a segment, in the form of [Members.Label].
func (m *Membership) Of(segment string) (label string, ok bool) {
	label, ok = m.labels[segment]
	return label, ok
}

// All yields every segment with its label, in no fixed order.
func (m *Membership) All() iter.Seq2[string, string] { return maps.All(m.labels) }
