package query

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/analysis/performance"
	"github.com/tailback/tailback/internal/query/survey"
)

// Change is how the daily value of one figure differs from that of the period it is compared with.
type Change struct {
	Figure     string   `json:"figure"`   // the name of its field
	Segments   int      `json:"segments"` // that have it in both periods
	This       Daily    `json:"this"`
	Versus     Daily    `json:"versus"`
	Difference float64  `json:"difference"` // this − versus
	Share      *float64 `json:"share"`      // of versus
	Margin     *float64 `json:"margin"`     // a difference up to this is within the day-to-day spread
	Verdict    string   `json:"verdict"`    // higher, lower, within the day-to-day spread, or too few days to tell
}

// Daily sums up a figure's values on the full days of a period.
type Daily struct {
	Days   int      `json:"days"`
	Mean   float64  `json:"mean"`
	Spread *float64 `json:"spread"` // standard deviation
}

var comparedFields = map[performance.Figure]string{
	performance.Vehicles: "vehicles", performance.VehicleKm: "vehicle_km", performance.VehicleHours: "vehicle_hours",
	performance.Delay: "delay_vehicle_hours", performance.DelaySeconds: "delay_s_per_vehicle", performance.TTI: "tti",
}

func newChanges(c *performance.Comparison) (changes []Change) {
	if c == nil {
		return nil
	}
	daily := func(s performance.Sample) Daily { return Daily{s.Days, rounded(s.Mean), knownOrNil(s.Spread)} }
	for _, change := range c.Changes() {
		difference, margin := change.This.Mean-change.Other.Mean, change.Margin()
		changes = append(changes, Change{
			Figure: comparedFields[change.Figure], Segments: change.Segments, This: daily(change.This), Versus: daily(change.Other),
			Difference: rounded(difference), Share: shareOrNil(difference / change.Other.Mean), Margin: knownOrNil(margin), Verdict: verdict(difference, margin),
		})
	}
	return changes
}

func verdict(difference, margin float64) string {
	switch {
	case math.IsNaN(margin):
		return "too few days to tell"
	case difference > margin:
		return "higher"
	case difference < -margin:
		return "lower"
	default:
		return "within the day-to-day spread"
	}
}

// unlikeShare is by how much two periods may differ in their share of weekend days, or in the
// length of their days, without a note. It is a judgement: whole months differ by less.
const unlikeShare = 0.1

// noteComparison warns of what makes two periods unlike, if the user did not ask for that.
func (r *performanceRequest) noteComparison(a *answer, this, versus *survey.Period, found *PerformanceAnswer) {
	changes := found.Changes
	if missing := found.Versus.Total.Missing; missing != nil && *missing >= notedShare {
		a.addNote("In the period to compare with, %.1f%% of the readings are missing.", 100**missing)
	}
	if n, other := found.Total.Measured, found.Versus.Total.Measured; n != other {
		a.addNote("This period has %d measured segments and the other %d; the changes are of those that both have.", n, other)
	}
	weekends := func(p *survey.Period) float64 {
		days := slices.DeleteFunc(slices.Clone(p.Calendar.Days), func(d performance.Day) bool { return !d.Weekend() })
		return float64(len(days)) / float64(len(p.Calendar.Days))
	}
	if changes == nil {
		a.addNote("Nothing can be compared, since too few segments have a full day of readings in both periods; --hours can choose a shorter day.")
		return
	}
	if r.versus.Filter.All() && !this.From.After(versus.To) && !versus.From.After(this.To) {
		a.addNote("The two periods overlap, which hides a change; use --from and --through to choose the first.")
	}
	if r.versus.Filter.Days == "" && math.Abs(weekends(this)-weekends(versus)) > unlikeShare {
		a.addNote("The periods have different shares of weekend days; use --days mon-fri to compare like with like.")
	}
	ticks := [2]int{this.Calendar.UsualTicks(), versus.Calendar.UsualTicks()}
	if r.versus.Filter.Hours == "" && math.Abs(float64(ticks[0])/float64(ticks[1])-1) > unlikeShare {
		a.addNote("A usual day has %d ticks in this period and %d in the other; use --hours to compare like with like.", ticks[0], ticks[1])
	}
	if slices.ContainsFunc(changes, func(c Change) bool { return c.Margin == nil }) {
		a.addNote("It takes %d full days in each period to tell a change from chance.", performance.MinDays)
	}
}
