package query

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/bottlenecks"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
)

// Bottlenecks asks which places cost most in a period.
var Bottlenecks = &Question{
	Name:  "bottlenecks",
	Route: "bottlenecks",
	Short: "Rank the bottlenecks of a period by what their queues cost",
	Long: `Rank the places where queues waited in a period, or in the whole history. With
volumes and speeds they are ranked by delay in vehicle-hours, and otherwise by
impact, which is the length of their queues times the time.

A detector that reads slow day and night while its neighbours run free is listed
apart, as suspect.`,
	Example: `  tailback query bottlenecks --data history
  tailback query bottlenecks --data history --from 2026-03-01 --through 2026-03-31 --days mon-fri --hours 16:00-19:00`,
	newRequest: func(string) request { return new(bottlenecksRequest) },
}

type bottlenecksRequest struct {
	Window
	top int
}

func (r *bottlenecksRequest) parameters() param.List {
	return append(r.Parameters(), param.Count(&r.top, "top", maxTop, "list this many `bottlenecks` (default: 20 in a table, otherwise 1000)"))
}

// BottlenecksAnswer is the JSON of the bottlenecks of a period.
type BottlenecksAnswer struct {
	About
	Page
	Ticks       int          `json:"ticks"`        // that the days and hours include
	DaysCovered int          `json:"days_covered"` // the dates of those
	RankedBy    string       `json:"ranked_by"`    // the field that orders the bottlenecks
	Total       int          `json:"total"`        // including those that top left out
	Bottlenecks []Bottleneck `json:"bottlenecks"`  // worst first
	Suspect     []Bottleneck `json:"suspect"`
}

func (r *bottlenecksRequest) answer(ctx context.Context, h *store.History, a *answer) (err error) {
	found := BottlenecksAnswer{Bottlenecks: []Bottleneck{}, Suspect: []Bottleneck{}}
	if found.Page, err = r.Whole(h); err != nil {
		return err
	}
	a.noteWithoutThreshold("queues")
	ticks := period.New(h, slices.MinFunc([]time.Time{found.From, dayBefore(h, found.To)}, time.Time.Compare), found.To)
	all, err := r.tally(ctx, h, ticks, &found, a)
	if err != nil {
		return err
	}
	a.net = ticks.Network()
	scale := sizeScaleFor(ticks.Last().Network())
	var cost func(*bottlenecks.Bottleneck) float64
	found.RankedBy, cost = rankBy(all, scale, a)
	slices.SortStableFunc(all, func(x, y *bottlenecks.Bottleneck) int {
		return cmp.Or(compareBools(x.Suspect, y.Suspect), cmp.Compare(cost(y), cost(x)), scale.compare(impactOf(y), impactOf(x)))
	})
	total := 0.0
	for _, b := range all {
		if !b.Suspect {
			found.Total, total = found.Total+1, total+cost(b)
		}
	}
	for _, b := range all[:a.listed(r.top, found.Total, "bottlenecks")] {
		found.Bottlenecks = append(found.Bottlenecks, newBottleneck(h, ticks, b, cost(b)/total))
	}
	for _, b := range all[found.Total:min(len(all), found.Total+cmp.Or(r.top, topInData))] {
		found.Suspect = append(found.Suspect, newBottleneck(h, ticks, b, math.NaN()))
	}
	if slices.ContainsFunc(found.Bottlenecks, func(b Bottleneck) bool { return b.Front == "undirected" }) {
		a.addNote(undirectedNote)
	}
	found.About = a.About
	a.page, a.json = &found.Page, found
	a.layOutBottlenecks(found, scale)
	return nil
}

// dayBefore returns the time 24 hours before last, or the history's first tick if that is later.
// Finding a suspect detector takes a whole day of ticks, however short the period is.
func dayBefore(h *store.History, last time.Time) time.Time {
	first, _, _ := h.Span()
	return slices.MaxFunc([]time.Time{first, last.Add(-24 * time.Hour)}, time.Time.Compare)
}

