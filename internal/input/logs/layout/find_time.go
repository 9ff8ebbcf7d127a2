package layout

import (
	"regexp"
	"slices"

	"github.com/tailback/tailback/internal/input/table"
)

var (
	timeWords = vocabulary(`time timestamp tstamp stamp date datetime dt ts utc gmt epoch unix updated update updt as measured observed
		start begin from period interval zeit datum fecha heure tijd`)
	secondWords = vocabulary("time interval begin start end second seconds sec secs")
	endWords    = vocabulary("end ending to until fin ende bis")
	// recordWords name the times of a record or a device, which are not those of a reading.
	recordWords = vocabulary(`created inserted loaded imported modified published publication installed install installation
		active expires expiry calibrated opened version`)

	partWords = map[string]words{
		"year":   vocabulary("year yr yyyy yy y jahr año ano anio annee année anno jaar"),
		"month":  vocabulary("month mon mo m mm monat mes mois mese maand"),
		"date":   vocabulary("day dd d dom tag dia día jour giorno dag"),
		"hour":   vocabulary("hour hr hh h std stunde heure hora ora uur"),
		"minute": vocabulary("minute min mi mm minuto minuut"),
	}
	partFillers = vocabulary("of the record count data local start number no day")

	anyClock = regexp.MustCompile(`\d:\d\d`)
	midnight = regexp.MustCompile(`(?i)(^|[ T])(0?0:00(:00(\.0+)?)?($|Z|[ +-])|12:00(:00)? ?AM)`)
)

// findTime checks the time columns that names suggested against the first rows, and looks
// there for what they lack: a date, its year and month, or a time of day.
func (s *logTable) findTime() {
	if len(s.first) == 0 {
		return
	}
	before := s.columns().String()
	if !s.has("time", "end", "date") && !s.used(0) && s.first.mostly(0, s.isWrittenDate) && !wordsOf(s.header.Names[0]).hasAny(recordWords) {
		s.roles["time"] = 0
		before = s.columns().String() // the first column is where a time is expected
	}
	if !s.hasDates() && !s.findDateParts() {
		s.findDatedColumn()
	}
	s.findTimeOfDay()
	if s.columns().String() != before {
		found := Columns{}
		for role, name := range s.columns() {
			if slices.Contains(s.timeColumns(), s.at(role)) {
				found[role] = name
			}
		}
		s.description.warnf("going by their values, the times are read from %v; --columns names others", found)
	}
}

// hasDates reports whether the columns that have roles give each row a date.
func (s *logTable) hasDates() bool {
	return s.has("year") && s.has("month") && s.has("date") || slices.ContainsFunc([]string{"time", "end", "date"}, func(role string) bool {
		return s.first.mostly(s.at(role), func(cell string) bool { return s.isDated(cell) || isDayNumber(cell) })
	})
}

// part returns the free column that has the name and the values of a part of a time.
func (s *logTable) part(role string, test func(string) bool) int {
	for _, at := range s.candidates() {
		if w := wordsOf(s.header.Names[at]); w.hasAny(partWords[role]) && w.allIn(partWords[role], partFillers) && s.first.mostly(at, test) {
			return at
		}
	}
	return table.Absent
}

// findDateParts looks for a year, a month and a day in columns of their own.
func (s *logTable) findDateParts() bool {
	tests := map[string]func(string) bool{"year": wholeIn(0, 2199), "date": wholeIn(1, 31), "month": func(cell string) bool {
		return s.isDated("2000-" + normalizeNumber(cell) + "-1")
	}}
	found := map[string]int{}
	for role, test := range tests {
		found[role] = s.at(role)
		if !s.first.mostly(found[role], test) {
			found[role] = s.part(role, test)
		}
		if found[role] == table.Absent {
			return false
		}
	}
	for role, at := range found {
		s.roles[role] = at
	}
	return true
}

// datedColumns returns the free columns that hold dates, the likeliest to be a reading's
// first, and whether that one is clearly so.
func (s *logTable) datedColumns() (columns []int, sure bool) {
	rank := map[int]int{}
	for _, at := range s.candidates() {
		w := wordsOf(s.header.Names[at])
		days := w.hasAny(words{"date", "datum", "fecha"}) && s.first.mostly(at, isDayNumber)
		if !days && !s.first.mostly(at, s.isWrittenDate) && (!w.hasAny(timeWords) || !s.first.mostly(at, s.isDated)) {
			continue
		}
		columns = append(columns, at)
		for _, good := range []bool{!w.hasAny(recordWords), s.showsClock(at), w.hasAny(timeWords), !w.hasAny(endWords)} {
			rank[at] *= 2
			if good {
				rank[at]++
			}
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return rank[b] - rank[a] })
	if len(columns) == 0 {
		return nil, false
	}
	best, w := columns[0], wordsOf(s.header.Names[columns[0]])
	tied := len(columns) > 1 && rank[columns[1]] == rank[best] && !slices.Equal(s.first.cells(best), s.first.cells(columns[1]))
	// Where the user has supplied a time, only a column that says it is one overrules that.
	supplied := !s.Start.IsZero() || !s.Snapshot.IsZero()
	return columns, !tied && !w.hasAny(recordWords) && (!supplied || w.hasAny(timeWords) && s.showsClock(best) || s.has("time", "end"))
}

