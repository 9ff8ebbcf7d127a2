package query

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
)

// Window is the parameters that choose a period. Times are kept as text until the question
// is answered, because only the history knows the zone. Empty means not given.
type Window struct {
	From, To, Through string
	Filter            period.Filter // days and hours
}

// Ends declares from and to.
func (w *Window) Ends() param.List {
	return param.List{
		TimeParameter(&w.From, "from", "start with the first tick at or after this `time`"),
		TimeParameter(&w.To, "to", "end with the last tick at or before this `time`"),
	}
}

// Parameters declares from, to, through, days and hours.
func (w *Window) Parameters() param.List {
	through := param.Parameter{Name: "through", Usage: "end with the last tick of this `date`", Set: func(text string) error {
		w.Through = strings.TrimSpace(text)
		if !isDate(w.Through) {
			return param.Errorf("through", "%q is not a date; write it as 2026-03-31", text)
		}
		return nil
	}, Check: func() error {
		if w.Through != "" && w.To != "" {
			return param.Errorf("through", "does not go with to; give one of them")
		}
		return nil
	}}
	return append(w.Ends(), through,
		param.Text("days", "count only these `days` of the week, such as mon-fri or sat,sun", w.Filter.SetDays),
		param.Text("hours", "count only these `hours` of each day, such as 16:00-19:00", w.Filter.SetHours))
}

func isDate(text string) bool {
	_, err := time.Parse(time.DateOnly, strings.TrimSpace(text))
	return err == nil
}

// Given reports whether any of the parameters was given.
func (w *Window) Given() bool {
	return w.From != "" || w.To != "" || w.Through != "" || !w.Filter.All()
}

// Times returns the ends of the window, which default to those of the history.
// If an end was given, it fails unless a tick lies between them.
func (w *Window) Times(h *store.History) (from, to time.Time, err error) {
	from, to, _ = h.Span()
	var asked []string
	if w.From != "" {
		if from, err = ParseTime("from", w.From, h.Zone()); err != nil {
			return from, to, err
		}
		asked = append(asked, "from "+output.TimeIn(from, h.Zone()))
	}
	end := "to"
	if w.Through != "" {
		end, to, asked = "through", endOfDay(w.Through, h.Zone()), append(asked, "through "+w.Through)
	} else if w.To != "" {
		if to, err = ParseTime("to", w.To, h.Zone()); err != nil {
			return from, to, err
		}
		asked = append(asked, "up to "+output.TimeIn(to, h.Zone()))
	}
	if len(asked) == 2 && to.Before(from) {
		return from, to, param.Errorf(end, "%s is before the start of the window, %s", cmp.Or(w.Through, output.TimeIn(to, h.Zone())), output.TimeIn(from, h.Zone()))
	}
	if asked == nil {
		return from, to, nil
	}
	times, err := h.Times(from, to, 1)
	if err == nil && len(times) == 0 {
		err = h.NoTick(strings.Join(asked, " "))
	}
	return from, to, err
}

// endOfDay returns the last millisecond of a date, even if the clocks change at midnight.
func endOfDay(date string, zone *time.Location) time.Time {
	noon, _ := time.ParseInLocation(time.DateTime, strings.TrimSpace(date)+" 12:00:00", zone)
	t := noon
	for t.Day() == noon.Day() {
		t = t.Add(15 * time.Minute) // every zone's offset changes by a multiple of this
	}
	return t.Add(-time.Millisecond)
}

// Note warns if to is a date whose ticks are left out, since it stands for the start of that day.
func (w *Window) Note(h *store.History) string {
	if !isDate(w.To) {
		return ""
	}
	date := strings.TrimSpace(w.To)
	start, _ := ParseTime("to", date, h.Zone())
	if later, _ := h.Times(start.Add(time.Millisecond), endOfDay(date, h.Zone()), 1); len(later) == 0 { // an error shows in the answer itself
		return ""
	}
	return "The period ends at the start of " + date + ", so it leaves out that day; use --through " + date + " to include it."
}

// Whole returns the first and last tick of the window, however many lie between. It fails
// unless the days and hours include one of them.
func (w *Window) Whole(h *store.History) (Page, error) {
	from, to, err := w.Times(h)
	if err != nil {
		return Page{}, err
	}
	times, err := w.included(h, from, to, 1)
	if err != nil {
		return Page{}, err
	} else if len(times) == 0 {
		return Page{}, w.noTick(h)
	}
	p := Page{Days: w.Filter.Days, Hours: w.Filter.Hours}
	if times, err = h.Times(from, to, 1); err != nil || len(times) == 0 {
		return p, cmp.Or(err, w.noTick(h))
	}
	p.From = times[0]
	p.To, err = h.Floor(to)
	return p, err
}

func (w *Window) noTick(h *store.History) error {
	if w.Filter.All() {
		return h.NoTick("in the window") // the history is empty
	}
	return h.NoTick("of the window is in " + w.Filter.String())
}

// timesAtOnce is how many times are listed in one read of the history.
const timesAtOnce = 1024

// included lists up to limit of the ticks, from one time to another, that the days and hours include.
func (w *Window) included(h *store.History, from, to time.Time, limit int) (found []time.Time, err error) {
	if w.Filter.All() {
		return h.Times(from, to, limit)
	}
	for len(found) < limit {
		times, err := h.Times(from, to, timesAtOnce)
		if len(times) == 0 || err != nil {
			return found, err
		}
		from = times[len(times)-1].Add(time.Millisecond)
		found = append(found, slices.DeleteFunc(times, func(t time.Time) bool { return !w.Filter.Includes(t) })...)
	}
	return found[:limit], nil
}

// includedTicks yields what read does, for only the ticks that the days and hours include. It
// calls read for each run of those, so the others cost next to nothing.
func includedTicks[T any](h *store.History, w *Window, from, to time.Time, read func(from, to time.Time) iter.Seq2[T, error]) iter.Seq2[T, error] {
	if w.Filter.All() {
		return read(from, to)
	}
	return func(yield func(T, error) bool) {
		for next := from; ; {
			times, err := h.Times(next, to, timesAtOnce)
			if err != nil {
				yield(*new(T), err)
			}
			if err != nil || len(times) == 0 {
				return
			}
			next = times[len(times)-1].Add(time.Millisecond)
			for _, run := range w.runs(times) {
				for tick, err := range read(run[0], run[1]) {
					if !yield(tick, err) || err != nil {
						return
					}
				}
			}
		}
	}
}

// runs returns the first and last of each run of included times.
func (w *Window) runs(times []time.Time) (runs [][2]time.Time) {
	within := false
	for _, t := range times {
		included := w.Filter.Includes(t)
		if included && within {
			runs[len(runs)-1][1] = t
		} else if included {
			runs = append(runs, [2]time.Time{t, t})
		}
		within = included
	}
	return runs
}

// window lets Request.Answer find the Window that a request embeds.
func (w *Window) window() *Window { return w }
