package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// readWide reads a table with a row for each time and a column for each detector.
func (s *logTable) readWide() error {
	s.drop("latitude", "longitude")
	if s.has("time") {
		s.guess("end") // it is not a segment
	}
	timeOf, err := s.timeReader()
	if err != nil {
		return err
	}
	columns := s.withoutRowNumbers(s.unassigned())
	if len(columns) == 0 {
		return s.missingColumn("value")
	}
	if reason := s.whyNotWide(columns); reason != "" {
		wide := byHeader
		if s.options.noHeader {
			wide = byPosition
		}
		return s.refuse(s.header.Errorf("%w: no segment column is recognised, and it is not a table with a column for each segment, as %s; "+
			"name the columns with --columns time=NAME,segment=NAME,value=NAME, or pass --columns segment=%s if it is one",
			ErrUnknown, reason, wide))
	}
	detectors := make([]Detector, len(columns))
	for i, at := range columns {
		id := s.header.Names[at]
		if s.options.noHeader {
			id = strconv.Itoa(i)
		}
		detectors[i] = s.Sink.Detector(Identity{ID: id, Point: road.Nowhere()})
	}
	if n := len(s.header.Names) - len(s.unassigned()) - len(s.roles); n > 0 {
		s.description.warnf("%d columns have no name and are not read", n)
	}
	if s.options.noHeader {
		s.description.warnf("the segments are numbered from 0 to %d in the order of their columns, which need not be a network's ids", len(columns)-1)
	}
	s.description.Values = []Value{{}}
	sender := startRowSender(s.Sink, detectors)
	err = s.each("wide table", func(row table.Row) error {
		when, err := timeOf(row)
		if err != nil {
			return err
		}
		next := sender.next()
		next.Place, next.Time, next.Filled = row.Place, when, false
		for i, at := range columns {
			cell := row.Cells[at]
			next.Texts[i], next.Values[i], next.Filled = cell, s.table.Number(cell), next.Filled || cell != ""
		}
		return sender.send()
	})
	return cmp.Or(sender.finish(), err) // an error of the sink is in an earlier row
}

var rowNumberWords = vocabulary("row record index idx seq sequence serial interval line n sr s")

// withoutRowNumbers leaves out a first column that is named as, and counts as, the numbers of the rows.
func (s *logTable) withoutRowNumbers(columns []int) []int {
	if len(columns) < 2 || len(s.first) < 3 || s.options.columns["segment"] == byHeader {
		return columns
	}
	at := columns[0]
	name := s.header.Names[at]
	if name != "#" && !wordsOf(name).allIn(idWords, rowNumberWords) || !s.first.countsUp(at) {
		return columns
	}
	s.description.warnf("%s numbers the rows, and is not read as a segment", table.Quote(name))
	return columns[1:]
}

// countsUp reports whether each row has one more in a column than the row before.
func (rows sample) countsUp(column int) bool {
	for i := 1; i < len(rows); i++ {
		if roughNumber(rows[i].Cells[column]) != roughNumber(rows[i-1].Cells[column])+1 {
			return false
		}
	}
	return true
}

// whyNotWide returns what shows that the columns are not a detector each, or "".
func (s *logTable) whyNotWide(columns []int) string {
	if given := s.options.columns["segment"]; given == byHeader || given == byPosition || len(columns) > maxCandidates {
		return ""
	}
	var statistics, measured []string
	measures := map[road.Measure]bool{}
	for _, at := range columns {
		name := s.header.Names[at]
		w := wordsOf(name)
		if m := meaningOf(name).Measure; m != "" {
			measures[m], measured = true, append(measured, name)
		} else if w.hasAny(statisticWords) && w.allIn(statisticWords, plainWords, idWords, words{"lane"}) && !s.isText(at) {
			statistics = append(statistics, name)
		} else if len(columns) > 1 && idRank(name) > 0 && len(w) > 1 && w.allIn(idWords, subjectWords) {
			return table.Quote(name) + " names ids"
		}
	}
	// A total or two beside many roads leaves a table wide.
	switch described := slices.Concat(measured, statistics); {
	case len(measures) > 1, len(statistics) > 0 && len(described) > 1 && 2*len(described) > len(columns):
		return "columns such as " + table.QuoteSome(described) + " hold different statistics"
	case len(statistics) > 0:
		s.description.warnf("columns such as %s are read as segments, though their names are those of statistics", table.QuoteSome(statistics))
	}
	return s.whyLong(columns)
}

// noteWords name columns of text that a wide table may have beside its detectors, and
// faultWords are what a broken detector may have in every row.
var (
	noteWords  = vocabulary("day weekday dow week month holiday note notes comment comments remark remarks weather zone timezone tz")
	faultWords = vocabulary("err error fault faulty fail failed offline off invalid bad nodata no data inf")
)

// whyLong returns what shows, by its values, that a column holds ids, or "".
func (s *logTable) whyLong(columns []int) string {
	if len(columns) < 2 || !slices.ContainsFunc(columns, func(at int) bool { return s.first.mostly(at, isNumber) }) {
		return ""
	}
	times := s.timeColumns()
	hasDigits := func(at int) bool { return strings.ContainsAny(s.header.Names[at], "0123456789") }
	numbered := !s.options.noHeader && !slices.ContainsFunc(columns, func(at int) bool { return !hasDigits(at) && !s.isText(at) })
	for _, at := range columns {
		cells := s.first.cells(at)
		text := s.isText(at) && !s.first.mostly(at, s.isFault) && !wordsOf(s.header.Names[at]).hasAny(noteWords)
		constant := len(cells) == len(s.first) && s.first.distinct(at) == 1 && roughNumber(cells[0]) != 0
		if text && !numbered && len(cells) == len(s.first) {
			return fmt.Sprintf("%s holds text such as %s", table.Quote(s.header.Names[at]), table.Quote(cells[0]))
		}
		if len(times) == 0 || !text && (numbered || !s.first.mostly(at, isWhole)) || !constant && s.first.unique(times...) {
			continue
		}
		rows := s.deepSample()
		repeats := rows.repeats(times...)
		recurs := 2*rows.distinct(at) <= len(rows) || repeats == len(rows)-1 && len(rows) > 3
		if 5*repeats >= 2*len(rows) && len(rows.cells(at)) == len(rows) && recurs && 20*rows.repeats(append(times, at)...) <= len(rows) {
			return fmt.Sprintf("it has several rows for one time, which %s tells apart", table.Quote(s.header.Names[at]))
		}
	}
	return ""
}

// isFault reports whether a cell is what a broken detector might write.
func (s *logTable) isFault(cell string) bool {
	w := wordsOf(cell)
	return len(w) == 0 || cell[0] == '#' || w.allIn(faultWords) || slices.ContainsFunc(s.Missing, func(given string) bool {
		return strings.EqualFold(given[strings.Index(given, "=")+1:], cell)
	})
}