// findDatedColumn gives a role to the column that holds the dates, if there clearly is one.
func (s *logTable) findDatedColumn() {
	columns, sure := s.datedColumns()
	clock := max(s.at("time"), s.at("end"))
	given := s.options.columns["time"] != "" || s.options.columns["end"] != ""
	switch {
	case !sure || s.options.columns["date"] != "":
	case s.first.mostly(clock, s.isClock):
		s.roles["date"] = columns[0]
	case given || clock != table.Absent && !s.Start.IsZero(): // seconds from the start
	case !s.hasTimeOfDay(columns[0]):
		s.roles["date"] = columns[0]
	default:
		s.drop("time", "end", "date", "hour", "minute")
		if wordsOf(s.header.Names[columns[0]]).hasAny(endWords) {
			s.roles["end"] = columns[0]
		} else {
			s.roles["time"] = columns[0]
		}
	}
}

// showsClock reports whether a column's first dates come with a time of day, even midnight.
func (s *logTable) showsClock(column int) bool {
	return s.first.mostly(column, func(cell string) bool { return anyClock.MatchString(cell) || isLaterThanMidnight(cell) })
}

func isLaterThanMidnight(cell string) bool {
	return anyClock.MatchString(cell) && !midnight.MatchString(cell) || roughNumber(cell) > 1e8 || isDayNumber(cell) && !isWhole(cell)
}

// hasTimeOfDay reports whether a column of dates has any time but midnight. The first rows
// cannot show that it has none, as a log often starts at midnight.
func (s *logTable) hasTimeOfDay(column int) (found bool) {
	if slices.ContainsFunc(s.first.cells(column), isLaterThanMidnight) {
		return true
	}
	last := ""
	s.prescan(func(row table.Row) bool {
		if cell := row.Cells[column]; cell != last {
			last, found = cell, isLaterThanMidnight(cell)
		}
		return !found
	})
	return found
}

// findTimeOfDay looks for a clock, or an hour and a minute, to go with dates that have none.
func (s *logTable) findTimeOfDay() {
	dated := s.at("date")
	if s.has("time") && !s.has("date") && s.hasDates() {
		dated = s.at("time")
	} else if s.has("time", "end") {
		return
	}
	if dated == table.Absent || len(s.quarterHours()) > 1 {
		return
	}
	if !s.has("hour") {
		role, at := "hour", s.part("hour", wholeIn(0, 24))
		clocks := slices.DeleteFunc(s.candidates(), func(at int) bool {
			return !s.first.mostly(at, s.isClock) || meaningOf(s.header.Names[at]).Measure != ""
		})
		if len(clocks) == 0 && at == table.Absent {
			clocks = slices.DeleteFunc(s.candidates(), func(at int) bool { return !wordsOf(s.header.Names[at]).hasAny(secondWords) || !s.isSecondOfDay(at) })
		}
		if len(clocks) > 0 {
			role, at = "time", clocks[0]
			if wordsOf(s.header.Names[at]).hasAny(endWords) {
				role = "end"
			}
		}
		mayBeRoad := role == "hour" && at != table.Absent && s.folded[at] == "h" && !s.has("year")
		if at == table.Absent || mayBeRoad || !s.has("year") && s.hasTimeOfDay(dated) {
			return
		}
		s.drop("time")
		s.roles["date"], s.roles[role] = dated, at
	}
	if at := s.part("minute", wholeIn(0, 59)); at != table.Absent && s.has("hour") && !s.has("minute") {
		// "min" is as often a minimum, which would not keep to multiples of five.
		if s.folded[at] != "min" || !slices.ContainsFunc(s.first.cells(at), func(cell string) bool { return int(roughNumber(cell))%5 != 0 }) {
			s.roles["minute"] = at
		}
	}
}

// maxCandidates is how many columns are tried for a role by their values. Only a wide table
// has more, and its times come first.
const maxCandidates = 200

// candidates returns the columns that have no role yet.
func (p *columnRoles) candidates() (columns []int) {
	for at, name := range p.header.Names[:min(len(p.header.Names), maxCandidates)] {
		if name != "" && !p.used(at) {
			columns = append(columns, at)
		}
	}
	return columns
}
