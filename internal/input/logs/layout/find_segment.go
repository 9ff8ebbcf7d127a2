package layout

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/table"
)

// What --columns may give as the segment in place of a column.
const (
	byFile     = ":file"     // the table is of one segment, which has the name of the file
	byHeader   = ":header"   // the table is wide, and its first row has the ids
	byPosition = ":position" // the table is wide, and has no header
)

func isWayOfNaming(given string) bool {
	return given == byFile || given == byHeader || given == byPosition
}

var (
	idWords = vocabulary("id ids no nr num number code cod codigo key ref name nom nombre identifier identifiant kennung")
	// subjectWords name what a log has readings of, the most exact first.
	subjectWords = vocabulary(`link segment seg edge tmc section arc tramo troncon detector det sensor loop counter vds mq station site
		zaehlstelle zählstelle messstelle device camera point location route road street`)
	// notSubjectWords name what has ids too, but is not measured. secondIDWords name an id that another system gives.
	notSubjectWords = vocabulary("type class category status day date time version row record object file user unit quality direction lane")
	secondIDWords   = vocabulary("ext external legacy old alt")
	withinSiteWords = vocabulary("lane direction dir richtung spur sentido sens")
)

// minSeriesRows is how many rows must follow each other at one step before that is taken
// for more than chance. It is a judgement: an hour of five-minute readings.
const minSeriesRows = 12

// idRank says how well a name fits the id of a detector: 0 not at all, and more is better.
func idRank(name string) int {
	w := wordsOf(name)
	if len(w) == 1 { // as in LINKID or idelem
		if rest, ok := strings.CutSuffix(w[0], "id"); ok && subjectWords.has(rest) {
			w = words{rest, "id"}
		} else if rest, ok := strings.CutPrefix(w[0], "id"); ok && len(rest) > 2 {
			w = words{"id", rest}
		}
	}
	if !w.hasAny(idWords) && !w.allIn(subjectWords) || w.hasAny(notSubjectWords) || meaningOf(name).Measure != "" {
		return 0
	}
	rank := 2
	if at := slices.IndexFunc(subjectWords, w.has); at >= 0 {
		rank = 4 * (1 + len(subjectWords) - at)
	}
	if w.hasAny(secondIDWords) || w.has("name") {
		rank--
	}
	return rank
}

// isText reports whether a column holds words, and so no readings.
func (s *logTable) isText(column int) bool {
	return s.first.mostly(column, func(cell string) bool { return !isNumber(cell) && !s.isDated(cell) && !s.isClock(cell) })
}

// idColumns returns the free columns that could name detectors, best first: those that
// leave the fewest rows with the same id and time, and then by their names.
func (s *logTable) idColumns(rows sample) []int {
	rank, repeats := map[int]int{}, map[int]int{}
	columns := slices.DeleteFunc(s.candidates(), func(at int) bool {
		name := s.header.Names[at]
		rank[at] = idRank(name)
		possible := rank[at] > 0 || s.isText(at) || meaningOf(name).Measure == "" && s.first.mostly(at, isWhole) && !rows.unique(s.timeColumns()...)
		// A column that never repeats while the times move on is a row's own key.
		rowKey := s.has("time", "end", "date") && rows.repeats(at) == 0 && s.spansTimes(rows)
		return !possible || rowKey || 2*len(rows.cells(at)) < len(rows) || wordsOf(name).allIn(statisticWords)
	})
	for _, at := range columns {
		repeats[at] = 20 * rows.repeats(append(s.timeColumns(), at)...) / max(1, len(rows)) // in steps, so that a few doubled rows do not decide
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Or(repeats[a]-repeats[b], rank[b]-rank[a]) })
	return columns
}

// spansTimes reports whether rows are of several steps in time, and not one snapshot in
// which each detector has a time of its own.
func (s *logTable) spansTimes(rows sample) bool {
	firsts := rows.firsts(s.timeColumns())
	return len(firsts) > 2 && s.regular(firsts, table.Absent)
}

