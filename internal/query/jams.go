package query

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// A period's jams are read without levels or blocks, so it can be long.
const (
	mostRanked      = 2_000_000_000
	mostRankedTicks = 100_000
)

// How many jams an answer lists.
const (
	topInTable = 20
	topInData  = 1_000
	mostTop    = 100_000
)

// Ranking is the worst of some jams, worst first.
type Ranking struct {
	RankedBy string `json:"ranked_by"` // the field that orders them
	Total    int    `json:"total"`     // with those that top left out
	Jams     []Jam  `json:"jams"`
}

// JamsTick is the JSON of the jams that are alive at one tick.
type JamsTick struct {
	About
	Time time.Time `json:"time"`
	Ranking
}

// JamsPeriod is the JSON of the jams of a period.
type JamsPeriod struct {
	About
	Page
	Ranking
	Recurring []Recurring `json:"recurring"`
}

// Jams is the Question of what is jammed at a tick, or was in a period.
func Jams(ctx context.Context, h *store.History, r Request) (*Answer, error) {
	if err := r.takes("top"); err != nil {
		return nil, err
	}
	a := &Answer{About: about(h.Settings()), net: h.Network()}
	if !a.About.Threshold.Known() {
		a.About.remark("So no jams are tracked; to call a load a jam, track a new history with --threshold.")
	}
	if r.oneTick() {
		return a, a.jamsAt(ctx, h, r)
	}
	return a, a.jamsIn(ctx, h, r)
}

func (a *Answer) jamsAt(ctx context.Context, h *store.History, r Request) error {
	t, err := Moment(h, r)
	if err != nil {
		return err
	}
	tick, err := h.At(t)
	if err != nil {
		return err
	}
	var seen []*sighting
	for _, jam := range tick.Jams.Alive {
		seen = append(seen, &sighting{Jam: jam.Jam, at: tick.Time, segments: jam.Segments, covered: jam.Segments, extent: extentOf(a.net, jam.Segments)})
	}
	if err := readLives(h, seen); err != nil {
		return err
	}
	for _, s := range seen {
		s.impact = extent{s.MetreTicks, int(s.SegmentTicks)}
	}
	ruler := rulerFor(a.net)
	if err := findTrends(h, ruler, tick.Time, seen); err != nil {
		return err
	}
	slices.SortStableFunc(seen, func(x, y *sighting) int { return ruler.compare(y.extent, x.extent) })
	ranking, err := a.rank(ctx, h, r, seen)
	if ranking.RankedBy = "size"; ruler.byLength {
		ranking.RankedBy = "length_m"
	}
	a.json = JamsTick{a.About, tick.Time, ranking}
	a.layOutJamsAt(tick.Time, ranking, ruler)
	return err
}

func (a *Answer) jamsIn(ctx context.Context, h *store.History, r Request) error {
	p, err := page(h, r, ticksWithin(h, mostRanked, mostRankedTicks))
	if err != nil {
		return err
	}
	ruler := rulerFor(a.net)
	seen, err := watchJams(ctx, h, ruler, p)
	if err != nil {
		return err
	}
	if err := readLives(h, seen); err != nil {
		return err
	}
	slices.SortStableFunc(seen, func(x, y *sighting) int { return ruler.compare(y.impact, x.impact) })
	ranking, err := a.rank(ctx, h, r, seen)
	if ranking.RankedBy = "segment_minutes"; ruler.byLength {
		ranking.RankedBy = "impact_km_min"
	}
	places := recurring(h, ruler, seen)
	period := JamsPeriod{a.About, p, ranking, places[:min(len(places), r.top())]}
	a.Page, a.json = &p, period
	a.layOutJamsIn(period, ruler)
	return err
}

func (r Request) top() int {
	if r.Format == Table {
		return cmp.Or(r.Top, topInTable)
	}
	return cmp.Or(r.Top, topInData)
}

// rank describes the first of the sightings, which are in order.
func (a *Answer) rank(ctx context.Context, h *store.History, r Request, seen []*sighting) (Ranking, error) {
	shown := seen[:min(len(seen), r.top())]
	if r.Top == 0 && len(shown) < len(seen) {
		a.About.remark("These are the worst %d of %d jams; ask for more with top.", len(shown), len(seen))
	}
	ranking := Ranking{Total: len(seen), Jams: make([]Jam, len(shown))}
	var reads levelReads
	for i, s := range shown {
		reads.add(s.at, func(levels road.Levels) { ranking.Jams[i] = newJam(h, s, levels) })
	}
	pasts := consultLikeDays(h, shown, &reads)
	if err := reads.run(ctx, h); err != nil {
		return ranking, err
	}
	for i, past := range pasts {
		ranking.Jams[i].Pattern = past.pattern()
	}
	return ranking, nil
}

// watchJams returns what a period shows of each jam, in order of id.
func watchJams(ctx context.Context, h *store.History, ruler ruler, p Page) ([]*sighting, error) {
	var seen []*sighting
	byID := map[logical.JamID]*sighting{}
	for tick, err := range h.JamTicks(p.From, p.To) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		for _, jam := range tick.Alive {
			s := byID[jam.ID]
			if s == nil {
				s = &sighting{Jam: jam.Jam}
				byID[jam.ID], seen = s, append(seen, s)
			}
			e := extentOf(h.Network(), jam.Segments)
			if s.at.IsZero() || ruler.compare(e, s.extent) > 0 {
				s.at, s.segments, s.extent = tick.Time, slices.Clone(jam.Segments), e
			}
			s.impact, s.covered = s.impact.plus(e), union(s.covered, jam.Segments)
		}
		for _, e := range tick.Events {
			if s := byID[e.Jam]; s != nil && e.Change == logical.JamSplit {
				s.split = true
			}
		}
	}
	return seen, nil
}

// union adds to a rising list those of another that it lacks.
func union(all, more []road.Segment) []road.Segment {
	had, i := len(all), 0
	for _, s := range more {
		for i < had && all[i] < s {
			i++
		}
		if i == had || all[i] != s {
			all = append(all, s)
		}
	}
	if len(all) > had {
		slices.Sort(all)
	}
	return all
}
