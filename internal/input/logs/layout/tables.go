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
	first, deep sample // the first rows; see deepSample
	bad         badTimes
}

func (s *logTable) open() (*table.Reader, error) {
	return table.Read(s.file, table.Options{Sheet: s.options.sheet, IsHeader: s.isHeader, Rate: s.rate, Hides: hides, Sites: s.Sites, NoHeader: s.options.noHeader})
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
	defer func() { s.table.Close() }() // checkHeader may open another
	if err := s.fitNested(); err != nil {
		return err
	}
	if err := s.checkHeader(); err != nil {
		return err
	}
	s.findTime()
	if err = s.checkRowKey(); err == nil {
		err = s.readLayout()
	}
	t := s.table
	d.Format, d.Encoding, d.Warnings = t.Format, t.Encoding, append(d.Warnings, t.Warnings()...)
	return err
}

// readLayout reads the table in the layout that its roles show.
func (s *logTable) readLayout() error {
	given, timed := s.options.columns["segment"], s.has("time", "end", "date")
	valuesGiven := s.has("value") || s.has(MeasureRoles...)
	if given == byHeader || given == byPosition {
		return s.readWide()
	}
	onlyValues := timed && len(s.unassigned()) == len(s.values()) && (s.namesValues() || len(s.values()) == 0)
	oneSegment := given == byFile || onlyValues && !s.crowded()
	if !s.has("segment", "site") && !oneSegment && s.namesValues() {
		oneSegment = s.findSegment()
	}
	switch named := s.has("segment", "site"); {
	case named && !timed && s.Snapshot.IsZero() && !s.isSnapshot():
		return s.missingColumn("time")
	case named && !valuesGiven && len(s.quarterHours()) > 1 && timed:
		return s.readDays()
	case s.has("site") && !valuesGiven && len(s.lanes()) > 0:
		return s.readCycles()
	case named || oneSegment:
		return s.readLong()
	case s.namesValues():
		return s.missingColumn("segment")
	default:
		return s.readWide()
	}
}

// each tells the sink how the table is read, then visits its rows.
func (s *logTable) each(layout string, visit func(table.Row) error) error {
	s.description.Layout, s.description.Columns = layout, s.columns()
	if err := s.Sink.Begin(s.description); err != nil {
		return err
	}
	err := s.table.Each(func(row table.Row) error {
		if row.Cells[0] == s.header.Names[0] && !s.options.noHeader && s.has("time", "end", "date") && s.repeatsHeader(row) {
			return nil
		}
		s.description.Rows++
		return visit(row)
	})
	if err != nil {
		return err
	}
	return s.checkBadTimes()
}

// repeatsHeader reports whether a row is the header again, as in files that were
// concatenated.
func (s *logTable) repeatsHeader(row table.Row) bool { return slices.Equal(row.Cells, s.header.Names) }

func (s *logTable) add(at table.Place, d Detector, when stamp.Time, cell string, column int) error {
	return s.Sink.Add(at, Reading{Detector: d, Time: when, Text: cell, Value: s.table.Number(cell), Column: column})
}

// addRow adds a detector's cells in some columns, which hold a kind of value each.
func (s *logTable) addRow(row table.Row, when stamp.Time, columns []int, d Detector) error {
	filled := slices.ContainsFunc(columns, func(at int) bool { return row.Cells[at] != "" })
	for i, at := range columns {
		cell := row.Cells[at]
		r := Reading{Detector: d, Time: when, Text: cell, Value: s.table.Number(cell), Column: i, Padding: filled && cell == ""}
		if err := s.Sink.Add(row.Place, r); err != nil {
			return err
		}
	}
	return nil
}

// readLong reads a table with a row for each detector and time, and a column for each measure.
func (s *logTable) readLong() error {
	columns, err := s.chooseValues(s.wanted(), s.description)
	if err != nil {
		return err
	}
	if err := s.checkOneKindOfValue(columns); err != nil {
		return err
	}
	s.stateUnits()
	timeOf, err := s.timeReader()
	if err != nil {
		return err
	}
	s.implyUnit()
	if !s.has("segment", "site") {
		return s.readOneSegment(columns, timeOf)
	}
	s.warnOfSplitIDs()
	return s.readRows(columns, s.notingPlaces(s.detectorReader()), timeOf)
}

func (s *logTable) readRows(columns []int, detectorOf func(table.Row) Detector, timeOf timeFunc) error {
	return s.each("long table", func(row table.Row) error {
		when, err := timeOf(row)
		if err != nil {
			return err
		}
		d := detectorOf(row)
		return s.addRow(row, when, columns, d)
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