// findSegment looks for the ids of a long table in which no usual name gave them. It
// reports whether it found them, or found that all rows are of one detector.
func (s *logTable) findSegment() bool {
	rows, times := s.deepSample(), s.timeColumns()
	columns := s.idColumns(rows)
	named := slices.DeleteFunc(slices.Clone(columns), func(at int) bool { return idRank(s.header.Names[at]) == 0 })
	if len(named) == 0 {
		return len(times) > 0 && s.isOneSeries(rows, columns)
	}
	id := named[0]
	if within := s.withinSite(rows, id); within != table.Absent && wordsOf(s.header.Names[within]).hasAny(withinSiteWords) {
		s.roles["site"], s.roles["detector"] = id, within
		s.description.warnf("going by their values, %s is taken as the site and %s as its detector; --columns names others",
			table.Quote(s.header.Names[id]), table.Quote(s.header.Names[within]))
		return true
	} else if !rows.unique(append(times, id)...) {
		return false
	}
	s.roles["segment"] = id
	s.description.warnf("going by its name and values, %s is taken as the segment; --columns segment=NAME names another", table.Quote(s.header.Names[id]))
	return true
}

// isOneSeries reports whether rows are of one detector, though some columns could be ids.
func (s *logTable) isOneSeries(rows sample, possibleIDs []int) bool {
	rows = s.withoutCopies(rows)
	if !rows.unique(s.timeColumns()...) {
		return false
	}
	varies := slices.ContainsFunc(possibleIDs, func(at int) bool { return rows.distinct(at) > 1 })
	return len(possibleIDs) == 0 || s.regular(rows, table.Absent) && (!varies || len(rows) >= minSeriesRows/2)
}

// withoutCopies leaves out the rows that have the time and the values of an earlier one.
func (s *logTable) withoutCopies(rows sample) sample {
	key := s.timeColumns()
	for _, v := range s.values() {
		key = append(key, v.at)
	}
	for _, role := range append([]string{"value"}, MeasureRoles...) {
		key = append(key, s.at(role))
	}
	return rows.firsts(key)
}

// warnOfSplitIDs warns if the rows of one id and time are of different lanes or directions.
func (s *logTable) warnOfSplitIDs() {
	id := s.at("segment")
	if id == table.Absent || !s.has("time", "end", "date") {
		return
	}
	if at := s.withinSite(s.first, id); at != table.Absent && wordsOf(s.header.Names[at]).hasAny(withinSiteWords) {
		s.description.warnf("a segment has several rows for one time, which %s tells apart; --columns site=%s,detector=%s reads them as its detectors",
			table.Quote(s.header.Names[at]), s.header.FlagName(id), s.header.FlagName(at))
	}
}

// withinSite returns a column that tells apart the rows of one id and time, or table.Absent
// if there is none or no need of one.
func (s *logTable) withinSite(rows sample, id int) int {
	key, found := append(s.timeColumns(), id), table.Absent
	if rows.unique(key...) {
		return found
	}
	for _, at := range s.candidates() {
		named := wordsOf(s.header.Names[at]).hasAny(withinSiteWords)
		if (named || found == table.Absent && s.isText(at)) && rows.unique(append(key, at)...) {
			found = at
			if named {
				break
			}
		}
	}
	return found
}

// checkRowKey looks again at a segment that was guessed from the bare name "id", which as
// often numbers the rows.
func (s *logTable) checkRowKey() error {
	id := s.at("segment")
	if id == table.Absent || s.folded[id] != "id" || s.options.columns["segment"] != "" || !s.has("time", "end", "date") || s.first.repeats(id) > 0 {
		return nil
	}
	rows := s.deepSample()
	if 100*rows.repeats(id) > len(rows) {
		return nil
	}
	name := table.Quote(s.header.Names[id])
	s.drop("segment")
	for _, at := range s.idColumns(rows) {
		if at != id && idRank(s.header.Names[at]) > 0 && len(rows) > 2 && rows.unique(append(s.timeColumns(), at)...) && s.regular(rows, at) {
			s.roles["segment"] = at
			s.description.warnf("%s is different in every row, so %s is taken as the segment; --columns segment=NAME names another",
				name, table.Quote(s.header.Names[at]))
			return nil
		}
	}
	if len(rows) >= minSeriesRows && s.spansTimes(rows) {
		return s.refuse(s.header.Errorf("%w: %s is different in every row, so it numbers the rows and not the segments", ErrUnknown, name))
	}
	s.roles["segment"] = id
	return nil
}
