package layout

import (
	"math"
	"path"
	"strings"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// fileSpan is the time that a file with no ids covers.
type fileSpan struct {
	file, id    string
	first, last int64
}

// crowded reports whether most of the first rows give another value for a time that has one.
// They are then of several detectors, or their times lack a part.
func (s *logTable) crowded() bool {
	rows := s.withoutCopies(s.first)
	return len(rows) >= minSeriesRows && 2*rows.repeats(s.timeColumns()...) >= len(rows)
}

// readOneSegment reads a long table with no column of ids.
func (s *logTable) readOneSegment(columns []int, timeOf timeFunc) error {
	span := fileSpan{s.file.Name, s.header.Names[s.at("value")], math.MaxInt64, math.MinInt64}
	if s.options.columns["segment"] == byFile {
		name := strings.TrimSuffix(path.Base(strings.ReplaceAll(s.file.Name, `\`, "/")), ".gz")
		span.id = strings.TrimSuffix(name, path.Ext(name))
	} else {
		s.description.warnf("no column names a segment, so all readings are of one, %s", table.Quote(span.id))
	}
	only := s.Sink.Detector(Identity{ID: span.id, Point: road.Nowhere()})
	err := s.readRows(columns, func(table.Row) Detector { return only }, func(row table.Row) (stamp.Time, error) {
		t, err := timeOf(row)
		if err == nil && t.Exists() {
			span.first, span.last = min(span.first, t.Milli), max(span.last, t.Milli)
		}
		return t, err
	})
	if err != nil || s.options.columns["segment"] == byFile || span.first >= span.last {
		return err
	}
	for _, other := range s.spans {
		if shared := min(span.last, other.last) - max(span.first, other.first); other.id == span.id && 2*shared > span.last-span.first {
			return s.refuseWith(s.header.Errorf("neither this file nor %s has ids, and they cover the same times, so they seem to be of different segments; "+
				"--columns segment=%s names each after its file", other.file, byFile), Columns{"segment": byFile})
		}
	}
	s.spans = append(s.spans, span)
	return nil
}
