package query

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
)

// Incidents asks where traffic is far slower than is typical.
var Incidents = &Question{
	Name:  "incidents",
	Route: "incidents",
	Short: "List the slowdowns that are far outside the typical",
	Long: `List the incidents that are open at the last tick or at --at, or those of a period,
worst first. An incident is a slowdown far outside what that road shows at that
time on like days. Its cause is not known.

It takes three like days of history to know what is typical.`,
	Example: `  tailback query incidents --server http://127.0.0.1:8080
  tailback query incidents --data history --from 2026-03-01 --severity major`,
	newRequest: func(string) request { return new(incidentsRequest) },
}

type incidentsRequest struct {
	Window
	at    string
	top   int
	least incidents.Severity
}

func (r *incidentsRequest) parameters() param.List {
	at := TimeParameter(&r.at, "at", "answer for the latest tick at or before this `time`")
	at.Check = func() error {
		if r.at != "" && r.Given() {
			return param.Errorf("at", "names one tick, so it does not go with from, to, through, days or hours")
		}
		return nil
	}
	return append(r.Parameters(), at,
		param.Count(&r.top, "top", maxTop, "list this many `incidents` (default: 20 in a table, otherwise 1000)"),
		param.Text("severity", "list only those of this `severity` or worse: minor, major or severe", r.setLeast))
}

func (r *incidentsRequest) setLeast(text string) error {
	for _, s := range incidents.Severities {
		if text == s.String() || text == strconv.Itoa(int(s)) {
			r.least = s
			return nil
		}
	}
	return errors.New(strconv.Quote(text) + " is not one of minor, major and severe, or 1, 2 and 3")
}

// IncidentsAnswer is the JSON of the incidents of one tick, or of a period.
type IncidentsAnswer struct {
	About
	When
	Watched   int        `json:"days_watched"`   // the dates on which there was enough history to raise any
	Unwatched int        `json:"days_unwatched"` // and the others
	Total     int        `json:"total"`          // including those that top left out
	Incidents []Incident `json:"incidents"`      // worst first

	BySeverity    map[incidents.Severity]int `json:"-"` // the parts of Total, for the report
	UnwatchedDays []time.Time                `json:"-"` // a tick of each
}

func (r *incidentsRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	found, from, to, err := r.ticks(h, a)
	if err != nil {
		return err
	}
	read := newIncidentReader(h, r.Filter, found.Page == nil)
	if err := read.run(ctx, from, to); err != nil {
		return err
	}
	a.net = read.period.Network()
	a.noteWithoutThreshold("incidents")
	if a.Threshold.Known() {
		if err := a.noteUnwatched(h, read.days, &found); err != nil {
			return err
		}
	}
	lives := slices.DeleteFunc(read.lives(), func(l *incidentLife) bool { return l.ranked().Severity < r.least })
	slices.SortFunc(lives, worstFirst)
	found.Total, found.BySeverity = len(lives), map[incidents.Severity]int{}
	for _, l := range lives {
		found.BySeverity[l.ranked().Severity]++
	}
	for _, l := range lives[:a.listed(r.top, len(lives), "incidents")] {
		found.Incidents = append(found.Incidents, l.describe(h, read.period))
	}
	found.About = a.About
	a.json = found
	a.layOutIncidents(found)
	return nil
}

// ticks returns an answer that says which ticks it is about, and the first and last of them.
func (r *incidentsRequest) ticks(h *store.History, a *answer) (found IncidentsAnswer, from, to time.Time, err error) {
	found.Incidents = []Incident{}
	if r.Given() {
		page, err := r.Whole(h)
		found.Page, a.page = &page, &page
		return found, page.From, page.To, err
	}
	at, err := Moment(h, r.at)
	if err == nil {
		found.Time, err = h.Floor(at)
	}
	return found, found.Time, found.Time, err
}
