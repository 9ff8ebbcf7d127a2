package report

import (
	"context"
	"errors"
	"html/template"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
)

// picture is a bottleneck's time-space picture, or only a caption that says why it has none.
type picture struct {
	SVG     template.HTML
	Caption string
	Day     *dayChart // for a picture of one day: the bottleneck on that day, against its typical
}

// minUsualDays is the fewest days whose median says more than one of them does.
const minUsualDays = 3

// draw asks query corridor for the road of a bottleneck's longest queue. It shows the usual day
// if a median would hold the queue, and otherwise the day on which that was longest.
func (f *findings) draw(ctx context.Context, h *store.History, b query.Bottleneck) (picture, error) {
	values := f.valuesFor(query.Corridor)
	values["segments"] = b.Corridor
	values.Set("units", f.units.String())
	caption := "The road of its longest queue, on a usual day."
	var day *dayChart
	if b.Days >= minUsualDays && 3*b.Days >= 2*f.bottlenecks.DaysCovered {
		values.Set("picture", "usual-day")
	} else {
		caption = "The road of its longest queue, on the day of that queue."
		from, to := laterOf(f.page.From, startOfDay(b.LongestTime)), f.page.To
		values.Set("from", from.Format(time.RFC3339Nano))
		if dateOf(b.LongestTime) != dateOf(f.page.To) {
			values.Del("to")
			values.Set("through", b.LongestTime.Format(time.DateOnly))
			to = startOfDay(from).AddDate(0, 0, 1).Add(-time.Millisecond)
		}
		var err error
		if day, err = f.chartAgainstTypical(h, b.Segment, from, to, "at the bottleneck on that day"); err != nil {
			return picture{}, err
		}
	}
	drawn, corridor, err := query.Draw(ctx, h, values)
	if refused, ok := errors.AsType[*param.Error](err); ok {
		return picture{Caption: "Its road cannot be pictured: " + refused.Reason + ".", Day: day}, nil
	} else if err != nil {
		return picture{}, err
	}
	if i := slices.IndexFunc(corridor.Segments, func(s query.CorridorSegment) bool { return s.ID == b.Segment }); i >= 0 {
		end := valueOf(corridor.Segments[i].Distance) + valueOf(corridor.Segments[i].Length)
		if math.IsNaN(end) && len(drawn.Bands) == len(corridor.Segments) {
			end = drawn.Bands[i].To
		}
		if !math.IsNaN(end) {
			drawn.Places = slices.Insert(drawn.Places, 0, output.Mark{At: end, Label: "◄ BOTTLENECK"})
		}
	}
	caption, drawn.Notes, drawn.Low = strings.Join(append([]string{caption}, drawn.Notes...), " "), nil, true
	var svg strings.Builder
	err = drawn.WriteSVG(&svg) // it escapes users' text
	return picture{template.HTML(svg.String()), caption, day}, err
}

func startOfDay(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, t.Location())
}

func laterOf(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
