package live

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
)

var refusalDetails = map[string]string{
	eventtime.Late:      "its tick had closed",
	eventtime.Ahead:     "its time is ahead of the clock, or far ahead of the rest of the feed; check the sender's clock, or raise --max-ahead",
	eventtime.Excess:    "its tick has too many readings already; send fewer samples, or shorten --interval",
	eventtime.Duplicate: "another reading has the same id and time; the highest value counts",
}

// rejects gathers the readings that are left out of one message or tick.
type rejects []stream.Reject

// add puts a reading in the reject for its reason, which keeps the detail of its first.
// Only unknown ids have a reject for each detail, as the details are few and call for
// different remedies.
func (all *rejects) add(id, reason, detail string) {
	i := slices.IndexFunc(*all, func(r stream.Reject) bool { return r.Reason == reason && (reason != unknown || r.Detail == detail) })
	if i < 0 {
		i, *all = len(*all), append(*all, stream.Reject{Reason: reason, Detail: detail})
	}
	r := &(*all)[i]
	r.Count++
	if r.Count <= maxNamed {
		r.Segments = append(r.Segments, id)
	}
}

// addUnjoined adds a reading for which the roster has no segment, with the roster's reason.
func (all *rejects) addUnjoined(id, why string) {
	const noSegment = "the network has no segment with this id"
	switch why {
	case join.UnknownID:
		all.add(id, unknown, noSegment)
	case join.BetterMatched:
		all.add(id, unusedDetector, "its segments are better measured by other detectors, or are named by their own ids")
	default:
		all.add(id, unknown, noSegment+", and it cannot be joined to one: "+why)
	}
}

// rejectRefusals rejects what the assembler has left out, and keeps what a rebuild should have.
func (t *intake) rejectRefusals() error {
	for _, f := range t.assembler.Refusals() {
		r := stream.Reject{Reason: f.Reason, Detail: refusalDetails[f.Reason], Count: eventtime.Count(f.Lists)}
		for _, list := range f.Lists {
			for _, reading := range list.Readings[:min(len(list.Readings), maxNamed-len(r.Segments))] {
				r.Segments = append(r.Segments, t.roster.ID(reading.Segment))
			}
		}
		if f.Lateness > 0 {
			r.Detail += fmt.Sprintf("; --lateness %s would have kept it open", shortDuration(f.Lateness))
		}
		if f.Keep && t.keepLate(f) {
			r.Detail += ". It is stored, and tailback rebuild adds it"
		} else if f.Keep {
			t.counts.notKept(r.Count)
		}
		if err := t.reject(r, f.Message, time.UnixMilli(f.Time)); err != nil {
			return err
		}
		t.unsaved = true
	}
	return nil
}

// shortDuration writes 3m for 3m0s, and 2h for 2h0m0s.
func shortDuration(d time.Duration) string {
	return strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(d.String())
}

func (t *intake) reject(r stream.Reject, m eventtime.Message, at time.Time) error {
	r.Partition, r.Offset, r.Original = m.Partition, m.Offset, m.Original
	// Any sender can choose a record's timestamp, and RFC 3339 cannot write them all.
	r.Time = at.In(t.zone)
	if r.Time.Year() < 1970 || r.Time.Year() > 9999 {
		r.Time = time.Unix(0, 0).UTC()
	}
	t.counts.reject(r)
	t.rejected.count(r)
	if full, failing := t.outbox.rejectsState(); full && failing {
		t.counts.unpublished()
		return nil
	}
	message, err := t.encoding.Marshal(r)
	if err != nil {
		return err
	}
	t.rejects = append(t.rejects, store.Outgoing{Topic: t.outbox.rejectsTopic, Value: message})
	t.rejectBytes += len(message)
	return nil
}

// rejectedRun follows the messages that have come since the last one with a usable reading.
type rejectedRun struct {
	grace       time.Duration
	messages    int
	readings    int
	first, last int64 // the messages' timestamps
	reason      string
}

func (run *rejectedRun) count(r stream.Reject) {
	run.readings, run.reason = run.readings+max(1, r.Count), r.Reason
}

func (run *rejectedRun) note(accepted bool, recorded int64) {
	switch {
	case accepted:
		run.messages, run.readings = 0, 0
	case run.messages == 0:
		run.first = recorded
		fallthrough
	default:
		run.messages, run.last = run.messages+1, recorded
	}
}

// err says so if the whole feed is being rejected. A stray message or two is not the
// feed: it takes three, which speak for half of the senders or span the grace period.
func (run *rejectedRun) err(senders int) error {
	if run.messages < 3 || run.readings == 0 || 2*run.readings < senders && run.last-run.first < run.grace.Milliseconds() {
		return nil
	}
	return fmt.Errorf("the last %d messages were all rejected, the latest as %q", run.messages, run.reason)
}
