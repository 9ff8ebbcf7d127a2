package query

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/corridor"
	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/query/survey"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// corridorReader reads the ticks of a corridor, and follows a vehicle from each that counts.
type corridorReader struct {
	history  *store.History
	path     corridorPath
	page     Page
	filter   period.Filter
	layout   *corridor.Layout
	follower *corridor.Follower
	tracks   []corridorTrack // one for each segment of the path

	listing  bool           // keep the levels and values of each tick
	measures []road.Measure // of those values
	drawing  bool           // keep what a picture shows
	shown    string         // a measure or showLevel

	ticks    []CorridorTick // those that count
	unvalued levelsOnly
}

// corridorTrack is what the ticks that count show of one segment.
type corridorTrack struct {
	corridor.Stretch
	position int // among the layout's stretches

	readings int
	timed    int     // readings that give a time to cross it
	seconds  float64 // the sum of those times
	free     float64 // the seconds to cross it at its free speed, or NaN
	drawn    []float32
}

func newCorridorReader(h *store.History, path corridorPath, page Page, filter period.Filter) *corridorReader {
	c := &corridorReader{history: h, path: path, page: page, filter: filter, layout: corridor.LayOut(path.net, path.segments)}
	c.follower = corridor.NewFollower(c.layout, h.Settings().Interval)
	for i, stretch := range c.layout.Stretches {
		if stretch.Segment != heading.None {
			c.tracks = append(c.tracks, corridorTrack{Stretch: stretch, position: i})
		}
	}
	return c
}

// readFreeSpeeds takes those that the question performance has, so that the two agree.
func (c *corridorReader) readFreeSpeeds(ctx context.Context, ticks *period.Period) error {
	roads, err := survey.Roads(ctx, c.history, ticks, c.path.segments)
	for j, r := range roads {
		if r.Timed {
			c.tracks[j].free = 3600 / r.Free
		} else {
			c.tracks[j].free = 3.6 * c.metres(j) / r.Free
		}
	}
	return err
}

// metres returns the length of segment j of the path, or NaN.
func (c *corridorReader) metres(j int) float64 {
	if c.layout.HasLengths {
		return c.tracks[j].Size
	}
	return cmp.Or(c.path.net.Lengths[c.tracks[j].Segment], math.NaN())
}

// read goes through the period, and on past its end while a vehicle is under way.
func (c *corridorReader) read(ctx context.Context) error {
	ids, seconds := segmentIDs(c.path.net, c.path.segments), slices.Repeat([]float64{math.NaN()}, len(c.layout.Stretches))
	cell := newCorridorCell(c.history)
	_, end, _ := c.history.Span()
	for part, err := range c.history.Series(ids, c.page.From, end) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		for i, t := range part.Times {
			counts := !t.After(c.page.To) && c.filter.Includes(t)
			if !counts && !c.follower.Busy() {
				if t.After(c.page.To) {
					return nil
				}
				continue
			}
			if counts {
				c.startTick(t, part.HasValues[i])
			}
			for j := range c.tracks {
				cell.moveTo(&part, j, i)
				if c.layout.Estimated {
					cell.standsFor = c.tracks[j].Size
				}
				seconds[c.tracks[j].position] = cell.seconds()
				if counts {
					c.keep(j, cell, seconds[c.tracks[j].position])
				}
			}
			c.follower.Step(t, seconds, counts)
		}
	}
	return nil
}

func (c *corridorReader) startTick(t time.Time, hasValues bool) {
	tick := CorridorTick{Time: t}
	if !hasValues {
		c.unvalued.add(t)
	}
	if c.listing {
		tick.Levels, tick.Values = make([]road.Level, len(c.tracks)), map[road.Measure]numberList{}
		for _, m := range c.measures {
			tick.Values[m] = make(numberList, len(c.tracks))
		}
	}
	c.ticks = append(c.ticks, tick)
}

// keep records what segment j of the path shows in the tick that was last started.
func (c *corridorReader) keep(j int, cell *corridorCell, seconds float64) {
	track, tick, level := &c.tracks[j], &c.ticks[len(c.ticks)-1], cell.level()
	if level.Known() || !math.IsNaN(seconds) {
		track.readings++
	}
	if seconds < math.Inf(1) {
		track.timed, track.seconds = track.timed+1, track.seconds+seconds
	}
	if c.listing {
		tick.Levels[j] = level
		for _, m := range c.measures {
			tick.Values[m][j] = cell.shown(m)
		}
	}
	if c.drawing {
		track.drawn = append(track.drawn, float32(cell.drawn(c.shown)))
	}
}

// checkSkipped refuses a list of ids that leaves out a segment with readings.
func (c *corridorReader) checkSkipped(a *answer) error {
	ids := segmentIDs(c.path.net, c.path.segments)
	for _, j := range c.path.skipped {
		if c.tracks[j].readings == 0 {
			continue
		}
		before, after := j, j
		for slices.Contains(c.path.skipped, before) {
			before--
		}
		for slices.Contains(c.path.skipped, after) {
			after++
		}
		return param.Errorf("segments", "%q does not follow %q: %q lies between them; list it too, or use --via", ids[after], ids[before], ids[j])
	}
	if skipped := c.path.skipped; len(skipped) > 0 {
		a.addNote("To join the ids, the path also has %s without readings, from %q on.", counted(len(skipped), "segment"), ids[skipped[0]])
	}
	return nil
}
