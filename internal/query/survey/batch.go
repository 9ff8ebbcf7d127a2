package survey

import (
	"cmp"
	"context"
	"math"

	"github.com/tailback/tailback/internal/analysis/performance"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// batch is the working memory for some consecutive segments. It is used again for the next.
type batch struct {
	segments []Segment
	free     []freeSpeed
	periods  []batchPeriod
	ticks    []includedTick // of the part that is being read
}

type batchPeriod struct {
	tallies []performance.Tally
	heard   []bool // the segment has a detector
	profile *performance.Profile
	gaps    Gaps
}

type includedTick struct {
	performance.Tick
	position int // in its part
}

// read surveys the segments from first up to end.
func (b *batch) read(ctx context.Context, s *survey, first, end int) (err error) {
	ids := s.net.SegmentIDs[first:end]
	b.segments = make([]Segment, len(ids))
	if len(ids) == 0 {
		return nil
	}
	for i := range b.segments {
		b.segments[i] = Segment{Segment: road.Segment(first + i), Groups: make([]*performance.Group, len(s.Periods)), FreeSpeed: math.NaN()}
	}
	if b.free, err = s.freeSpeeds(ctx, ids); err != nil {
		return err
	}
	for p, period := range s.Periods {
		if p == len(b.periods) { // the first batch is the largest
			b.periods = append(b.periods, batchPeriod{tallies: make([]performance.Tally, len(ids)), profile: performance.NewProfile(period.Calendar)})
		}
		own := &b.periods[p]
		own.heard = make([]bool, len(ids))
		for i := range ids {
			own.tallies[i].Start(own.profile, cmp.Or(s.net.Lengths[first+i]/1000, s.usualKm))
		}
		for part, err := range s.history.Series(ids, period.From, period.To) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			b.addPart(s, p, &part, first == 0)
		}
	}
	b.finish(s)
	return nil
}

// addPart adds some ticks of a period. Only one batch is to count those that have levels only.
func (b *batch) addPart(s *survey, p int, part *store.SeriesPart, countTicks bool) {
	period, own := s.Periods[p], &b.periods[p]
	b.ticks = b.ticks[:0]
	for i, t := range part.Times {
		if !period.Filter.Includes(t) {
			continue
		}
		b.ticks = append(b.ticks, includedTick{period.Calendar.Tick(t), i})
		if countTicks && !part.HasValues[i] {
			own.gaps.LevelsOnly++
		}
	}
	for i, series := range part.Segments {
		if series == nil || len(b.ticks) == 0 {
			continue
		}
		net := part.Roads.Network()
		r, source := s.roadOf(net, series.Segment, b.free[i])
		if p == 0 && r.Timed {
			b.segments[i].FreeSpeed, b.segments[i].FreeSource = math.NaN(), source
		} else if p == 0 {
			b.segments[i].FreeSpeed, b.segments[i].FreeSource = r.Free, source
		}
		c, heard := s.reader.columns(series, net.Lengths[series.Segment]), own.heard[i]
		for _, tick := range b.ticks {
			speed, vehicles, withheld := s.reader.read(&c, tick.position)
			heard = heard || withheld || speed >= 0 || vehicles >= 0 || series.Levels[tick.position].Known() || c.faults[tick.position].Failed()
			if withheld {
				own.gaps.Withheld++
			} else if speed == 0 {
				own.gaps.Standstills++
			}
			own.tallies[i].Add(tick.Tick, &r, speed, vehicles)
		}
		own.heard[i] = heard
	}
}

func (b *batch) finish(s *survey) {
	for i := range b.segments {
		segment := &b.segments[i]
		for p, own := range b.periods {
			if own.heard[i] {
				segment.Groups[p] = own.tallies[i].Finish()
			}
		}
		if s.Daily && segment.Groups[0] != nil {
			segment.Daily = b.periods[0].tallies[i].DailyVehicles()
		}
		if len(b.periods) == 2 && segment.Groups[0] != nil && segment.Groups[1] != nil {
			segment.Comparison = performance.Compare(&b.periods[0].tallies[i], &b.periods[1].tallies[i])
		}
	}
}

// handOver adds what the batch found to the periods, and visits its segments.
func (b *batch) handOver(periods []*Period, visit func(*Segment)) {
	for p := range b.periods {
		periods[p].Profile.Take(b.periods[p].profile)
		periods[p].Gaps.take(&b.periods[p].gaps)
	}
	for i := range b.segments {
		visit(&b.segments[i])
	}
}
