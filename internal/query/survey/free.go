package survey

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/performance"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Where a free speed comes from.
const (
	FromNetwork  = "network"
	FromTracker  = "tracker"   // the 95th percentile of the segment's speeds, as learnt by the last tick
	FromLastWeek = "last-week" // the 95th percentile of its speeds in the last week in which it existed
)

const (
	freePercentile = 95 // as the tracker has it
	week           = 7 * 24 * time.Hour
)

// freeSpeed is that of a segment for as long as the network gives none. It depends only on the
// history, so all periods have the same.
type freeSpeed struct {
	speed  float64 // NaN if there is none
	source string
	metres float64 // the length at which it was found
}

// freeSpeeds returns one for each of these segments, which the versions have.
func (s *survey) freeSpeeds(ctx context.Context, ids []string) ([]freeSpeed, error) {
	speeds := slices.Repeat([]freeSpeed{{speed: math.NaN()}}, len(ids))
	lastVersions := map[*store.Roads][]int{} // positions in ids
	for i, id := range ids {
		if !s.lacksFreeSpeed(id) {
			continue
		}
		free, settled := s.lastKnown(id)
		if settled {
			speeds[i] = free
		} else {
			version := s.lastVersionWith(id)
			lastVersions[version] = append(lastVersions[version], i)
		}
	}
	for version, positions := range lastVersions {
		if err := s.learnFromLastWeek(ctx, version, ids, positions, speeds); err != nil {
			return nil, err
		}
	}
	return speeds, nil
}

// lastKnown returns the free speed that the latest network or the tracker has for a segment. That
// settles the matter if there is one, or if the tracker has seen all the speeds that there are.
func (s *survey) lastKnown(id string) (free freeSpeed, settled bool) {
	net := s.latest.Network()
	segment, exists := net.Segment(id)
	switch {
	case !exists || s.reader.timed(net.Lengths[segment]):
		return free, false
	case net.FreeSpeeds[segment] > 0:
		return freeSpeed{net.FreeSpeeds[segment], FromNetwork, net.Lengths[segment]}, true
	case s.learnt[segment] > 0:
		return freeSpeed{s.learnt[segment], FromTracker, net.Lengths[segment]}, true
	}
	measure := s.history.Settings().Measure
	return freeSpeed{speed: math.NaN()}, measure == road.Speed && !s.reader.hasTimes || measure == road.TravelTime && !s.reader.hasSpeeds
}

// lacksFreeSpeed reports whether a version in the periods gives a segment none that can be used.
func (s *survey) lacksFreeSpeed(id string) bool {
	return (s.reader.hasSpeeds || s.reader.hasTimes) && slices.ContainsFunc(s.versions, func(r *store.Roads) bool {
		segment, exists := r.Network().Segment(id)
		return exists && (r.Network().FreeSpeeds[segment] == 0 || s.reader.timed(r.Network().Lengths[segment]))
	})
}

func (s *survey) lastVersionWith(id string) *store.Roads {
	for _, version := range slices.Backward(period.Versions(s.history, s.from, s.end)) {
		if _, exists := version.Network().Segment(id); exists {
			return version
		}
	}
	panic("survey: no version has segment " + id)
}

// learnFromLastWeek sets the speeds at some positions, from the week that ends with a version's last tick.
func (s *survey) learnFromLastWeek(ctx context.Context, version *store.Roads, ids []string, positions []int, speeds []freeSpeed) error {
	end := s.end
	if versions := s.history.Versions(); version != s.history.RoadsAt(end) {
		end, _ = versions[version.Version+1].After()
	}
	for some := range slices.Chunk(positions, max(1, batchBytes/4/int(week/s.history.Settings().Interval+1))) {
		wanted, metres, seen := make([]string, len(some)), make([]float64, len(some)), make([][]float32, len(some))
		for i, position := range some {
			segment, _ := version.Network().Segment(ids[position])
			wanted[i], metres[i] = ids[position], version.Network().Lengths[segment]
		}
		for part, err := range s.history.Series(wanted, end.Add(time.Millisecond-week), end) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			for i, series := range part.Segments {
				seen[i] = s.appendSpeeds(seen[i], part.Roads.Network(), series, metres[i])
			}
		}
		for i, position := range some {
			if len(seen[i]) > 0 {
				speeds[position] = freeSpeed{performance.Percentile(seen[i], freePercentile), FromLastWeek, metres[i]}
			}
		}
	}
	return nil
}

// appendSpeeds appends those of a series, in the unit that they have at this length.
func (s *survey) appendSpeeds(speeds []float32, net *road.Network, series *store.Series, metres float64) []float32 {
	if series == nil {
		return speeds
	}
	c := s.reader.columns(series, net.Lengths[series.Segment])
	for i := range c.faults {
		if speed, _, _ := s.reader.read(&c, i); speed > 0 {
			speeds = append(speeds, float32(s.reader.convert(speed, net.Lengths[series.Segment], metres)))
		}
	}
	return speeds
}

// roadOf returns a segment as one version of the network has it, and the source of its free speed.
func (s *survey) roadOf(net *road.Network, segment road.Segment, otherwise freeSpeed) (performance.Road, string) {
	metres, free := net.Lengths[segment], otherwise
	r := performance.Road{Km: cmp.Or(metres/1000, math.NaN()), Timed: s.reader.timed(metres)}
	if net.FreeSpeeds[segment] > 0 && !r.Timed {
		free = freeSpeed{net.FreeSpeeds[segment], FromNetwork, metres}
	}
	r.Free = s.reader.convert(free.speed, free.metres, metres)
	r.Reference = cmp.Or(s.DelayBelow, r.Free)
	if r.Timed && s.DelayBelow > 0 {
		r.Reference = math.NaN()
	}
	return r, free.source
}
