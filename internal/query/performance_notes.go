package query

import (
	"cmp"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/performance"
	"github.com/tailback/tailback/internal/query/survey"
	"github.com/tailback/tailback/internal/store"
)

// rankings are the figures that can order segments and roads, best first.
var rankings = []struct {
	field string
	mean  bool // not a total
	of    func(*Figures) *float64
}{
	{"delay_vehicle_hours", false, func(f *Figures) *float64 { return f.Delay }},
	{"delay_s_per_vehicle", true, func(f *Figures) *float64 { return f.DelaySeconds }},
	{"tti", true, func(f *Figures) *float64 { return f.TTI }},
	{"vehicles", false, func(f *Figures) *float64 { return f.Vehicles }},
}

// rank puts the worst first, by the first figure that nine in ten of the segments with any have.
// With fewer, the ranking would hide the others. A top of 0 keeps all. It returns how many segments
// were put last, since a mean of few readings says little.
func (p *PerformanceAnswer) rank(top int) (sparse int) {
	having := make([]int, len(rankings))
	for i, r := range rankings {
		for s := range p.Segments {
			if r.of(&p.Segments[s].Figures) != nil {
				having[i]++
			}
		}
	}
	most := cmp.Or(slices.Max(having[:len(having)-1]), having[len(having)-1])
	r := rankings[slices.IndexFunc(having, func(n int) bool { return 10*n >= 9*most })]
	isSparse := func(f *Figures) bool { return r.mean && r.of(f) != nil && *f.Missing > 1-performance.MeanShare }
	worseFirst := func(x, y *Figures) int {
		if r.of(x) == nil || r.of(y) == nil {
			return cmp.Or(compareBools(r.of(x) == nil, r.of(y) == nil), cmp.Compare(y.Measured, x.Measured))
		}
		return cmp.Or(compareBools(isSparse(x), isSparse(y)), cmp.Compare(*r.of(y), *r.of(x)))
	}
	for s := range p.Segments {
		if isSparse(&p.Segments[s].Figures) {
			sparse++
		}
	}
	slices.SortStableFunc(p.Segments, func(x, y SegmentPerformance) int { return worseFirst(&x.Figures, &y.Figures) })
	slices.SortStableFunc(p.Roads, func(x, y RoadPerformance) int { return worseFirst(&x.Figures, &y.Figures) })
	p.RankedBy = r.field
	if top > 0 {
		p.Segments, p.Roads = p.Segments[:min(top, len(p.Segments))], p.Roads[:min(top, len(p.Roads))]
	}
	return sparse
}

// notePerformance says why figures are null, and what the others rest on.
func (a *answer) notePerformance(h *store.History, p *PerformanceAnswer, period *survey.Period) {
	total := &p.Total
	if p.LevelsOnly > 0 {
		a.addNote("%s of the period stored only levels, which do not tell a reading from one held over, and so count as missing; tailback rebuild can add the values from the logs.",
			counted(p.LevelsOnly, "tick"))
	}
	if total.SpeedReadings == 0 && total.VolumeReadings == 0 {
		a.addNote("The figures need readings of speed, travel time or volume, and the period has none.")
		return
	}
	a.noteNulls(p)
	a.noteFreeSpeeds(p)
	if total.Missing != nil && *total.Missing >= notedShare {
		a.addNote("%.1f%% of the readings are missing, and the totals do not make up for them.", 100**total.Missing)
	}
	if total.SpeedReadings > 0 && total.VolumeReadings > 0 && float64(total.SpeedReadings-total.VolumeReadings) >= notedShare*float64(total.Expected) {
		a.addNote("Volumes cover only %.1f%% of the readings that were expected, and the totals count only those.", 100*float64(total.VolumeReadings)/float64(total.Expected))
	}
	if p.AbsentTicks > 0 {
		a.addNote("The history lacks %d of the period's %d ticks.", p.AbsentTicks, p.AbsentTicks+p.Ticks)
	}
	if p.Withheld > 0 {
		a.addNote("Left out as faulty: %s; see query health.", counted(p.Withheld, "reading"))
	}
	if p.Standstills > 0 {
		a.addNote("Left out, since a speed of zero gives no travel time: %s. The real delay is higher.", counted(p.Standstills, "reading"))
	}
	if total.TTTR != nil && !period.Filter.All() {
		a.addNote("LOTTR and TTTR are of the chosen days and hours only.")
	}
	if total.TTTR != nil && h.Settings().Interval > 15*time.Minute {
		a.addNote("LOTTR and TTTR are of whole ticks, since those are longer than 15 minutes.")
	}
}

// notedShare of the readings must be missing for a note. Less would be written as 0.0%.
const notedShare = 0.0005

func (a *answer) noteNulls(p *PerformanceAnswer) {
	total, withoutLength, withoutDay := &p.Total, 0, 0
	for i := range p.Segments {
		s := &p.Segments[i]
		if s.Measured > 0 && s.Length == nil {
			withoutLength++
		}
		if s.Counts != nil && s.Counts.AverageDay == nil {
			withoutDay++
		}
	}
	switch {
	case total.VolumeReadings == 0 && total.DelaySeconds != nil:
		a.addNote("There are no volumes, so delay is given per vehicle.")
	case total.VolumeReadings == 0:
		a.addNote("There are no volumes, so nothing is summed over vehicles.")
	case total.SpeedReadings == 0:
		a.addNote("Delay and reliability need speeds or travel times.")
	}
	if withoutLength > 0 {
		a.addNote("The network gives no length for %s, so the figures that need one leave them out.", counted(withoutLength, "measured segment"))
	}
	if total.TTTR != nil && total.LOTTR == nil {
		a.addNote("LOTTR needs readings between 06:00 and 20:00.")
	}
	if total.Counts != nil && total.Counts.AverageDay == nil {
		a.addNote("No day has enough counts for a daily total; --hours can choose a shorter day.")
	} else if withoutDay > 0 {
		a.addNote("Left out of the average day, since no day has enough counts: %s.", counted(withoutDay, "segment"))
	}
	if total.Counts != nil && (total.Counts.Peak == nil || total.Counts.Peak.Factor == nil) {
		a.addNote("A peak hour needs an hour of counts without a gap, and its factor needs ticks that fit into 15 minutes.")
	}
}

func (a *answer) noteFreeSpeeds(p *PerformanceAnswer) {
	for _, source := range []struct{ name, text string }{
		{survey.FromTracker, "The network gives no free speed for %s; the 95th percentile of each one's speeds stands in, as the tracker last learnt it."},
		{survey.FromLastWeek, "The network gives no free speed for %s; the 95th percentile of each one's speeds in its last week stands in."},
		{"none", "No free speed is known for %s, and so no TTI, PTI or delay against it."},
	} {
		if n := p.FreeSpeeds[source.name]; n > 0 {
			a.addNote(source.text, counted(n, "segment"))
		}
	}
}
