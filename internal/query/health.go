package query

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Health asks which detectors cannot be trusted.
var Health = &Question{
	Name:  "health",
	Route: "health",
	Short: "Show the detectors that are silent, stuck or implausible",
	Long: `Count the segments by the health of their detectors and list those that have
failed, at the last tick unless times are given. For a window, say how often and
for how long each failed.`,
	Example: `  tailback query health --server http://127.0.0.1:8080
  tailback query health --data history --from 2026-03-02 --format csv`,
	newRequest: func(string) request { return new(healthRequest) },
}

type healthRequest struct{ selection }

func (r *healthRequest) parameters() param.List {
	return append(r.selection.parameters(), unusedK())
}

// HealthAnswer is the JSON of the detectors' health at one tick or in a window.
type HealthAnswer struct {
	About
	When
	Unit string `json:"unit"` // of each Value
	HealthReport
}

// HealthReport counts every segment once, and lists those that failed.
type HealthReport struct {
	Counts   HealthCounts `json:"counts"`
	Segments []Failure    `json:"segments"`
}

// HealthCounts counts segments by status; in a window, by their last fault.
type HealthCounts struct {
	OK          int `json:"ok"`
	NoData      int `json:"no-data"`
	Stuck       int `json:"stuck"`
	Implausible int `json:"implausible"`
	Unmeasured  int `json:"unmeasured"`
}

// Failure is one way in which one segment's detector failed.
type Failure struct {
	ID     string    `json:"id"`
	Road   string    `json:"road"` // empty if not known
	Status string    `json:"status"`
	Since  time.Time `json:"since"`
	Value  *float64  `json:"value"` // the last reading by then; null if there never was one

	// Only for a window.
	Until   time.Time `json:"until,omitzero"`   // when it last recovered, if that is in the window
	Spells  int       `json:"spells,omitempty"` // how many separate times it failed
	Minutes float64   `json:"minutes,omitempty"`

	roads   *store.Roads // the last version in the window that has the segment
	segment road.Segment
	during  tickCount // the ticks in which it had this fault
}

func (r *healthRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	failures := failureLog{h: h, failures: map[failureKey]*Failure{}}
	times, p, err := mapTicks(ctx, h, r.selection, decodingLimit, func(tick tracker.Tick) (time.Time, error) {
		failures.addTick(tick)
		return tick.Time, nil
	})
	if err != nil {
		return err
	}
	a.page = p
	c, err := failures.report(times, p != nil)
	if err != nil {
		return err
	}
	if c.Counts.Unmeasured > 0 {
		a.addNote("Most segments have never had a reading, so they are counted as unmeasured and not listed.")
	}
	if h.Settings().TrustDetectors {
		a.addNote("This history trusts its detectors, so none is found stuck or implausible.")
	}
	when, title := When{Time: times[0]}, "At "+output.Time(times[0])
	if p != nil {
		when, title = When{Page: p}, "From"+strings.TrimPrefix(p.String(), "from")
	}
	a.json = HealthAnswer{a.About, when, readingUnit(h), c}
	a.layOutHealth(c, title, when, readingUnit(h))
	return nil
}

// readingUnit is that of the readings which the health checks judge. They take a volume as
// it was counted, and not per hour.
func readingUnit(h *store.History) string {
	switch m, period := h.Settings().Measure, countPeriod(h); {
	case m != road.Volume || period == time.Hour:
		return values.Unit(m)
	case period%time.Minute == 0:
		return fmt.Sprintf("veh/%dmin", period/time.Minute)
	default:
		return fmt.Sprintf("veh/%gs", period.Seconds())
	}
}

// maxWithoutReadingInTable is how many detectors that never had a reading a table lists, so
// that they do not hide those that have just failed. It is about one screen.
const maxWithoutReadingInTable = 20

func (a *answer) layOutHealth(c HealthReport, title string, when When, unit string) {
	whenColumns, whenCells := when.cells()
	table := output.Sheet{
		Title: fmt.Sprintf("%s: %d ok, %d no-data, %d stuck, %d implausible, %d unmeasured",
			title, c.Counts.OK, c.Counts.NoData, c.Counts.Stuck, c.Counts.Implausible, c.Counts.Unmeasured),
		Columns: []string{"segment", "road", "status", "since", "value"},
	}
	if a.page != nil {
		table.Columns = append(table.Columns, "until", "spells", "minutes")
	}
	a.rows.Columns = slices.Concat(whenColumns, table.Columns)
	table.Columns[slices.Index(table.Columns, "value")] = output.Heading("value", unit)
	withoutReading := 0
	for _, f := range c.Segments {
		cells := []any{f.ID, f.Road, f.Status, f.Since, output.Optional(f.Value), nil, f.Spells, f.Minutes}
		if !f.Until.IsZero() {
			cells[5] = f.Until
		}
		cells = cells[:len(table.Columns)]
		if f.Value == nil {
			withoutReading++
		}
		if f.Value != nil || withoutReading <= maxWithoutReadingInTable {
			table.Add(cells...)
		}
		a.net = f.roads.Network()
		a.addRow([]road.Segment{f.segment}, slices.Concat(whenCells, cells)...)
	}
	a.tables = []output.Sheet{table}
	if more := withoutReading - maxWithoutReadingInTable; more > 0 {
		a.tables = append(a.tables, output.Sheet{Title: fmt.Sprintf("Not shown: %d more that never had a reading. The other formats list them all.", more)})
	}
}
