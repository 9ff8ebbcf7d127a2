// Package layout finds the readings in a log's table. A layout knows where the
// detectors, times and values are; it neither judges values nor knows of roads.
package layout

import (
	"time"

	"github.com/tailback/tailback/internal/input/stamp"
	"github.com/tailback/tailback/internal/input/table"
)

// Detector is the dense number of whatever a log gives readings for.
type Detector int32

// Reading is a cell of a log, with whose it is and when.
type Reading struct {
	Detector Detector
	Time     stamp.Time
	Value    string // blank if missing
}

// Sink takes what a layout finds.
type Sink interface {
	// Detector returns the number of the detector with this key. It does not
	// keep the string.
	Detector(key string) Detector
	// Add takes a reading. An error ends the file.
	Add(at table.Place, r Reading) error
}

// Options say what a file cannot.
type Options struct {
	Zone *time.Location // of times that give no offset
}

// Read recognises the layout of a table by its header, and gives sink every
// reading in it.
func Read(t *table.Reader, o Options, sink Sink) error {
	var c columns
	if err := t.Header.Bind(
		table.Column{Name: "time", At: &c.time},
		table.Column{Name: "segment", At: &c.segment},
		table.Column{Name: "value", At: &c.value},
	); err != nil {
		return err
	}
	times := stamp.NewParser(o.Zone)
	switch has := func(column int) bool { return column != table.Absent }; {
	case has(c.time) && has(c.segment) && has(c.value):
		return readLong(t, c, times, sink)
	case has(c.time) && !has(c.segment) && !has(c.value) && len(t.Header.Names) > 1:
		return readWide(t, c.time, times, sink)
	default:
		return t.Header.Errorf("a log's header is time,segment,value or time,<id>,<id>,... but this one has %s",
			table.QuoteSome(t.Header.Names))
	}
}

type columns struct{ time, segment, value int }

// readLong reads a table with a row for each reading.
func readLong(t *table.Reader, c columns, times *stamp.Parser, sink Sink) error {
	return t.Each(func(row table.Row) error {
		when, err := timeOf(row, c.time, times)
		if err != nil {
			return err
		}
		return sink.Add(row.Place, Reading{sink.Detector(row.Cells[c.segment]), when, row.Cells[c.value]})
	})
}

// readWide reads a table with a row for each time and a column for each
// detector.
func readWide(t *table.Reader, timeColumn int, times *stamp.Parser, sink Sink) error {
	detectors := make([]Detector, len(t.Header.Names))
	for i, key := range t.Header.Names {
		if i != timeColumn {
			detectors[i] = sink.Detector(key)
		}
	}
	return t.Each(func(row table.Row) error {
		when, err := timeOf(row, timeColumn, times)
		for i := 0; i < len(row.Cells) && err == nil; i++ {
			if i != timeColumn {
				err = sink.Add(row.Place, Reading{detectors[i], when, row.Cells[i]})
			}
		}
		return err
	})
}

func timeOf(row table.Row, column int, times *stamp.Parser) (stamp.Time, error) {
	when, err := times.Parse(row.Cells[column])
	if err != nil {
		return when, row.Errorf("%s %w", table.Quote(row.Cells[column]), err)
	}
	return when, nil
}
