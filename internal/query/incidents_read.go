package query

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// incidentLife is an incident summed over all its ticks, in the numbering of a period.
type incidentLife struct {
	last    incidents.Incident  // at its last tick
	now     *incidents.Incident // at the one tick that was asked about, or nil
	ended   *incidents.Ended    // nil while it is open
	head    road.Segment
	covered []road.Segment // in rising order
	wanted  bool           // it was open in a tick that was asked about

	peakDelay, delays time.Duration // the most in a tick, and the sum
	vehicleHours      float64       // NaN if no tick has any
	segmentTicks      int
	slowed, pace      int // of a notice, at its worst
}

// ranked returns the state of the incident that it is sorted and filtered by.
func (l *incidentLife) ranked() incidents.Incident { return *cmp.Or(l.now, &l.last) }

// worstFirst orders incidents by severity, and then by delay. At one tick, a notice comes before all.
func worstFirst(x, y *incidentLife) int {
	a, b := x.ranked(), y.ranked()
	order := cmp.Or(cmp.Compare(b.Severity, a.Severity), compareBools(b.Wide, a.Wide))
	if x.now != nil {
		return cmp.Or(compareBools(b.Wide, a.Wide), order, cmp.Compare(b.Delay, a.Delay), cmp.Compare(len(b.Segments), len(a.Segments)), cmp.Compare(a.ID, b.ID))
	}
	return cmp.Or(order, cmp.Compare(y.vehicleHours, x.vehicleHours), cmp.Compare(y.delays, x.delays), cmp.Compare(y.segmentTicks, x.segmentTicks), cmp.Compare(a.ID, b.ID))
}

// incidentReader gathers the whole lives of the incidents that were open in some ticks.
type incidentReader struct {
	history *store.History
	filter  period.Filter
	oneTick bool

	period *period.Period
	byID   map[incidents.ID]*incidentLife
	open   int         // those that are wanted, and have not ended
	days   []time.Time // the last tick that was asked about of each date
}

func newIncidentReader(h *store.History, filter period.Filter, oneTick bool) *incidentReader {
	return &incidentReader{history: h, filter: filter, oneTick: oneTick, byID: map[incidents.ID]*incidentLife{}}
}

// run reads from when the oldest incident of the tick at from was raised, until all that are wanted have ended.
func (r *incidentReader) run(ctx context.Context, from, to time.Time) error {
	first, last, _ := r.history.Span()
	start := from
	for tick, err := range r.history.IncidentTicks(from, from) {
		if err != nil {
			return err
		}
		if len(tick.Alive) > 0 {
			start = slices.MaxFunc([]time.Time{first, tick.Alive[0].Detected}, time.Time.Compare)
		}
	}
	r.period = period.New(r.history, start, last)
	for tick, err := range r.history.IncidentTicks(start, last) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		r.add(tick, !tick.Time.Before(from) && !tick.Time.After(to) && r.filter.Includes(tick.Time))
		if !tick.Time.Before(to) && r.open == 0 {
			break
		}
	}
	return nil
}

func (r *incidentReader) add(tick store.IncidentTick, asked bool) {
	if n := len(r.days); asked && n > 0 && r.days[n-1].Format(time.DateOnly) == tick.Time.Format(time.DateOnly) {
		r.days[n-1] = tick.Time
	} else if asked {
		r.days = append(r.days, tick.Time)
	}
	for i, in := range tick.Alive {
		l := r.byID[in.ID]
		if l == nil {
			l = &incidentLife{head: incidents.Nowhere, vehicleHours: math.NaN(), pace: in.Pace}
			r.byID[in.ID] = l
		}
		in.Segments = r.period.Segments(tick.Time, in.Segments)
		if in.Head != incidents.Nowhere {
			l.head = r.period.Segment(tick.Time, in.Head)
		}
		l.add(in, tick.Delays[i])
		if asked && !l.wanted {
			l.wanted, r.open = true, r.open+1
		}
		if asked && r.oneTick {
			l.now = &in
		}
	}
	for _, e := range tick.Ended {
		if l := r.byID[e.ID]; l != nil && l.wanted {
			l.ended, r.open = &e, r.open-1
		} else {
			delete(r.byID, e.ID)
		}
	}
}

func (l *incidentLife) add(in incidents.Incident, vehicleHours float64) {
	l.last, l.covered = in, append(l.covered, in.Segments...)
	slices.Sort(l.covered)
	l.covered = slices.Compact(l.covered)
	l.peakDelay, l.delays, l.segmentTicks = max(l.peakDelay, in.Delay), l.delays+in.Delay, l.segmentTicks+len(in.Segments)
	l.slowed, l.pace = max(l.slowed, in.Slowed), min(l.pace, in.Pace)
	if math.IsNaN(l.vehicleHours) {
		l.vehicleHours = vehicleHours
	} else if !math.IsNaN(vehicleHours) {
		l.vehicleHours += vehicleHours
	}
}

// lives returns those that are wanted, in no order.
func (r *incidentReader) lives() []*incidentLife {
	return slices.DeleteFunc(slices.Collect(maps.Values(r.byID)), func(l *incidentLife) bool { return !l.wanted })
}

// noteUnwatched counts the dates that had too little history, given a tick of each, and says so.
func (a *answer) noteUnwatched(h *store.History, days []time.Time, found *IncidentsAnswer) error {
	reader := h.Typical(a.net, []road.Segment{})
	var lastUnwatched time.Time
	var likeDays int
	for _, t := range days {
		usual, err := reader.At(t)
		if err != nil {
			return err
		}
		if usual.LikeDays() >= typical.MinDays {
			found.Watched++
		} else {
			found.Unwatched, lastUnwatched, likeDays = found.Unwatched+1, t, usual.LikeDays()
			found.UnwatchedDays = append(found.UnwatchedDays, t)
		}
	}
	switch {
	case found.Unwatched == 0:
	case len(days) == 1:
		a.addNote("There is too little history to raise incidents: that takes readings at this time on %d like days in the last four weeks, and there are %d.",
			typical.MinDays, likeDays)
	default:
		a.addNote("On %d of these %d days, last on %s, there was too little history to raise incidents: that takes readings on %d like days in the four weeks before.",
			found.Unwatched, len(days), lastUnwatched.Format(time.DateOnly), typical.MinDays)
	}
	return nil
}
