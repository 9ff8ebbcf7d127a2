package logs

import (
	"slices"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/road"
)

// AddRow gives the same result as Add for each cell. It judges the time once, and stores
// the usable readings together. All that is out of the ordinary is left to Add.
func (c *collector) AddRow(row *layout.Row) error {
	s, scale, at, when := c.columns[0].series, c.columns[0].scale, row.Place, row.Time.Milli
	if s == nil || !row.Time.Exists() || row.Time.Kind == stamp.Repeated || when > s.latestAccepted || layout.CheckYear(at, when) != nil {
		for i := range row.Values {
			if err := c.Add(at, row.Reading(i)); err != nil {
				return err
			}
		}
		return nil
	}
	s.grow(len(c.detectors))
	keys, values, padding := c.usable.Keys[:0], c.usable.Values[:0], 0
	for i, written := range row.Values {
		d, value := row.Detectors[i], written*scale
		state := &s.states[d]
		switch {
		case written >= 0 && s.Holds.Check(value) == nil && !slices.Contains(s.missingValues, written) && c.detectors[d].Key != "":
			state.clock = clockState{lastUnique: when}
			state.nonZero = state.nonZero || value > 0
			s.counts[d].add(1, at)
			s.Report.Sum += written
			s.suspects.observeValue(at, written, value > maxPlausibleSpeed && s.Holds == road.Speed)
			keys, values = append(keys, int32(d)), append(values, value)
		case row.Filled && row.Texts[i] == "":
			state.clock = clockState{lastUnique: when}
			padding++
		default:
			if err := c.Add(at, row.Reading(i)); err != nil {
				return err
			}
		}
	}
	c.usable.Time, c.usable.Keys, c.usable.Values = when, keys, values
	s.Report.Missing += padding
	s.Report.Usable += len(keys)
	if err := c.count(len(keys) + padding); err != nil || len(keys) == 0 {
		return err
	}
	if row.Time.Kind != stamp.Absolute {
		s.Report.Local.add(len(keys), at)
	}
	s.suspects.observeTime(at, when, len(keys))
	return s.spool.AddAll(c.usable)
}
