package layout

import (
	"errors"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// logTable is a table that is being read as a log.
type logTable struct {
	*Reader
	*columnRoles
	file        source.File
	options     tableOptions
	table       *table.Reader
	description *Description
	times       *stamp.Parser
}

func (s *logTable) open() (*table.Reader, error) {
	return table.Read(s.file, table.Options{Sheet: s.options.sheet, IsHeader: s.isHeader, Rate: s.rate, Hides: hides, Sites: s.Sites})
}

// isHeader tells a log's header from the title rows above it.
func (s *logTable) isHeader(names []string) bool {
	p, err := findRoles(table.Header{Names: names}, s.options)
	switch {
	case err != nil || !p.has("time", "end", "date"):
		return false
	case p.has("segment", "site"):
		return true
	default: // a wide table, unless it is a title such as "Date,2 March" or "Start Time,0:00,0:15"
		unassigned, times := p.unassigned(), s.newParser()
		if len(unassigned) == 0 {
			return p.has(MeasureRoles...)
		}
		next := names[unassigned[0]]
		if !strings.ContainsAny(next, ":/-. ") {
			return true
		}
		_, notDate := times.Parse(next)
		_, notClock := times.ParseAt("2000-01-01", next)
		return notDate != nil && !errors.Is(notDate, stamp.ErrOrder) && (notClock != nil || !strings.Contains(next, ":"))
	}
}

func (r *Reader) readTable(f source.File, d *Description) error {
	s, err := r.openTable(f, d)
	if err != nil {
		return err
	}
	t, p := s.table, s.columnRoles
	defer t.Close()
	if err := s.fitNested(); err != nil {
		return err
	}
	valuesGiven := p.has("value") || p.has(MeasureRoles...)
	if !p.has("time", "end", "date") {
		s.findUnnamedTime()
	}
	switch named := p.has("segment", "site"); {
	case named && !p.has("time", "end", "date") && s.Snapshot.IsZero():
		err = p.missingColumn("time")
	case named && !valuesGiven && len(p.quarterHours()) > 1 && p.has("time", "end", "date"):
		err = s.readDays()
	case p.has("site") && !valuesGiven && len(p.lanes()) > 0:
		err = s.readCycles()
	case named || p.has("time", "end", "date") && len(p.unassigned()) == len(p.values()):
		err = s.readLong()
	case valuesGiven || len(p.values()) > 0:
		err = p.missingColumn("segment")
	default:
		err = s.readWide()
	}
	d.Format, d.Encoding, d.Warnings = t.Format, t.Encoding, append(d.Warnings, t.Warnings()...)
	return err
}

// each tells the sink how the table is read, then visits its rows.
func (s *logTable) each(layout string, visit func(table.Row) error) error {
	s.description.Layout, s.description.Columns = layout, s.columns()
	if err := s.Sink.Begin(s.description); err != nil {
		return err
	}
	return s.table.Each(func(row table.Row) error {
		if row.Cells[0] == s.header.Names[0] && s.has("time", "end", "date") && s.repeatsHeader(row) {
			return nil
		}
		s.description.Rows++
		return visit(row)
	})
}

// repeatsHeader reports whether a row is the header again, as in files that were
// concatenated.
func (s *logTable) repeatsHeader(row table.Row) bool { return slices.Equal(row.Cells, s.header.Names) }

func (s *logTable) add(at table.Place, d Detector, when stamp.Time, cell string, column int) error {
	return s.Sink.Add(at, Reading{d, when, cell, s.table.Number(cell), column})
}

// readLong reads a table with a row for each detector and time, and a column for each measure.
func (s *logTable) readLong() error {
	columns, err := s.chooseValues(s.wanted(), s.description)
	if err != nil {
		return err
	}
	s.stateUnits()
	timeOf, err := s.timeReader()
	if err != nil {
		return err
	}
	s.implyUnit()
	detectorOf, value := s.notingPlaces(s.detectorReader()), s.at("value")
	if !s.has("segment", "site") {
		only := s.Sink.Detector(Identity{ID: s.header.Names[value], Point: road.Nowhere()})
		detectorOf = func(table.Row) Detector { return only }
		s.description.warnf("no column names a segment, so all readings are of one, %s", table.Quote(s.header.Names[value]))
	}
	return s.each("long table", func(row table.Row) error {
		when, err := timeOf(row)
		if err != nil {
			return err
		}
		d := detectorOf(row)
		for i := 0; i < len(columns) && err == nil; i++ {
			err = s.add(row.Place, d, when, row.Cells[columns[i]], i)
		}
		return err
	})
}

// readWide reads a table with a row for each time and a column for each
// detector.
func (s *logTable) readWide() error {
	s.drop("latitude", "longitude")
	if s.has("time") {
		s.guess("end") // it is not a segment
	}
	timeOf, err := s.timeReader()
	if err != nil {
		return err
	}
	columns := s.unassigned()
	if len(columns) == 0 {
		return s.missingColumn("value")
	}
	detectors := make([]Detector, len(columns))
	for i, at := range columns {
		detectors[i] = s.Sink.Detector(Identity{ID: s.header.Names[at], Point: road.Nowhere()})
	}
	if n := len(s.header.Names) - len(columns) - len(s.roles); n > 0 {
		s.description.warnf("%d columns have no name and are not read", n)
	}
	s.description.Values = []Value{{}}
	return s.each("wide table", func(row table.Row) error {
		when, err := timeOf(row)
		for i := 0; i < len(columns) && err == nil; i++ {
			err = s.add(row.Place, detectors[i], when, row.Cells[columns[i]], 0)
		}
		return err
	})
}

// detectorReader returns a function that finds a row's detector.
func (s *logTable) detectorReader() func(table.Row) Detector {
	segment, site, number, approach := s.at("segment"), s.at("site"), s.at("detector"), s.at("approach")
	latitude, longitude, variant := s.at("latitude"), s.at("longitude"), s.find("vrinternalloc")
	byLane := number != table.Absent && s.folded[number] == "lane"
	return func(row table.Row) Detector {
		id := Identity{ID: row.Cell(segment), Site: normalizeNumber(row.Cell(site)), Number: normalizeNumber(row.Cell(number)), Point: road.Nowhere()}
		if latitude != table.Absent {
			p := orb.Point{s.table.Number(row.Cell(longitude)), s.table.Number(row.Cell(latitude))}
			if p != (orb.Point{}) && globe.Contains(p) && road.Placed(p) {
				id.Point = p
			}
		}
		if approach != table.Absent {
			id.Approach = approachName(row.Cells[approach])
			if id.Number == "" {
				id.Variant = normalizeNumber(row.Cell(variant))
			} else if byLane { // lanes are numbered within each approach
				id.Number = id.Approach + "/" + id.Number
			}
		}
		return s.Sink.Detector(id)
	}
}

var globe = orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}

// normalizeNumber undoes what spreadsheets do to a whole number: 0970 and 970.0 are
// 970. Other text stays as it is.
func normalizeNumber(text string) string {
	digits := strings.TrimSuffix(text, ".0")
	if digits == "" || strings.ContainsFunc(digits, func(r rune) bool { return r < '0' || r > '9' }) {
		return text
	}
	last := len(digits) - 1
	return digits[last-len(strings.TrimLeft(digits[:last], "0")):]
}

// approachName gives one spelling to "HIGH_ST  N OF KEY_RD" and "HIGH_ST N of KEY_RD".
func approachName(text string) string {
	words := strings.Fields(text)
	for i, word := range words {
		if strings.EqualFold(word, "of") {
			words[i] = "of"
		}
	}
	return strings.Join(words, " ")
}