// tally sums up the queues of the ticks that count, and counts those ticks in found.
func (r *bottlenecksRequest) tally(ctx context.Context, h *store.History, ticks *period.Period, found *BottlenecksAnswer, a *answer) ([]*bottlenecks.Bottleneck, error) {
	tally, derived, lastDay := bottlenecks.New(ticks.Network().NumSegments(), h.Settings().Interval), false, [2]int{}
	var night bottlenecks.Night
	watched, active := 0, make([]int, ticks.Network().NumSegments()) // ticks, at all hours
	for tick, err := range period.QueueTicks(h, ticks.From(), found.To) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		net, counts := h.RoadsAt(tick.Time).Network(), !tick.Time.Before(found.From) && r.Filter.Includes(tick.Time)
		if counts {
			found.Ticks, derived = found.Ticks+1, derived || !tick.Tracked
		}
		if day := [2]int{tick.Time.Year(), tick.Time.YearDay()}; counts && day != lastDay {
			found.DaysCovered, lastDay = found.DaysCovered+1, day
		}
		queued := 0
		for i, q := range tick.Alive {
			if q.Silent {
				continue
			}
			s := ticks.Segment(tick.Time, q.Bottleneck)
			queued, active[s] = queued+len(q.Segments), active[s]+1
			if counts {
				tally.Add(s, bottlenecks.Sighting{Time: tick.Time, Queue: q, Metres: extentOf(net, q.Segments).metres, Delay: tick.Delays[i]})
			}
		}
		night.Add(tick.Time, queued)
		watched++
	}
	if derived && a.Threshold.Known() {
		a.addNote(derivedNote)
	}
	if queued, all := night.Queued(h.Settings().Interval), float64(ticks.Network().NumSegments()); queued >= max(noisySegments, noisyShare*all) {
		a.addNote("Even at night, %.0f%% of the segments are in a queue, so some of this is noise or ordinary stops at signals. "+
			"Compare places, and not totals; for fewer queues, rebuild with a higher --threshold, or with free speeds in the network.", 100*queued/all)
	}
	all := tally.Bottlenecks()
	// Only a place that had a queue for a third of the time can be suspect.
	often := slices.DeleteFunc(slices.Clone(all), func(b *bottlenecks.Bottleneck) bool { return 3*active[b.Segment] < watched })
	return all, markSuspects(ctx, h, ticks, found.To, often)
}

// The queues are in doubt if they hold both this share and this number of the segments at night. The
// share lies between that of freeway detectors (up to 0.8%) and of thin Bluetooth data (8%).
const (
	noisyShare    = 0.02
	noisySegments = 5
)

func impactOf(b *bottlenecks.Bottleneck) extent { return extent{b.MetreTicks, b.SegmentTicks} }

// rankBy chooses delay if it is known for nine tenths of the queues' length. With less, the
// ranking would hide the places and the days that have no volumes.
func rankBy(all []*bottlenecks.Bottleneck, scale sizeScale, a *answer) (field string, cost func(*bottlenecks.Bottleneck) float64) {
	var total, withDelay float64
	for _, b := range all {
		total, withDelay = total+b.MetreTicks, withDelay+b.DelayedMetreTicks
	}
	if withDelay > 0 && withDelay < 0.99*total {
		a.addNote("Delay is known for only %.0f%% of the queues' length; the rest lacks volumes or speeds.", math.Floor(100*withDelay/total))
	}
	if withDelay == 0 || withDelay < 0.9*total {
		return scale.impactField, func(b *bottlenecks.Bottleneck) float64 {
			if scale.byLength {
				return b.MetreTicks
			}
			return float64(b.SegmentTicks)
		}
	}
	return "delay_vehicle_hours", func(b *bottlenecks.Bottleneck) float64 {
		if math.IsNaN(b.Delay) {
			return 0
		}
		return b.Delay
	}
}
