package query

import (
	"cmp"
	"context"
	"slices"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
)

// Jams asks what is jammed at a tick, or was in a period.
var Jams = &Question{
	Name:  "jams",
	Route: "jams",
	Short: "List the jams of a moment, or rank those of a period",
	Long: `List the jams that are alive at the last tick, or at --at, longest first. With
--from or --to, rank the jams of that period by their impact in it, which is
length times time, and show the places where jams recur.

A jam is usual or unusual against the same time on earlier weekdays, or weekend
days, and unknown until three of those have measured its segments. A jam that
holds an incident is always unusual.`,
	Example: `  tailback query jams --server http://127.0.0.1:8080
  tailback query jams --data history --from 2026-03-02 --to 2026-03-09 --top 10
  tailback query jams --data history --at 2026-03-02T08:00 --format geojson > jams.geojson`,
	newRequest: func(string) request { return new(jamsRequest) },
}

type jamsRequest struct {
	selection
	top int
}

func (r *jamsRequest) parameters() param.List {
	return append(r.selection.parameters(), unusedK(),
		param.Count(&r.top, "top", maxTop, "list this many `jams` (default: 20 in a table, otherwise 1000)"))
}

// jamsLimit allows a long period, because jams are read without levels or blocks.
var jamsLimit = pageLimit{100_000, 2_000_000_000}

// How many jams an answer lists. These are round numbers; a table gets about one screen.
const (
	topInTable = 20
	topInData  = 1_000
	maxTop     = 100_000
)

// JamsAnswer is the JSON of the jams that are alive at one tick, or of those of a period.
type JamsAnswer struct {
	About
	When
	RankedBy  string      `json:"ranked_by"`          // the field that orders the jams
	Total     int         `json:"total"`              // including those that top left out
	Jams      []Jam       `json:"jams"`               // worst first
	Recurring []Recurring `json:"recurring,omitzero"` // only for a period
}

func (r *jamsRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	if !a.Threshold.Known() {
		a.addNote("So no jams are tracked; to call a load a jam, track a new history with --threshold.")
	}
	if r.oneTick() {
		return r.answerForTick(ctx, h, a)
	}
	return r.answerForPeriod(ctx, h, a)
}

func (r *jamsRequest) answerForTick(ctx context.Context, h *store.History, a *answer) error {
	tick, err := TickAt(h, r.at)
	if err != nil {
		return err
	}
	a.net = h.RoadsAt(tick.Time).Network()
	scale := sizeScaleFor(a.net)
	seen, err := observeTick(h, scale, tick)
	if err != nil {
		return err
	}
	slices.SortStableFunc(seen, func(x, y *observedJam) int { return scale.compare(y.extent, x.extent) })
	ranking, err := r.rank(ctx, h, a, seen)
	ranking.Time, ranking.RankedBy = tick.Time, scale.sizeField
	a.json = ranking
	a.layOutJamsAt(ranking, scale)
	return err
}

func (r *jamsRequest) answerForPeriod(ctx context.Context, h *store.History, a *answer) error {
	p, err := r.page(h, jamsLimit.maxTicksIn(h, r.Window))
	if err != nil {
		return err
	}
	ticks := period.New(h, p.From, p.To)
	a.net = ticks.Network()
	scale := sizeScaleFor(ticks.Last().Network())
	seen, err := observePeriod(ctx, h, scale, &r.Window, p, ticks)
	if err != nil {
		return err
	}
	slices.SortStableFunc(seen, func(x, y *observedJam) int { return scale.compare(y.impact, x.impact) })
	ranking, err := r.rank(ctx, h, a, seen)
	places := recurring(h, scale, p, seen)
	ranking.Page, ranking.RankedBy, ranking.Recurring = &p, scale.impactField, places[:min(len(places), r.listed(a.format))]
	a.page, a.json = &p, ranking
	a.tooLarge = param.Errorf("top", "these jams cover more than the %d lines that geojson holds; ask for fewer", maxGeoJSONLines)
	a.layOutJamsIn(ranking, scale)
	return err
}

// listed returns how many jams to list.
func (r *jamsRequest) listed(f output.Format) int {
	if f == output.Table {
		return cmp.Or(r.top, topInTable)
	}
	return cmp.Or(r.top, topInData)
}

// rank describes the jams that are to be listed. seen is sorted, worst first.
func (r *jamsRequest) rank(ctx context.Context, h *store.History, a *answer, seen []*observedJam) (JamsAnswer, error) {
	shown := seen[:min(len(seen), r.listed(a.format))]
	if r.top == 0 && len(shown) < len(seen) {
		a.addNote("These are the worst %d of %d jams; ask for more with top.", len(shown), len(seen))
	}
	ranking := JamsAnswer{About: a.About, Total: len(seen), Jams: make([]Jam, len(shown))}
	reads := levelReads{}
	for i, s := range shown {
		reads.add(s.at, func(tick store.LevelTick) { ranking.Jams[i] = newJam(h, a.net, s, tick.Levels) })
	}
	daysByJam := planLikeDays(h, shown, reads)
	if err := reads.run(ctx, h); err != nil {
		return ranking, err
	}
	for i, days := range daysByJam {
		ranking.Jams[i].Pattern = days.pattern()
		if len(shown[i].incidents) > 0 {
			ranking.Jams[i].Pattern = patternUnusual
		}
	}
	return ranking, nil
}
