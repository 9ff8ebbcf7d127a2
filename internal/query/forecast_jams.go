package query

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/internal/analysis/outlook"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// ForecastScene is a forecast for one time, with the jams that follow from it.
type ForecastScene struct {
	forecaster.Issue // with the forecasts that lead up to Forecast
	Forecast         forecaster.Forecast
	Outlook          outlook.Outlook

	now   store.ReadingTick
	alive []logical.JamState // now
	zone  *time.Location
}

// ForecastSceneAt forecasts from the latest tick at or before t. f is the Forecaster of h.
// If it cannot look so far ahead, the error is one in the parameter ahead.
func ForecastSceneAt(ctx context.Context, h *store.History, f *forecaster.Forecaster, t time.Time, ahead time.Duration) (*ForecastScene, error) {
	if err := f.Check(ahead); err != nil {
		return nil, param.Errorf("ahead", "%v", err)
	}
	earlier := slices.DeleteFunc(f.Horizons(), func(d time.Duration) bool { return d >= ahead })
	issue, err := f.At(ctx, t, append(earlier, ahead)...)
	if err != nil {
		return nil, err
	}
	s := &ForecastScene{Issue: issue, Forecast: issue.Forecasts[len(earlier)], zone: h.Zone()}
	if err := s.readNow(h); err != nil {
		return nil, err
	}
	fresh := slices.Clone(s.now.Levels)
	for i, value := range s.now.Values {
		if math.IsNaN(value) {
			fresh[i] = road.Unknown
		}
	}
	steps := mapSlice(issue.Forecasts, func(f forecaster.Forecast) outlook.Step { return outlook.Step{Time: f.Time, Levels: f.Levels} })
	s.Outlook = outlook.Of(s.Roads.Network(), s.Roads.Graph(), h.Settings(), s.alive, outlook.Step{Time: s.Issued, Levels: fresh}, steps)
	return s, nil
}

func (s *ForecastScene) readNow(h *store.History) (err error) {
	for s.now, err = range h.ReadingTicks(s.Issued, s.Issued) {
		if err != nil {
			return err
		}
	}
	if s.now.Levels == nil {
		return h.NoTick("at the time of the forecast any more")
	}
	for tick, err := range h.JamTicks(s.Issued, s.Issued) {
		if err != nil {
			return err
		}
		s.alive = tick.Alive
	}
	return nil
}

// JamExtent is where a jam is, and how large.
type JamExtent struct {
	Segment string `json:"segment"` // its head
	naming.Place
	Level    road.Level  `json:"level"`
	Length   *float64    `json:"length_m"`
	Size     int         `json:"size"`
	BBox     *[4]float64 `json:"bbox"`
	Segments []string    `json:"segments"`

	members []road.Segment
}

// ExpectedJam is a jam that follows from a forecast.
type ExpectedJam struct {
	Change    string          `json:"change"`       // new, growing, steady, easing or split
	Jam       *logical.JamID  `json:"jam"`          // of now, that it goes on from; null if it is new
	Joined    []logical.JamID `json:"joined"`       // other jams of now that merge with it
	Start     *time.Time      `json:"start"`        // of a new jam
	LengthNow *float64        `json:"length_now_m"` // of Jam and Joined together
	SizeNow   int             `json:"size_now"`
	Measured  int             `json:"measured_now"` // how many of its segments have a level now
	JamExtent
}

// ClearingJam is a jam of now that is expected to be gone. Its extent is that of now.
type ClearingJam struct {
	Jam logical.JamID `json:"jam"`
	By  time.Time     `json:"by"`
	JamExtent
}

// Jams describes the jams expected, longest first.
func (s *ForecastScene) Jams() []ExpectedJam {
	net := s.Roads.Network()
	scale, now := sizeScaleFor(net), map[logical.JamID]extent{}
	for _, jam := range s.alive {
		now[jam.ID] = extentOf(net, jam.Segments)
	}
	all := make([]ExpectedJam, len(s.Outlook.Jams))
	for i, jam := range s.Outlook.Jams {
		e := ExpectedJam{Change: "new", Joined: []logical.JamID{}, JamExtent: s.extent(jam.Segments, s.Forecast.Levels)}
		if len(jam.From) == 0 {
			e.Start = new(jam.Start.In(s.zone))
		} else {
			var was extent
			for _, id := range jam.From {
				was = was.plus(now[id])
			}
			e.Jam, e.Joined, e.LengthNow, e.SizeNow = new(jam.From[0]), distinct(jam.From[1:]), roundedOrNil(was.metres), was.size
			e.Change = expectedChange(scale, was, extentOf(net, jam.Segments), jam.Split)
		}
		for _, segment := range jam.Segments {
			if s.now.Levels[segment].Known() {
				e.Measured++
			}
		}
		all[i] = e
	}
	slices.SortStableFunc(all, func(a, b ExpectedJam) int { return scale.compare(b.amount(), a.amount()) })
	return all
}

func expectedChange(scale sizeScale, now, then extent, split bool) string {
	was, is := float64(now.size), float64(then.size)
	if scale.byLength {
		was, is = now.metres, then.metres
	}
	switch {
	case split:
		return "split"
	case is > was*(1+trendShare):
		return "growing"
	case is < was*(1-trendShare):
		return "easing"
	}
	return "steady"
}

// Clearing describes the jams of now that are expected to be gone, longest first.
func (s *ForecastScene) Clearing() []ClearingJam {
	all := make([]ClearingJam, len(s.Outlook.Clearing))
	for i, c := range s.Outlook.Clearing {
		all[i] = ClearingJam{c.ID, c.By.In(s.zone), s.extent(c.Segments, s.now.Levels)}
	}
	scale := sizeScaleFor(s.Roads.Network())
	slices.SortStableFunc(all, func(a, b ClearingJam) int { return scale.compare(b.amount(), a.amount()) })
	return all
}

func (s *ForecastScene) extent(segments []road.Segment, levels road.Levels) JamExtent {
	net, g := s.Roads.Network(), s.Roads.Graph()
	var tally road.Tally
	for _, segment := range segments {
		tally.Add(levels[segment])
	}
	head := logical.Head(net, g, levels, segments)
	return JamExtent{
		Segment: net.SegmentIDs[head], Place: naming.Of(net, g, head), Level: tally.Mean(), Length: roundedOrNil(extentOf(net, segments).metres),
		Size: len(segments), BBox: boxOf(net, segments), Segments: segmentIDs(net, segments), members: segments,
	}
}

func (e JamExtent) amount() extent {
	if e.Length == nil {
		return extent{size: e.Size}
	}
	return extent{*e.Length, e.Size}
}
