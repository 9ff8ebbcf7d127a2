package query

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Corridor asks how traffic moved along a path of segments.
var Corridor = &Question{
	Name:  "corridor",
	Route: "corridor",
	Short: "Show a road through time: its speeds, its travel time and how reliable that is",
	Long: `Show a path of segments through time. Choose it with --road, --segments or --via.
Without a period, the answer covers the 24 hours up to --at, or up to the last tick.

The travel time of a tick is that of a vehicle which sets out then, and meets each
segment as it is when it gets there. --format svg draws the time-space picture.`,
	Example: `  tailback query corridor --data history --road "I-405 N" --days mon-fri --hours 15:00-19:00
  tailback query corridor --data history --segments s12,s13,s14 --format svg > corridor.svg
  tailback query corridor --data history --via n1 --via 8.694,49.409 --from 2026-03-01 --format svg --picture usual-day`,
	ExtraFormats: []output.Format{output.SVG},
	newRequest:   func(string) request { return new(corridorRequest) },
}

// recentWindow is the period if none is given. It holds both peaks of a day.
const recentWindow = 24 * time.Hour

// The kinds of picture, and the word for showing levels in one.
const (
	timelinePicture = "timeline"
	usualDayPicture = "usual-day"
	showLevel       = "level"
)

type corridorRequest struct {
	Window
	pathChoice
	at      string
	picture string
	show    string // a measure or showLevel; empty for the default
	with    []road.Measure
}

func (r *corridorRequest) parameters() param.List {
	at := TimeParameter(&r.at, "at", "answer for the 24 hours up to this `time`")
	at.Check = func() error {
		if r.at != "" && r.Given() {
			return param.Errorf("at", "ends a period of 24 hours, so it does not go with from, to, through, days or hours")
		}
		return nil
	}
	show := param.Text("show", "colour the picture by this `measure`, or by level (default: speed, if there is any)", func(text string) error {
		r.show = text
		if text != showLevel && !slices.Contains(values.Measures, road.Measure(text)) {
			return fmt.Errorf("%q is neither level nor a measure; choose from %s", text, output.List(values.Measures, "and"))
		}
		return nil
	})
	return slices.Concat(r.Parameters(), r.pathChoice.parameters(), param.List{
		at, show,
		param.Choice(&r.picture, "picture", "the `kind` of picture: timeline, or usual-day for the median by time of day", timelinePicture, usualDayPicture),
		withParameter(&r.with, "give the values of these `measures`, such as speed,volume (default: all in JSON, none in CSV)"),
	})
}

func (r *corridorRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	if a.format != output.SVG && r.picture != timelinePicture {
		return param.Errorf("picture", "is only for --format svg")
	} else if a.format != output.SVG && r.show != "" {
		return param.Errorf("show", "is only for --format svg")
	}
	page, err := r.period(h)
	if err != nil {
		return err
	}
	ticks := period.New(h, page.From, page.To)
	path, err := r.find(ticks, a)
	if err != nil {
		return err
	}
	a.net = path.net
	c := newCorridorReader(h, path, page, r.Filter)
	if err := r.chooseValues(h, c, a); err != nil {
		return err
	}
	if err := c.read(ctx); err != nil {
		return err
	}
	if err := cmp.Or(c.checkSkipped(a), c.readFreeSpeeds(ctx, ticks)); err != nil {
		return err
	}
	found := c.describe(a)
	a.page, a.json = &found.Page, found
	if a.format == output.SVG {
		if a.picture, err = c.draw(found, r.picture, a.units); err != nil {
			return err
		}
		a.writeExtra = a.picture.WriteSVG
	} else {
		a.layOutCorridor(found, c)
	}
	return nil
}

// period returns the window, or else the recent one.
func (r *corridorRequest) period(h *store.History) (Page, error) {
	if _, _, hasTicks := h.Span(); r.Given() || !hasTicks {
		return r.Whole(h)
	}
	moment, err := Moment(h, r.at)
	if err != nil {
		return Page{}, err
	}
	last, err := h.Floor(moment)
	if err != nil {
		return Page{}, err
	}
	recent := Window{From: output.Time(last.Add(time.Millisecond - recentWindow)), To: output.Time(last)}
	return recent.Whole(h)
}

// Bounds on the segments times the ticks of one answer. They are round numbers.
const (
	maxCorridorListed = 2_000_000  // whose values are listed
	maxCorridorDrawn  = 50_000_000 // in a picture, at four bytes each
)

// chooseValues tells the reader which values the format needs of each tick.
func (r *corridorRequest) chooseValues(h *store.History, c *corridorReader, a *answer) error {
	times, err := r.included(h, c.page.From, c.page.To, maxCorridorDrawn/len(c.path.segments)+1)
	if err != nil {
		return err
	}
	cells := len(times) * len(c.path.segments)
	for _, sentence := range absentMeasures(h, r.with) {
		a.addNote("%s", sentence)
	}
	switch {
	case a.format == output.SVG && cells > maxCorridorDrawn:
		return param.Errorf("format", "svg holds at most %d ticks of a corridor of %d segments; choose a shorter period", len(times)-1, len(c.path.segments))
	case a.format == output.SVG:
		return c.chooseShown(r.show, times)
	case a.format != output.JSON && (a.format != output.CSV || r.with == nil):
	case cells > maxCorridorListed && r.with != nil:
		return param.Errorf("with", "lists at most %d ticks of a corridor of %d segments; choose a shorter period", maxCorridorListed/len(c.path.segments), len(c.path.segments))
	case cells > maxCorridorListed:
		a.addNote("The ticks have no values or levels, which are listed for at most %d ticks of this corridor.", maxCorridorListed/len(c.path.segments))
	default:
		c.listing, c.measures = true, r.with
		if r.with == nil {
			c.measures = availableMeasures(h)
		}
	}
	return nil
}

// figure rounds a number to so many decimals. It is nil for NaN or an infinite one.
func figure(x float64, decimals int) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return new(math.Round(x*math.Pow10(decimals))/math.Pow10(decimals) + 0) // adding 0 turns -0 into 0
}
