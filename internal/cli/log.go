package cli

import (
	"cmp"
	"os"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// logFlags say how to read a log.
type logFlags struct {
	flags                              *pflag.FlagSet
	columns, missing                   []string
	start, dateOrder, speedUnit, sheet string
}

func addLogFlags(flags *pflag.FlagSet) *logFlags {
	l := &logFlags{flags: flags}
	flags.StringSliceVar(&l.columns, "columns", nil,
		"name the log's columns, as in time=Date+Hour,segment=Link,value=Count; the `roles` are "+strings.Join(layout.Roles, ", "))
	flags.StringVar(&l.sheet, "sheet", "", "the `name` of the sheet to read in a workbook (default: the one that holds a log)")
	flags.StringVar(&l.start, "start", "", "the `time` of the first row of a table with no times (give --interval too), or of second 0 in SUMO")
	flags.StringVar(&l.dateOrder, "date-order", "", "the `order` in a date such as 01/02/2026: dmy, mdy or ymd (default: as the file's dates show)")
	flags.StringSliceVar(&l.missing, "missing", nil, "`values` that stand for no reading, beside blanks, negative numbers and words such as NA")
	flags.StringVar(&l.speedUnit, "speed-unit", "", "the `unit` of the log's speeds: kmh or mph (default: as the column's name says, or kmh)")
	return l
}

// options returns how to read logs, given the tracking settings. Remembered says that
// the settings come from an existing history.
func (l *logFlags) options(s tracker.Settings, remembered bool) (o logs.Options, err error) {
	o.Zone, o.Sheet, o.Missing, o.Stdin, o.Period = s.Location(), l.sheet, l.missing, os.Stdin, s.CountPeriod
	if given := l.flags.Changed("measure"); given || remembered {
		o.Measure, o.Remembered = s.Measure, !given
	}
	if remembered || l.flags.Changed("interval") {
		o.Interval, o.Period = s.Interval, cmp.Or(s.CountPeriod, s.Interval)
	}
	if o.Columns, err = layout.ParseColumns(l.columns); err != nil {
		return o, usagef("--columns: %w", err)
	}
	if l.dateOrder != "" {
		if o.DateOrder, err = stamp.ParseOrder(l.dateOrder); err != nil {
			return o, usagef("--date-order: %w", err)
		}
	}
	units := map[string]float64{"kmh": layout.KMH, "km/h": layout.KMH, "kph": layout.KMH, "mph": layout.MPH}
	o.SpeedUnit = units[strings.ToLower(l.speedUnit)]
	if l.speedUnit != "" && o.SpeedUnit == 0 {
		return o, usagef("--speed-unit: %q is not a unit; choose kmh or mph", l.speedUnit)
	}
	if o.SpeedUnit != 0 {
		o.Measure = cmp.Or(o.Measure, road.Speed)
	}
	if l.start != "" {
		o.Start, err = parseStart(l.start, o.Zone, o.DateOrder)
	}
	return o, err
}

func parseStart(text string, zone *time.Location, order stamp.Order) (time.Time, error) {
	times := stamp.NewParser(zone)
	times.Order = order
	t, err := times.Parse(text)
	if err != nil {
		return time.Time{}, usagef("--start: %s %w", table.Quote(text), err)
	}
	if t.Kind == stamp.Skipped {
		return time.Time{}, usagef("--start: the clocks of %v skipped %s", zone, table.Quote(text))
	}
	return time.UnixMilli(t.Milli), nil
}

// adoptMeasure gives new settings the measure that the log or --speed-unit implies, unless
// --measure chose one.
func (l *logFlags) adoptMeasure(log *logs.Log, s *tracker.Settings) {
	measure, ok := log.Measure()
	if l.speedUnit != "" {
		measure, ok = road.Speed, true
	}
	if ok && !l.flags.Changed("measure") {
		s.Measure = measure
		if !l.flags.Changed("threshold") {
			s.Threshold = measure.Threshold()
		}
	}
}
