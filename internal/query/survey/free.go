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
}

// freeSpeeds returns one for each of these segments, which the versions have.
func (s *survey) freeSpeeds(ctx context.Context, ids []string) ([]freeSpeed, error) {
	speeds := slices.Repeat([]freeSpeed{{speed: math.NaN()}}, len(ids))
	lastVersions := map[*store.Roads][]int{} // positions in ids
	for i, id := range ids {
		if !s.lacksFreeSpeed(id) {
			continue
		}
		segment, exists := s.latest.Network().Segment(id)
		if exists && s.learnt[segment] > 0 && !s.reader.timed(s.latest.Network().Lengths[segment]) {
			speeds[i] = freeSpeed{s.learnt[segment], FromTracker}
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
		wanted, seen := make([]string, len(some)), make([][]float32, len(some))
		for i, position := range some {
			wanted[i] = ids[position]
		}
		for part, err := range s.history.Series(wanted, end.Add(time.Millisecond-week), end) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			for i, series := range part.Segments {
				seen[i] = s.appendSpeeds(seen[i], part.Roads.Network(), series)
			}
		}
		for i, position := range some {
			if len(seen[i]) > 0 {
				speeds[position] = freeSpeed{performance.Percentile(seen[i], freePercentile), FromLastWeek}
			}
		}
	}
	return nil
}

func (s *survey) appendSpeeds(speeds []float32, net *road.Network, series *store.Series) []float32 {
	if series == nil {
		return speeds
	}
	c := s.reader.columns(series, net.Lengths[series.Segment])
	for i := range c.faults {
		if speed, _, _ := s.reader.read(&c, i); speed > 0 {
			speeds = append(speeds, float32(speed))
		}
	}
	return speeds
}

// roadOf returns a segment as one version of the network has it, and the source of its free speed.
func (s *survey) roadOf(net *road.Network, segment road.Segment, otherwise freeSpeed) (performance.Road, string) {
	metres, free := net.Lengths[segment], otherwise
	r := performance.Road{Km: cmp.Or(metres/1000, math.NaN()), Timed: s.reader.timed(metres)}
	if net.FreeSpeeds[segment] > 0 && !r.Timed {
		free = freeSpeed{net.FreeSpeeds[segment], FromNetwork}
	}
	r.Free, r.Reference = free.speed, cmp.Or(s.DelayBelow, free.speed)
	if r.Timed && s.DelayBelow > 0 {
		r.Reference = math.NaN()
	}
	return r, free.source
}
