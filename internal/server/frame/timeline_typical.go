package frame

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/store"
)

// maxTypicalTimes is the half hours of 32 days. In a longer window, a day is too narrow to
// show its typical.
const maxTypicalTimes = 32 * 48

// TypicalTimeline has what is typical of a Timeline's columns, with an entry for each time. An
// entry is null with too little history.
type TypicalTimeline struct {
	Times             []int64          `json:"times"` // Unix milliseconds
	CongestedMetres   []*query.Typical `json:"congested_m"`
	CongestedSegments []*query.Typical `json:"congested_segments"`
	MeanLevel         []*query.Typical `json:"mean_level"`
}

// NewTypicalTimeline covers a window in steps of five minutes, or of half an hour if it is long.
// It is empty for a window of over 32 days. It compares the sums of the like days, since the
// sum of the segments' typicals would leave out every jam that moves from day to day.
func NewTypicalTimeline(ctx context.Context, h *store.History, from, to time.Time) (TypicalTimeline, error) {
	line := TypicalTimeline{[]int64{}, []*query.Typical{}, []*query.Typical{}, []*query.Typical{}}
	step := 5 * time.Minute
	if to.Sub(from)/step > maxTypicalTimes {
		step = 30 * time.Minute
	}
	if to.Sub(from)/step > maxTypicalTimes {
		return line, nil
	}
	days := likeDays{h, h.TypicalOptions().Calendar, map[int64]*store.Sums{}}
	for t := from.Truncate(step); t.Before(to.Add(step)); t = t.Add(step) {
		if err := ctx.Err(); err != nil {
			return line, err
		}
		like, err := days.before(t)
		if err != nil {
			return line, err
		}
		line.Times = append(line.Times, t.UnixMilli())
		line.CongestedMetres = append(line.CongestedMetres, typicalOf(like, func(s store.Sums) float64 { return s.Metres }))
		line.CongestedSegments = append(line.CongestedSegments, typicalOf(like, func(s store.Sums) float64 { return float64(s.Segments) }))
		line.MeanLevel = append(line.MeanLevel, typicalOf(like, func(s store.Sums) float64 { return s.Mean.Float() }))
	}
	return line, nil
}

// likeDays reads the sums of earlier days, each tick once.
type likeDays struct {
	history  *store.History
	calendar typical.Calendar
	read     map[int64]*store.Sums // by Unix seconds; nil if nothing was measured then
}

// before returns the sums at the same time on the like days. As for a segment, Saturdays and
// Sundays stand in for each other while there are too few.
func (d likeDays) before(t time.Time) ([]store.Sums, error) {
	var like, spare []store.Sums
	kind := d.calendar.Kind(t)
	for back := 1; back <= typical.Days; back++ {
		then := t.In(d.history.Zone()).AddDate(0, 0, -back)
		other := d.calendar.Kind(then)
		if (other == typical.Weekday) != (kind == typical.Weekday) {
			continue
		}
		switch sums, err := d.at(then); {
		case err != nil:
			return nil, err
		case sums == nil:
		case other == kind:
			like = append(like, *sums)
		default:
			spare = append(spare, *sums)
		}
	}
	if len(like) < typical.MinDays {
		like = append(like, spare...)
	}
	return like, nil
}

func (d likeDays) at(t time.Time) (*store.Sums, error) {
	if sums, ok := d.read[t.Unix()]; ok {
		return sums, nil
	}
	d.read[t.Unix()] = nil
	tick, err := d.history.Floor(t)
	if errors.Is(err, store.ErrNoTick) || err == nil && t.Sub(tick) >= d.history.Settings().Interval {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	sums, err := d.history.Sums(tick)
	if err == nil && sums.Mean.Known() {
		d.read[t.Unix()] = &sums
	}
	return d.read[t.Unix()], err
}

// typicalOf returns the median and the range, as typical.Range defines them.
func typicalOf(like []store.Sums, figure func(store.Sums) float64) *query.Typical {
	if len(like) < typical.MinDays {
		return nil
	}
	sorted := make([]float64, len(like))
	for i, sums := range like {
		sorted[i] = figure(sums)
	}
	slices.Sort(sorted)
	if len(sorted) > typical.MinDays {
		sorted = sorted[1 : len(sorted)-1]
	}
	n := len(sorted)
	return &query.Typical{Usual: (sorted[(n-1)/2] + sorted[n/2]) / 2, Low: sorted[0], High: sorted[n-1]}
}
