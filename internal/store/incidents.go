package store

import (
	"iter"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// IncidentTick is the incidents of one tick.
type IncidentTick struct {
	Time time.Time
	incidents.Tick
	Delays []float64 // for each of Alive: vehicle-hours beyond the usual in this tick, or NaN if not known
}

// IncidentTicks is like Ticks, but reads only the incidents.
func (h *History) IncidentTicks(from, to time.Time) iter.Seq2[IncidentTick, error] {
	return walk(h, from, to, func() func(time.Time) (IncidentTick, error) {
		return func(t time.Time) (IncidentTick, error) {
			tick := IncidentTick{Time: t}
			err := h.file.view(func(r reader) error {
				return r.get(ticksBucket, timeKey(t), func(value []byte) error {
					content, found := section(value, incidentsSection)
					if !found {
						return nil
					}
					d := newDecoder(content)
					tick = readIncidents(d, t, h.segmentsAt(t))
					return d.finish()
				})
			})
			return tick, err
		}
	})
}

// appendIncidents adds a section to a tick's record, if it has any. delays may be nil.
func appendIncidents(b []byte, t tracker.Tick, delays []float64) []byte {
	if len(t.Incidents.Alive)+len(t.Incidents.Ended) == 0 {
		return b
	}
	var ids, ended []incidents.ID
	var heads, segments []road.Segment
	var sizes, kinds []uint32
	var alive, endings table
	for i, in := range t.Incidents.Alive {
		kind := 2 * uint32(in.Severity)
		if in.Wide {
			kind++
		}
		ids, heads, segments = append(ids, in.ID), append(heads, in.Head), append(segments, in.Segments...)
		sizes, kinds = append(sizes, uint32(len(in.Segments))), append(kinds, kind)
		alive.add(t.Time.Sub(in.Detected).Milliseconds(), in.Detected.Sub(in.Start).Milliseconds(), int64(in.Delay/time.Second),
			delayCode(delays, i), int64(in.Slowed), int64(in.Pace))
	}
	for _, e := range t.Incidents.Ended {
		ended = append(ended, e.ID)
		endings.add(t.Time.Sub(e.End).Milliseconds(), int64(e.Ending), int64(e.Into))
	}
	content := appendColumn(appendColumn(alive.append(appendGaps(nil, ids)), sizes), kinds)
	content = endings.append(appendGaps(appendSteps(appendSteps(content, heads), segments), ended))
	return appendField(append(b, incidentsSection), content)
}

func readIncidents(d *decoder, t time.Time, segmentCount int) IncidentTick {
	tick := IncidentTick{Time: t}
	ago := func(milliseconds int64) time.Time { return time.UnixMilli(t.UnixMilli() - milliseconds).UTC() }
	absent := func(s road.Segment) bool { return s < 0 || int(s) >= segmentCount }
	ids := readGaps[incidents.ID](d, nil)
	alive := readTable(d, 6, len(ids))
	sizes, kinds := readColumn[uint32](d, nil), readColumn[uint32](d, nil)
	heads, segments := readSteps[road.Segment](d, nil), readSteps[road.Segment](d, nil)
	if !d.Require(len(sizes) == len(ids) && len(kinds) == len(ids) && len(heads) == len(ids) && !slices.ContainsFunc(segments, absent)) {
		return tick
	}
	for i, id := range ids {
		in := incidents.Incident{
			ID: id, Start: ago(alive[0][i] + alive[1][i]), Detected: ago(alive[0][i]), Severity: incidents.Severity(kinds[i] / 2), Head: heads[i],
			Delay: time.Duration(alive[2][i]) * time.Second, Wide: kinds[i]%2 == 1, Slowed: int(alive[4][i]), Pace: int(alive[5][i]),
		}
		size := int64(sizes[i])
		if !d.Require(size <= int64(len(segments)) && in.Severity.Valid() && (in.Head == incidents.Nowhere || !absent(in.Head))) {
			return tick
		}
		if size > 0 {
			in.Segments, segments = segments[:size:size], segments[size:]
		}
		tick.Alive, tick.Delays = append(tick.Alive, in), append(tick.Delays, delayOf(alive[3][i]))
	}
	ids = readGaps(d, ids[:0])
	endings := readTable(d, 3, len(ids))
	for i, id := range ids {
		e := incidents.Ended{ID: id, End: ago(endings[0][i]), Ending: incidents.Ending(endings[1][i]), Into: incidents.ID(endings[2][i])}
		d.Require(e.Ending.Valid())
		tick.Ended = append(tick.Ended, e)
	}
	d.Require(len(segments) == 0)
	return tick
}
