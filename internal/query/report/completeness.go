package report

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/overview"
	"github.com/tailback/tailback/road"
)

// coverage counts what was measured, and what could have been.
type coverage struct {
	heard                    int // segments that have a detector
	expected, used, withheld int // readings of those, in the stored ticks
	intervals, dates         int // that the period has, with or without a tick
}

func (c coverage) share() float64 { return float64(c.used) / float64(c.expected) }

func (f *findings) countCoverage() (c coverage) {
	for _, s := range f.tally.Segments {
		if s.Heard() {
			c.heard++
			c.expected, c.used, c.withheld = c.expected+s.Ticks, c.used+s.Readings, c.withheld+s.Withheld
		}
	}
	var last time.Time
	for t := f.page.From; !t.After(f.page.To); t = t.Add(f.settings.Interval) {
		if !f.window.Filter.Includes(t) {
			continue
		}
		c.intervals++
		if date := dateOf(t); date != last {
			c.dates, last = c.dates+1, date
		}
	}
	return c
}

// completeness is the section that says how far the figures can be trusted.
type completeness struct {
	Sentences []string
	Days      *chart
	Tables    []table
}

// maxDetectors is how many failed or suspect detectors are listed: about a third of a page.
const maxDetectors = 12

func (f *findings) completeness() completeness {
	c, section := f.coverage, completeness{}
	say := func(format string, args ...any) {
		section.Sentences = append(section.Sentences, fmt.Sprintf(format, args...))
	}
	if f.tally.Ticks < c.intervals {
		say("The period has %s of %s. There is data for %s of them (%s), on %s of its %s. Totals are not scaled up for the rest.",
			counted(c.intervals, "interval"), duration(f.settings.Interval), number(float64(f.tally.Ticks)), percent(float64(f.tally.Ticks)/float64(c.intervals)),
			number(float64(len(f.tally.Days))), counted(c.dates, "day"))
	} else {
		say("There is data for every interval of the period: %s of %s.", counted(f.tally.Ticks, "interval"), duration(f.settings.Interval))
	}
	say("In those intervals, %s gave %s usable readings of a possible %s (%s).",
		counted(c.heard, "segment"), number(float64(c.used)), number(float64(c.expected)), percent(c.share()))
	if unheard := len(f.tally.Segments) - c.heard; unheard > 0 {
		say("The network has %s more, with no reading in the period; nothing is known of their traffic.", counted(unheard, "segment"))
	}
	if c.withheld > 0 {
		say("The checks of the detectors withheld %s as stuck or implausible.", counted(c.withheld, "reading"))
	}
	if f.settings.TrustDetectors {
		say("This history trusts its detectors, so none was checked for being stuck or implausible.")
	}
	if f.tally.LevelsOnly > 0 {
		say("For %s only levels were stored. There, a level held over from an earlier reading is counted as a reading.", counted(f.tally.LevelsOnly, "interval"))
	}
	say("Values that the data’s source filled in cannot be told from measured ones.")
	if c.share() < 0.995 { // less than a pixel is missing otherwise
		section.Days = f.chartOfDays("Usable readings as a share of those possible in the intervals with data, by date.", "%", 100, func(d overview.Day) float64 {
			return 100 * float64(d.Used) / float64(f.tally.Possible(d))
		})
	}
	failed := f.failedDetectors()
	if len(failed.Rows)+len(f.bottlenecks.Suspect) == 0 {
		say("No detector was found silent, stuck or implausible.")
	}
	section.Tables = []table{f.suspectDetectors(), failed}
	return section
}

func (f *findings) suspectDetectors() table {
	t := table{Caption: "Suspect detectors", Left: 1, Columns: []string{"Place", "Days", "Time with a queue"},
		Note: "These read slow day and night while their neighbours run free. They are left out of the ranking and the shares of congestion, but not out of the delay and reliability. Have them checked."}
	for _, b := range firstOf(f.bottlenecks.Suspect, maxDetectors) {
		t.add(shorten(b.Name, maxName), number(float64(b.Days)), minutes(b.Minutes))
	}
	if len(f.bottlenecks.Suspect) > maxDetectors {
		t.Note += " These are the worst; “tailback query bottlenecks” lists them all."
	}
	return t
}

func (f *findings) failedDetectors() table {
	ticksFailed := func(s road.Segment) int {
		failed := f.tally.Segments[s].Failed
		return failed[health.Silent] + failed[health.Stuck] + failed[health.Implausible]
	}
	var failed []road.Segment
	for s := range road.Segment(len(f.tally.Segments)) {
		if ticksFailed(s) > 0 {
			failed = append(failed, s)
		}
	}
	slices.SortStableFunc(failed, func(a, b road.Segment) int { return cmp.Compare(ticksFailed(b), ticksFailed(a)) })
	t := table{Caption: "Detectors that failed", Left: 2, Columns: []string{"Segment", "Road", "Silent", "Stuck", "Implausible", "Usable readings"}}
	for _, s := range firstOf(failed, maxDetectors) {
		segment := f.tally.Segments[s]
		row := []string{shorten(f.net.SegmentIDs[s], maxName), shorten(f.net.Names[s], maxName), none, none, none, percent(float64(segment.Readings) / float64(segment.Ticks))}
		for i, status := range []health.Status{health.Silent, health.Stuck, health.Implausible} {
			if ticks := segment.Failed[status]; ticks > 0 {
				row[2+i] = duration(time.Duration(ticks) * f.settings.Interval)
			}
		}
		t.add(row...)
	}
	if len(failed) > maxDetectors {
		t.Note = fmt.Sprintf("These failed longest, of %s that failed at some time; “tailback query health” lists them all.", number(float64(len(failed))))
	}
	if f.judgesSpeed() && f.performance.Total.VolumeReadings > 0 && slices.ContainsFunc(failed, func(s road.Segment) bool { return f.tally.Segments[s].Failed[health.Silent] > 0 }) {
		t.Note += " Silent means without a speed, which an empty road also is."
	}
	return t.withoutEmptyColumns()
}
