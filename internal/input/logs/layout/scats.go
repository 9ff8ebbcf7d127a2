package layout

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// numbered is a column whose name ends in a number.
type numbered struct{ at, number int }

func (p *columnRoles) numbered(prefix string, digits int) []numbered {
	var found []numbered
	for at, name := range p.folded {
		if rest, ok := strings.CutPrefix(name, prefix); ok && len(rest) == digits {
			if n, err := strconv.Atoi(rest); err == nil {
				found = append(found, numbered{at, n})
			}
		}
	}
	return found
}

// quarterHours returns the columns V00 to V95: the quarter hours of a day.
func (p *columnRoles) quarterHours() []numbered { return p.numbered("v", 2) }

// lanes returns the columns ds1, ds2 and so on: each lane's degree of saturation.
func (p *columnRoles) lanes() []numbered { return p.numbered("ds", 1) }

// readDays reads a table with a row for each detector and day.
func (s *logTable) readDays() error {
	quarterHours := s.quarterHours()
	for _, quarter := range quarterHours {
		if time.Duration(quarter.number)*quarterHour >= 24*time.Hour {
			return s.header.Errorf("column %s is past the end of the day; the quarter hours are V00 to V95", s.header.Names[quarter.at])
		}
	}
	if !s.has("date") {
		s.roles["date"] = max(s.at("time"), s.at("end"))
	}
	s.drop("time", "end", "hour", "minute")
	s.description.Values, s.description.Period = []Value{{Measure: road.Volume}}, quarterHour
	detectorOf, date := s.detectorReader(), s.at("date")
	days := map[string][]stamp.Time{}
	return s.each("SCATS day rows", func(row table.Row) (err error) {
		times, ok := days[row.Cells[date]]
		if !ok {
			if len(days) > 4000 { // over ten years of dates; this only bounds the cache
				clear(days)
			}
			if times, err = s.quarterHourTimes(row, date, quarterHours); err != nil {
				return err
			} else if times[0].Kind != stamp.Unreadable && !s.has("year") {
				days[strings.Clone(row.Cells[date])] = times
			}
		}
		d := detectorOf(row)
		for i := 0; i < len(quarterHours) && err == nil; i++ {
			err = s.add(row.Place, d, times[i], row.Cells[quarterHours[i].at], 0)
		}
		return err
	})
}

func (s *logTable) quarterHourTimes(row table.Row, date int, quarterHours []numbered) ([]stamp.Time, error) {
	var day stamp.Day
	if err := s.parseWithOrder(row, date, func() (err error) { day, err = s.times.Day(s.dateReader()(row)); return err }); err != nil {
		unreadable, err := s.tolerate(row.Place, stamp.Time{}, err)
		return slices.Repeat([]stamp.Time{unreadable}, len(quarterHours)), err
	}
	times := make([]stamp.Time, len(quarterHours))
	for i, quarter := range quarterHours {
		times[i] = s.times.On(day, time.Duration(quarter.number)*quarterHour)
		times[i].Later = times[i].Milli // a row has no columns for the second pass of a repeated hour
	}
	return times, nil
}

// readCycles reads a table with a row for each approach and signal cycle.
func (s *logTable) readCycles() error {
	timeOf, err := s.timeReader()
	if err != nil {
		return err
	}
	detectorOf, lanes, flows, cycleTime := s.detectorReader(), s.lanes(), s.numbered("mf", 1), s.find("ct")
	values, counted := []Value{{Measure: road.Saturation}}, len(flows) > 0 && cycleTime != table.Absent
	if counted {
		values = append(values, Value{Measure: road.Volume, Hourly: true})
	}
	s.description.offer(s.Measure, values...)
	var cells []string
	cellsOf := func(row table.Row, columns []numbered) []string {
		cells = cells[:0]
		for _, c := range columns {
			cells = append(cells, row.Cells[c.at])
		}
		return cells
	}
	return s.each("SCATS cycles", func(row table.Row) error {
		when, err := timeOf(row)
		if err != nil {
			return err
		}
		d := detectorOf(row)
		if err := s.add(row.Place, d, when, busiest(cellsOf(row, lanes), s.table.Number), 0); err != nil || !counted {
			return err
		}
		text, volume := cycleVolume(cellsOf(row, flows), row.Cells[cycleTime], s.table.Number)
		return s.Sink.Add(row.Place, Reading{Detector: d, Time: when, Text: text, Value: volume, Column: 1})
	})
}

// cycleVolume returns the vehicles per hour of an approach, from what its lanes counted in
// a cycle of some seconds. It is a rate because cycles differ in length. The text is a
// cell that stands for the reading: the one at fault, if any is.
func cycleVolume(counts []string, seconds string, number func(string) float64) (text string, volume float64) {
	for _, cell := range counts {
		if cell == "" || cell == "-" { // the approach has no such lane
			continue
		}
		count := number(cell)
		if !(count >= 0) {
			return cell, count
		}
		text, volume = cell, volume+count
	}
	if length := number(seconds); length > 0 {
		return text, volume * time.Hour.Seconds() / length
	}
	return "", math.NaN()
}

// busiest returns the cell of the most saturated lane, which SCATS takes to
// stand for its approach. With no numbers, it returns any cell that is not blank.
func busiest(cells []string, number func(string) float64) string {
	best, highest := "", math.Inf(-1)
	for _, cell := range cells {
		if x := number(cell); x > highest {
			best, highest = cell, x
		} else if best == "" {
			best = cell
		}
	}
	return best
}
