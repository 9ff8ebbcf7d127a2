package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/store"
)

// These keep the incidents within the first page.
const (
	listedIncidents = 8
	listedSpans     = 6 // of days with too little history
)

// aroundIncident is how much time the chart of an incident shows before and after it, if ticks are short.
const aroundIncident = 2 * time.Hour

// incidentsPart is the section on the slowdowns that were far outside the typical.
type incidentsPart struct {
	Sentences []string
	Table     table
	Worst     *dayChart
}

// findIncidents reads the worst incidents, and draws the worst that has a place.
func (f *findings) findIncidents(ctx context.Context, h *store.History) (err error) {
	if !f.judgesCongestion() {
		return nil
	}
	values := f.valuesFor(query.Incidents)
	values.Set("top", strconv.Itoa(listedIncidents))
	if f.incidents, err = query.Find[query.IncidentsAnswer](ctx, h, query.Incidents, values); err != nil {
		return err
	}
	i := slices.IndexFunc(f.incidents.Incidents, func(in query.Incident) bool { return in.Segment != "" })
	if i < 0 {
		return nil
	}
	in, margin := f.incidents.Incidents[i], max(aroundIncident, 4*f.settings.Interval)
	end := f.page.To
	if in.End != nil && in.End.Add(margin).Before(end) {
		end = in.End.Add(margin)
	}
	f.worstIncident, err = f.chartAgainstTypical(h, in.Segment, laterOf(f.page.From, in.Start.Add(-margin)), end,
		fmt.Sprintf("at the head of incident %d, %s, on %s", in.ID, shorten(in.Name, maxName), in.Start.Format(dateLayout)))
	return err
}

// sumUpIncidents claims that there were none only for the days on which one could be raised.
func (f *findings) sumUpIncidents(s *summary) {
	found := f.incidents
	if !f.judgesCongestion() || found.Total == 0 && found.Watched == 0 {
		return
	}
	days := "on " + counted(found.Watched, "day")
	if found.Unwatched > 0 {
		days += " with enough history to tell"
	}
	if found.Total == 0 {
		s.Figures = append(s.Figures, figure{"0", "incidents " + days})
		return
	}
	_, noun, _ := strings.Cut(counted(found.Total, "incident"), " ")
	s.Figures = append(s.Figures, figure{number(float64(found.Total)), noun + ": " + f.severities()})
	worst := found.Incidents[0]
	if worst.Scope == "network" {
		s.say("The worst incident slowed much of the network, from %s: %d%% of the measured segments, to about %d%% of their usual speed.",
			worst.Start.Format(timeLayout), worst.Slowed, worst.Pace)
		return
	}
	text := fmt.Sprintf("The worst incident was at %s, from %s. It was %s", placeOf(worst), worst.Start.Format(timeLayout), worst.SeverityName)
	if worst.DelaySeconds != nil {
		text += ", and added up to " + addedTime(worst) + " to the usual trip"
	}
	s.say("%s.", text)
}

// severities counts the incidents, as in "2 severe, 0 major and 5 minor".
func (f *findings) severities() string {
	n := func(s incidents.Severity) string {
		return number(float64(f.incidents.BySeverity[s])) + " " + s.String()
	}
	return n(incidents.Severe) + ", " + n(incidents.Major) + " and " + n(incidents.Minor)
}

// addedTime rounds down, so that it never passes the limit of the incident's severity.
func addedTime(in query.Incident) string {
	switch {
	case in.DelaySeconds == nil:
		return none
	case *in.DelaySeconds < 60:
		return minutes(*in.DelaySeconds / 60)
	}
	return minutes(math.Floor(*in.DelaySeconds / 60))
}

func placeOf(in query.Incident) string {
	if in.Name == "" {
		return "a segment that has since been removed"
	}
	return shorten(in.Name, maxName)
}

func (f *findings) incidentsPart() (p incidentsPart) {
	found := f.incidents
	if !f.judgesCongestion() {
		return p
	}
	p.Sentences = []string{"An incident is a slowdown far outside what that road shows at that time on like days. The data does not show its cause."}
	switch {
	case found.Total > 0:
		p.Sentences = append(p.Sentences, "The period had "+f.severities()+".")
	case found.Watched > 0:
		p.Sentences = append(p.Sentences, "None was found.")
	}
	if found.Unwatched > 0 {
		days := "on any day of this period"
		if found.Watched > 0 {
			days = fmt.Sprintf("on %d of the %d days (%s)", found.Unwatched, found.Unwatched+found.Watched, dateSpans(found.UnwatchedDays))
		}
		p.Sentences = append(p.Sentences, fmt.Sprintf("There was too little history to find them %s. That takes readings on %d like days in the four weeks before.", days, typical.MinDays))
	}
	p.Table, p.Worst = f.incidentTable(), f.worstIncident
	return p
}

func (f *findings) incidentTable() table {
	t := table{Caption: "Incidents, worst first", Left: 2,
		Columns: []string{"Id", "Place", "Severity", "Start", "Lasted", "Covered", "Added at worst", "Delay, vehicle-hours"}}
	for _, in := range f.incidents.Incidents {
		lasted, covered := "still open", counted(in.Size, "segment")
		if in.End != nil {
			lasted = duration(in.End.Sub(in.Start))
		}
		if in.Scope == "network" {
			covered = fmt.Sprintf("%d%% of segments", in.Slowed)
		} else if in.Length != nil && f.byLength {
			covered = f.amount(*in.Length/1000, "km")
		}
		t.add(fmt.Sprint(in.ID), placeOf(in), in.SeverityName, in.Start.Format("Mon 2 Jan, 15:04"), lasted, covered, addedTime(in), number(valueOf(in.VehicleHours)))
	}
	t = t.withoutEmptyColumns()
	t.Note = "The figures are of each incident’s whole life. Added time and delay are beyond the usual."
	if f.incidents.Total > len(t.Rows) {
		t.Caption = fmt.Sprintf("The worst %d of %s", len(t.Rows), counted(f.incidents.Total, "incident"))
	}
	return t
}

// dateSpans writes rising dates, and joins those that follow one another, as in "2 Mar to 4 Mar, 7 Mar".
func dateSpans(days []time.Time) string {
	const layout = "2 Jan"
	var spans []string
	for len(days) > 0 && len(spans) < listedSpans {
		n, span := 1, days[0].Format(layout)
		for n < len(days) && dateOf(days[n]).Equal(dateOf(days[n-1]).AddDate(0, 0, 1)) {
			n++
		}
		if n > 1 {
			span += " to " + days[n-1].Format(layout)
		}
		spans, days = append(spans, span), days[n:]
	}
	if len(days) > 0 {
		spans = append(spans, fmt.Sprintf("and %d more", len(days)))
	}
	return strings.Join(spans, ", ")
}
