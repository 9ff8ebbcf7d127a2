package query

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/bottlenecks"
	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/internal/analysis/queues"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Bottleneck is what a period shows of one place. A figure is null if the data cannot give it.
type Bottleneck struct {
	Segment string `json:"segment"`
	naming.Place

	Days         int     `json:"days"`
	Minutes      float64 `json:"minutes"`
	UsualStart   string  `json:"usual_start"` // on the history's clock, as 16:05
	UsualMinutes float64 `json:"usual_minutes"`

	Impact         *float64 `json:"impact_km_min"`
	SegmentMinutes float64  `json:"segment_minutes"`
	Delay          *float64 `json:"delay_vehicle_hours"`
	Share          *float64 `json:"share"` // of the figure that ranks them, from 0 to 1

	LongestTime   time.Time `json:"longest_time"`
	LongestLength *float64  `json:"longest_m"`
	LongestSize   int       `json:"longest_size"`

	Front   string `json:"front"` // in most of its ticks
	Remarks string `json:"remarks"`

	// Of its longest queue.
	BBox     *[4]float64 `json:"bbox"`
	Segments []string    `json:"segments"`
	Corridor []string    `json:"corridor"`

	members []road.Segment
}

func newBottleneck(h *store.History, ticks *period.Period, b *bottlenecks.Bottleneck, share float64) Bottleneck {
	interval, longest, then := h.Settings().Interval, b.Longest.Queue, h.RoadsAt(b.Longest.Time)
	start, duration := b.Usual()
	d := Bottleneck{
		Segment: ticks.Network().SegmentIDs[b.Segment], Place: naming.Of(ticks.Network(), ticks.Graph(), b.Segment),
		Days: b.Days, Minutes: rounded(float64(b.Ticks) * interval.Minutes()),
		UsualStart: time.Time{}.Add(start).Format("15:04"), UsualMinutes: rounded((duration + interval).Minutes()),
		Impact: roundedOrNil(b.MetreTicks / 1000 * interval.Minutes()), SegmentMinutes: rounded(float64(b.SegmentTicks) * interval.Minutes()),
		Delay: knownOrNil(b.Delay), LongestTime: b.Longest.Time, LongestLength: roundedOrNil(b.Longest.Metres), LongestSize: len(longest.Segments),
		Front: b.Front().String(), BBox: boxOf(then.Network(), longest.Segments), Segments: segmentIDs(then.Network(), longest.Segments),
		Corridor: corridorOf(then.Network(), then.Graph(), longest), members: ticks.Segments(b.Longest.Time, longest.Segments),
	}
	if !math.IsNaN(share) {
		d.Share = new(math.Round(share*1e4) / 1e4)
	}
	d.Remarks = remarks(b.Front(), map[string]bool{"may be longer than the network shows": queues.RunsOffTheEdge(then.Network(), then.Graph(), longest)})
	return d
}

func (a *answer) layOutBottlenecks(found BottlenecksAnswer, scale sizeScale) {
	a.rows.Columns = []string{"from", "to", "rank", "segment", "name", "road", "direction", "cross", "days", "minutes", "usual_start", "usual_minutes",
		"impact_km_min", "segment_minutes", "delay_vehicle_hours", "share", "longest_time", "longest_m", "longest_size", "front", "suspect"}
	for i, b := range slices.Concat(found.Bottlenecks, found.Suspect) {
		var rank any
		if i < len(found.Bottlenecks) {
			rank = i + 1
		}
		a.addRow(b.members, found.From, found.To, rank, b.Segment, b.Name, b.Road, b.Direction, b.Cross, b.Days, b.Minutes, b.UsualStart, b.UsualMinutes,
			output.Optional(b.Impact), b.SegmentMinutes, output.Optional(b.Delay), output.Optional(b.Share),
			b.LongestTime, output.Optional(b.LongestLength), b.LongestSize, b.Front, rank == nil)
	}
	title := fmt.Sprintf("%s %s (%s)", counted(found.Total, "bottleneck"), found.String(), counted(found.DaysCovered, "day"))
	a.tables = []output.Sheet{bottleneckTable(title, found.Bottlenecks, scale)}
	if len(found.Suspect) > 0 {
		a.tables = append(a.tables, bottleneckTable("Suspect detectors: slow day and night, while their neighbours run free", found.Suspect, scale))
	}
}

func bottleneckTable(title string, listed []Bottleneck, scale sizeScale) output.Sheet {
	table := output.Sheet{Title: title, Columns: []string{"bottleneck", "days", "usually", "for", "longest " + scale.sizeColumn, scale.impactColumn}}
	withDelay := slices.ContainsFunc(listed, func(b Bottleneck) bool { return b.Delay != nil })
	if withDelay {
		table.Columns = append(table.Columns, "vehicle-hours")
	}
	table.Columns = append(table.Columns, "share", "remarks")
	for _, b := range listed {
		impact, share := new(b.SegmentMinutes), ""
		if scale.byLength {
			impact = b.Impact
		}
		if b.Share != nil {
			share = fmt.Sprintf("%.0f%%", *b.Share*100)
		}
		row := []any{b.Name, b.Days, b.UsualStart, durationText(time.Duration(b.UsualMinutes * float64(time.Minute))),
			scale.cell(b.LongestLength, 1000, float64(b.LongestSize)), brief(impact)}
		if withDelay {
			row = append(row, brief(b.Delay))
		}
		table.Add(append(row, share, b.Remarks)...)
	}
	return table
}

// brief is a cell without the decimals that a large figure does not need.
func brief(x *float64) any {
	if x == nil {
		return nil
	} else if *x >= 100 {
		return math.Round(*x)
	}
	return output.Brief(*x)
}
