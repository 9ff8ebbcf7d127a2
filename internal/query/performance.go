package query

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/performance"
	"github.com/tailback/tailback/internal/query/survey"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Performance asks for the delay, the reliability and the counts of a period.
var Performance = &Question{
	Name:  "performance",
	Route: "performance",
	Short: "Give the delay, reliability and counts of a period, or compare two",
	Long: `Give the vehicle-km, vehicle-hours, delay and reliability (TTI, PTI, buffer index,
LOTTR and TTTR) of a period, or of the whole history, by segment, by road and for
the network. Volumes also give the average weekday, the peak hour and its factor.

The --versus flags name a second period. Each difference is then held against the
spread from day to day, so that chance is not taken for change.`,
	Example: `  tailback query performance --data history --delay-below 60mph
  tailback query performance --data history --days mon-fri --hours 16:00-19:00 --by road
  tailback query performance --data history --days mon-fri --from 2026-04-01 --through 2026-04-30 \
    --versus-from 2026-03-01 --versus-through 2026-03-31`,
	newRequest: func(string) request { return new(performanceRequest) },
}

func (r *performanceRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	periods, err := r.periods(h, a)
	if err != nil {
		return err
	}
	all := survey.Network(h, periods)
	a.net = all.Network()
	sums := newPerformanceSums(a.net, !slices.Contains(h.Measures(), road.Speed) && !slices.Contains(h.Measures(), road.TravelTime))
	if err := survey.Run(ctx, h, all, survey.Options{Periods: periods, DelayBelow: r.delayBelow, Daily: r.by == "segment-day"}, sums.add); err != nil {
		return err
	}
	found := &PerformanceAnswer{
		PerformancePeriod: sums.period(periods, 0), DelayBelow: roundedOrNil(r.delayBelow), FreeSpeeds: sums.freeSpeeds,
		Segments: sums.segments, Roads: sums.roadList(),
	}
	found.ByDay, found.ByHour = sums.profile(periods[0])
	a.notePerformance(h, found, periods[0])
	if len(periods) > 1 {
		found.Versus, found.Changes = new(sums.period(periods, 1)), newChanges(&sums.comparison)
		r.noteComparison(a, periods[0], periods[1], found)
	}
	if sparse := found.rank(r.top); sparse > 0 {
		a.addNote("Ranked last, with readings in under %v%% of the ticks: %s.", 100*performance.MeanShare, counted(sparse, "segment"))
	}
	found.About = a.About
	a.page, a.json = &found.Page, found
	return r.layOut(a, found)
}

// periods returns the period, and then the one to compare it with if there is one.
func (r *performanceRequest) periods(h *store.History, a *answer) ([]*survey.Period, error) {
	open := func(w *Window) (*survey.Period, error) {
		page, err := w.Whole(h)
		if err != nil {
			return nil, err
		}
		return survey.NewPeriod(h, page.From, page.To, w.Filter)
	}
	this, err := open(&r.Window)
	if err != nil || !r.versus.Given() {
		return []*survey.Period{this}, err
	}
	w := r.versus
	if isDate(w.To) && w.Note(h) != "" {
		a.addNote("The period to compare with ends at the start of %s; use --versus-through to include that day.", w.To)
	}
	if w.From == "" && w.To == "" && w.Through == "" {
		w.From, w.To, w.Through = r.From, r.To, r.Through
	}
	w.Filter = w.Filter.Or(r.Filter)
	versus, err := open(&w)
	return []*survey.Period{this, versus}, ofVersus(err)
}

// performanceSums gathers segments into roads and the network.
type performanceSums struct {
	net      *road.Network
	byVolume bool // the history has no speeds

	segments   []SegmentPerformance
	roads      map[string]*roadSums
	totals     [2]performance.Group // by period
	comparison performance.Comparison
	freeSpeeds map[string]int
}

type roadSums struct {
	metres     float64
	group      performance.Group
	comparison performance.Comparison
}

func newPerformanceSums(net *road.Network, byVolume bool) *performanceSums {
	return &performanceSums{
		net: net, byVolume: byVolume, segments: make([]SegmentPerformance, 0, net.NumSegments()), roads: map[string]*roadSums{}, freeSpeeds: map[string]int{},
	}
}

func (p *performanceSums) add(s *survey.Segment) {
	name, metres, g := p.net.Names[s.Segment], p.net.Lengths[s.Segment], s.Groups[0]
	segment := SegmentPerformance{
		ID: p.net.SegmentIDs[s.Segment], Road: name, Length: roundedOrNil(metres), FreeSpeed: knownOrNil(s.FreeSpeed), FreeSource: s.FreeSource,
		Figures: newFigures(cmp.Or(g, new(performance.Group)), p.byVolume), Changes: newChanges(s.Comparison),
	}
	for _, vehicles := range s.Daily {
		segment.Daily = append(segment.Daily, knownOrNil(vehicles))
	}
	p.segments = append(p.segments, segment)
	for i, group := range s.Groups {
		if group != nil {
			p.totals[i].Merge(group)
		}
	}
	if g == nil {
		return
	}
	if g.Timed > 0 {
		p.freeSpeeds[cmp.Or(s.FreeSource, "none")]++
	}
	if p.roads[name] == nil {
		p.roads[name] = new(roadSums)
	}
	p.roads[name].metres += metres
	p.roads[name].group.Merge(g)
	if s.Comparison != nil {
		p.comparison.Merge(s.Comparison)
		p.roads[name].comparison.Merge(s.Comparison)
	}
}

func (p *performanceSums) roadList() []RoadPerformance {
	roads := []RoadPerformance{}
	for _, name := range slices.Sorted(maps.Keys(p.roads)) {
		if r := p.roads[name]; name != "" {
			roads = append(roads, RoadPerformance{name, roundedOrNil(r.metres), newFigures(&r.group, p.byVolume), newChanges(&r.comparison)})
		}
	}
	return roads
}

func (p *performanceSums) period(periods []*survey.Period, i int) PerformancePeriod {
	s := periods[i]
	return PerformancePeriod{
		Page: Page{From: s.From, To: s.To, Days: s.Filter.Days, Hours: s.Filter.Hours}, Ticks: s.Calendar.Ticks, DaysCovered: len(s.Calendar.Days),
		Total: newFigures(&p.totals[i], p.byVolume), Unmeasured: p.net.NumSegments() - p.totals[i].Segments,
		AbsentTicks: s.Gaps.AbsentTicks, LevelsOnly: s.Gaps.LevelsOnly, Withheld: s.Gaps.Withheld, Standstills: s.Gaps.Standstills,
	}
}

func (p *performanceSums) profile(s *survey.Period) (days []DayPerformance, hours []HourPerformance) {
	hoursOf := func(flows []performance.Flow) []HourPerformance {
		hours := []HourPerformance{}
		for hour := range flows {
			if flows[hour].Expected > 0 {
				hours = append(hours, HourPerformance{hour, flowFigures(&flows[hour], p.byVolume)})
			}
		}
		return hours
	}
	for i, day := range s.Calendar.Days {
		days = append(days, DayPerformance{
			day.First.Format(time.DateOnly), day.First.Format("Mon"), day.Ticks, flowFigures(&s.Profile.Days[i], p.byVolume), hoursOf(s.Profile.DayHours[24*i:][:24]),
		})
	}
	return days, hoursOf(s.Profile.Hours[:])
}
