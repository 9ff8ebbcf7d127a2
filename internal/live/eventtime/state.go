package eventtime

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// state is what outlasts a restart: the exported fields, here and in the types that it uses.
type state struct {
	Clock      int64       // the latest record timestamp, or the time at which there was nothing to read
	Count      int64       // messages so far that had a new reading
	Open       []*openTick // in order of time
	Partitions []Partition
	Senders    senders

	Closed      int64 // the last closed tick
	ClosedFirst int64 // the clock at its first reading
	ClosedCount int64 // the highest Count of a closed tick

	// What has been learnt of the feed.
	Delay int64 // from the start of a tick to its last reading
	Pace  int64 // from one tick's first reading to the next one's; at most an interval
	Pause int64 // the longest silence between the samples of one tick, of late
	Spoke int64 // the clock at the last message for the newest tick
}

// State returns all that New needs to carry on: the offsets, and every reading
// before them that is in no closed tick and no refusal.
func (a *Assembler) State() ([]byte, error) {
	var b bytes.Buffer
	err := gob.NewEncoder(&b).Encode(a.state)
	return b.Bytes(), err
}

func (a *Assembler) restore(saved []byte) error {
	a.state = state{} // gob leaves out zeros
	if err := gob.NewDecoder(bytes.NewReader(saved)).Decode(&a.state); err != nil {
		return fmt.Errorf("reading the open ticks: %w", err)
	}
	for _, p := range a.Senders.Positions {
		a.Senders.count(p, 1)
	}
	for _, t := range a.Open {
		sets, held := t.Sets, t.Held
		t.Sets, t.Held = nil, nil
		for _, s := range sets {
			t.set(s.Measure, max(a.segments, len(a.Senders.Positions))).add(s.Readings)
		}
		for _, m := range held {
			t.hold(m)
		}
		a.weight += t.weight()
	}
	a.overtaken = true
	return nil
}

// Unfinished is the part of an Assembler's state that must not be lost when the rest no
// longer applies, as under another network or interval.
type Unfinished struct {
	Offsets  []int64   // by partition
	Messages []Message // the readings of the open ticks
}

// Unfinished returns the offsets and the open ticks.
func (a *Assembler) Unfinished() (u Unfinished) {
	for _, p := range a.Partitions {
		u.Offsets = append(u.Offsets, p.Next)
	}
	for _, t := range a.Open {
		u.Messages = append(u.Messages, t.messages()...)
	}
	return u
}

// Resume gives a new Assembler the offsets and readings of another, as if the readings had
// arrived just now. Call Skip first.
func (a *Assembler) Resume(u Unfinished, now time.Time) {
	a.Resize(len(u.Offsets))
	for i, offset := range u.Offsets {
		a.SetOffset(i, offset)
	}
	a.Clock = now.UnixMilli()
	for _, m := range u.Messages {
		if m.Partition >= len(u.Offsets) {
			m.Partition = -1
		}
		// The readings of an open tick may fall into several ticks of another grid.
		byTick := map[int64][]List{}
		for _, list := range m.Lists {
			for _, r := range list.Readings {
				start := a.grid.Floor(r.Time)
				lists := byTick[start]
				if len(lists) == 0 || lists[len(lists)-1].Measure != list.Measure {
					lists = append(lists, List{Measure: list.Measure})
				}
				lists[len(lists)-1].Readings = append(lists[len(lists)-1].Readings, r)
				byTick[start] = lists
			}
		}
		for _, start := range slices.Sorted(maps.Keys(byTick)) {
			m.Time, m.Recorded, m.Lists = start, a.Clock, byTick[start]
			a.add(m)
		}
	}
	a.Clock = never // the messages that follow may have been recorded earlier
}

// ReadVersion1 reads the state that the first release saved, whose readings were all of
// one measure.
func ReadVersion1(saved []byte, measure road.Measure) (u Unfinished, err error) {
	type message struct {
		Partition int
		Offset    int64
		Original  []byte
		Readings  []road.Reading
	}
	var old struct {
		Open  []struct{ Readings []road.Reading }
		Lanes []struct {
			Next int64
			Held []struct{ Message message }
		}
	}
	if err := gob.NewDecoder(bytes.NewReader(saved)).Decode(&old); err != nil {
		return u, fmt.Errorf("reading the open ticks: %w", err)
	}
	for _, t := range old.Open {
		u.Messages = append(u.Messages, Message{Partition: -1, Offset: -1, Lists: []List{{measure, t.Readings}}})
	}
	for _, l := range old.Lanes {
		u.Offsets = append(u.Offsets, l.Next)
		for _, h := range l.Held {
			m := h.Message
			u.Messages = append(u.Messages, Message{Partition: m.Partition, Offset: m.Offset, Original: m.Original, Lists: []List{{measure, m.Readings}}})
		}
	}
	return u, nil
}
