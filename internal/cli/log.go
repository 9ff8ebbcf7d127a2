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
	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// logFlags say how to read a log.
type logFlags struct {
	network     *road.Network        // that the logs are of; nil if it is not known yet
	readNetwork func() *road.Network // for a log that needs it sooner

	flags                              *pflag.FlagSet
	columns, missing                   []string
	start, dateOrder, speedUnit, sheet string
	siteTable                          logs.SiteTable

	earlier  remembered.Inputs // stands in for the flags that are not given
	hasTicks bool              // so the history has a unit of speed
}

func addLogFlags(flags *pflag.FlagSet) *logFlags {
	l := &logFlags{flags: flags}
	flags.StringSliceVar(&l.columns, "columns", nil,
		"name the log's columns, as in time=Date+Hour,segment=Link,value=Count; the `roles` are "+strings.Join(layout.Roles, ", "))
	flags.StringVar(&l.sheet, "sheet", "", "the `name` of the sheet to read in a workbook (default: the one that holds a log)")
	flags.StringVar(&l.start, "start", "", "the `time` of the first row of a table with no times (give --interval too), or of second 0 in SUMO")
	flags.StringVar(&l.dateOrder, "date-order", "", "the `order` in a date such as 01/02/2026: dmy, mdy or ymd (default: as the file's dates show)")
	flags.StringSliceVar(&l.missing, "missing", nil, "`values` that stand for no reading, beside blanks, negative numbers and words such as NA; speed=255 is for one measure")
	flags.StringVar(&l.speedUnit, "speed-unit", "", "the `unit` of the log's speeds: kmh or mph (default: as the column's name says, or kmh)")
	return l
}

// options returns how to read logs, given the tracking settings. stored says that
// the settings come from an existing history.
func (l *logFlags) options(s tracker.Settings, stored bool) (o logs.Options, err error) {
	o.Zone, o.Sheet, o.Missing, o.Stdin, o.Period = s.Location(), l.sheet, l.missing, os.Stdin, s.CountPeriod
	o.Network, o.ReadNetwork = l.network, l.readNetwork
	if given := l.flags.Changed("measure"); given || stored {
		o.Measure, o.Remembered = s.Measure, !given
	}
	if stored || l.flags.Changed("interval") {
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
	o.SpeedUnit = speedUnits[strings.ToLower(l.speedUnit)]
	if l.speedUnit != "" && o.SpeedUnit == 0 {
		return o, usagef("--speed-unit: %q is not a unit; choose kmh or mph", l.speedUnit)
	}
	if o.SpeedUnit != 0 {
		o.Measure = cmp.Or(o.Measure, road.Speed)
	}
	if sites := l.flags.Lookup("sites"); sites != nil && sites.Value.String() != "" {
		o.Sites = l.siteTable.Of(sites.Value.String())
	}
	l.addEarlier(&o)
	o.UnitSettled = l.hasTicks || o.SpeedUnit != 0 || o.EarlierSpeedUnit != 0
	if l.start != "" {
		o.Start, err = parseStart(l.start, o.Zone, cmp.Or(o.DateOrder, o.Earlier.DateOrder))
		if err != nil && o.DateOrder == stamp.Undecided {
			o.Start, err = parseStart(l.start, o.Zone, stamp.Undecided)
		}
	}
	return o, err
}

var speedUnits = map[string]float64{"kmh": layout.KMH, "km/h": layout.KMH, "kph": layout.KMH, "mph": layout.MPH}

// addEarlier adds to the options what is remembered of the flags that are not given.
func (l *logFlags) addEarlier(o *logs.Options) {
	e := l.remember(l.earlier) // a flag that is given as "" leaves nothing
	o.Earlier = layout.Earlier{Columns: e.Columns, Sheet: e.Sheet}
	o.Missing, o.EarlierSpeedUnit = e.Missing, speedUnits[e.SpeedUnit]
	o.Earlier.DateOrder, _ = stamp.ParseOrder(e.DateOrder) // "" gives Undecided
}

// remember returns in with the flags that are given laid over it. They must be valid.
func (l *logFlags) remember(in remembered.Inputs) remembered.Inputs {
	given := l.flags.Changed
	if given("columns") {
		in.Columns, _ = layout.ParseColumns(l.columns)
	}
	if given("speed-unit") {
		in.SpeedUnit = strings.ToLower(l.speedUnit)
	}
	if given("date-order") {
		in.DateOrder = strings.ToLower(l.dateOrder)
	}
	if given("missing") {
		in.Missing = l.missing
	}
	if given("sheet") {
		in.Sheet = l.sheet
	}
	return in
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
	if measure, ok := log.Measure(); ok && !l.flags.Changed("measure") {
		s.Measure = measure
		if !l.flags.Changed("threshold") {
			s.Threshold = measure.Threshold()
		}
	}
}
