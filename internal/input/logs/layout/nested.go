package layout

import (
	"fmt"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// ErrSiteTable is the error for a DATEX II site table, which explains the data beside it.
var ErrSiteTable = fmt.Errorf("%w: it is a table of sites; give it as --sites, or with the data", ErrUnknown)

// periodStep tells a period from one that ends a second early, as in 08:00:00 to 08:14:59.
const periodStep = 10 * time.Second

// rate counts which of a time, an id and a value the records of XML or nested JSON have.
func (s *logTable) rate(names []string) (n int) {
	p, err := findRoles(table.Header{Names: names}, s.options)
	if err != nil {
		return 0
	}
	for _, has := range []bool{
		p.has("time", "end", "date"),
		p.has("segment", "site"),
		p.has("value") || p.has(MeasureRoles...) || len(p.values()) > 0 || len(p.quarterHours()) > 1 || len(p.lanes()) > 0,
	} {
		if has {
			n++
		}
	}
	return n
}

// hides reports whether a parent's field would be mistaken for one of its records: a count of
// them for a volume, or the time of a request for theirs.
func hides(name string, inner []string) bool {
	isTime := func(name string) bool {
		return slices.Contains(usualNames["time"], table.LettersAndDigits(name)) || slices.Contains(usualNames["end"], table.LettersAndDigits(name))
	}
	_, isValue := valueNamed(table.LettersAndDigits(name))
	return isValue || isTime(name) && slices.ContainsFunc(inner, isTime)
}

// fitNested adapts the roles to what the format of the table says.
func (s *logTable) fitNested() error {
	if s.table.Format == table.DATEXSites {
		return fmt.Errorf("%s: %w", s.file.Name, ErrSiteTable)
	}
	// The lanes within a detector's record are the detectors of one site.
	if s.table.Nested && s.has("segment") && s.options.columns["segment"] == "" {
		s.assignFirst("detector", "lane", "laneid", "lanenumber", "laneno")
		if s.has("detector") {
			s.roles["site"] = s.at("segment")
			s.drop("segment")
		}
	}
	return nil
}

// wanted returns the measure that levels should come from, or "". Travel times in DATEX II come
// with no lengths, so their index, which compares them with those of free flow, says more.
func (s *logTable) wanted() road.Measure {
	if s.Measure == "" && s.table.Format == table.DATEXData && s.find("congestionindex") != table.Absent {
		return road.Index
	}
	return s.Measure
}

// stateUnits gives the values the units that their format has, and the period that a nested
// record states: a feed's snapshot has only one time, so no step could show it.
func (s *logTable) stateUnits() {
	if end := slices.IndexFunc(s.folded, func(name string) bool { return slices.Contains(usualNames["end"], name) }); s.table.Nested &&
		end >= 0 && s.has("time") && len(s.first) > 0 {
		times := s.newParser()
		from, err1 := times.Parse(s.first[0].Cell(s.at("time")))
		to, err2 := times.Parse(s.first[0].Cells[end])
		if period := time.Duration(to.Milli-from.Milli) * time.Millisecond; err1 == nil && err2 == nil && period > 0 && period%periodStep == 0 {
			s.description.Period = period
		}
	}
	for i := 0; i < len(s.description.Values) && s.table.Format == table.DATEXData; i++ {
		v := &s.description.Values[i]
		v.SpeedUnit, v.Hourly = KMH, v.Measure == road.Volume
	}
}
