package query

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
)

// Queues asks which bottlenecks hold traffic at a tick, and what waits for each.
var Queues = &Question{
	Name:  "queues",
	Route: "queues",
	Short: "List the queues of a moment, each with its bottleneck",
	Long: `List the queues at the last tick, or at --at, longest first. A queue is the jammed
segments that wait for one bottleneck, in the direction of travel. To rank the
bottlenecks of a period, use query bottlenecks.

A queue is unusual if an incident holds one of its segments, or most of them are
worse than is typical at that time, and unknown until there are three like days.`,
	Example: `  tailback query queues --server http://127.0.0.1:8080
  tailback query queues --data history --at 2026-03-02T17:30 --format geojson > queues.geojson`,
	newRequest: func(string) request { return new(queuesRequest) },
}

type queuesRequest struct {
	at  string
	top int
}

func (r *queuesRequest) parameters() param.List {
	return param.List{
		TimeParameter(&r.at, "at", "answer for the latest tick at or before this `time`"),
		param.Count(&r.top, "top", maxTop, "list this many `queues` (default: 20 in a table, otherwise 1000)"),
	}
}

// QueuesAnswer is the JSON of the queues of one tick.
type QueuesAnswer struct {
	About
	When
	Total  int     `json:"total"`  // including those that top left out
	Queues []Queue `json:"queues"` // longest first, and the doubtful last
}

const derivedNote = "An earlier version stored ticks without queues, so theirs were worked out for this answer; rebuild gives them lasting ids."

func (r *queuesRequest) answer(_ context.Context, h *store.History, a *answer) error {
	scene, err := queueSceneAt(h, r.at)
	if err != nil {
		return err
	}
	a.net = scene.net
	a.noteWithoutThreshold("queues")
	if !scene.queues.Tracked && a.Threshold.Known() {
		a.addNote(derivedNote)
	}
	scale, order := sizeScaleFor(a.net), make([]int, len(scene.queues.Alive))
	extents := make([]extent, len(order))
	for i, q := range scene.queues.Alive {
		order[i], extents[i] = i, extentOf(a.net, q.Segments)
	}
	slices.SortStableFunc(order, func(x, y int) int {
		return cmp.Or(compareBools(scene.doubtful(x), scene.doubtful(y)), scale.compare(extents[y], extents[x]))
	})
	found := QueuesAnswer{When: When{Time: scene.tick.Time}, Total: len(order), Queues: []Queue{}}
	for _, i := range order[:a.listed(r.top, len(order), "queues")] {
		found.Queues = append(found.Queues, scene.describe(i))
	}
	if err := scene.readPatterns(h, found.Queues); err != nil {
		return err
	}
	if slices.ContainsFunc(found.Queues, func(q Queue) bool { return q.Front == "undirected" }) {
		a.addNote(undirectedNote)
	}
	found.About = a.About
	a.json = found
	a.layOutQueues(found, scale)
	return nil
}

const undirectedNote = "The network gives no direction of travel, so a queue is the congestion around a detector that is worse than its neighbours, " +
	"and may hold both carriageways. A network of one-way links, or stations with road and direction, would show the bottlenecks."

func compareBools(x, y bool) int {
	if x == y {
		return 0
	} else if y {
		return -1
	}
	return 1
}

// noteWithoutThreshold explains an answer that is empty because nothing counts as congested.
func (a *answer) noteWithoutThreshold(things string) {
	if !a.Threshold.Known() {
		a.addNote("So no %s are tracked; to call a load a jam, use rebuild with --threshold.", things)
	}
}

// listed returns how many of total things to list, and notes any that the default leaves out.
func (a *answer) listed(top, total int, things string) int {
	limit := topInData
	if a.format == output.Table {
		limit = topInTable
	}
	if top == 0 && total > limit {
		a.addNote("These are the worst %d of %d %s; use --top to list more.", limit, total, things)
	}
	return min(total, cmp.Or(top, limit))
}

func queueSceneAt(h *store.History, at string) (s queueScene, err error) {
	if s.tick, err = TickAt(h, at); err != nil {
		return s, err
	}
	roads := h.RoadsAt(s.tick.Time)
	s.net, s.graph, s.settings = roads.Network(), roads.Graph(), h.Settings()
	for s.queues, err = range period.QueueTicks(h, s.tick.Time, s.tick.Time) {
		if err != nil {
			return s, err
		}
	}
	s.values, err = h.ValuesAt(s.tick.Time)
	return s, err
}

func (a *answer) layOutQueues(found QueuesAnswer, scale sizeScale) {
	a.rows.Columns = []string{"time", "rank", "queue", "bottleneck", "name", "road", "direction", "cross", "start", "length_m", "size", "reach_m",
		"level", "delay_s", "vehicles_delayed", "jam", "front", "off_edge", "silent", "suspect", "pattern", "incident"}
	table := output.Sheet{
		Title:   fmt.Sprintf("%s at %s", counted(found.Total, "queue"), output.Text(found.Time)),
		Columns: []string{"queue", "for", scale.sizeColumn, "level", "adds", "pattern", "bottleneck", "remarks"},
	}
	for i, q := range found.Queues {
		a.addRow(q.members, found.Time, i+1, q.ID, q.Bottleneck, q.Name, q.Road, q.Direction, q.Cross, q.Start, output.Optional(q.Length), q.Size,
			output.Optional(q.Reach), q.Level, output.Optional(q.DelaySeconds), output.Optional(q.VehiclesDelayed), q.Jam, q.Front, q.OffEdge, q.Silent, q.Suspect,
			q.Pattern, output.Optional(q.Incident))
		table.Add(q.ID, durationText(found.Time.Sub(q.Start)), scale.cell(q.Length, 1000, float64(q.Size)), q.Level, secondsText(q.DelaySeconds),
			q.patternText(), q.Name, q.Remarks)
	}
	a.tables = []output.Sheet{table}
}
