package logs

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// pulseCells is how many cells are read between looks at the outside world.
const pulseCells = 1 << 14

// A log's times lie in the years 1900 to 2199.
var (
	earliest = time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC).UnixMilli()
	latest   = time.Date(2200, 1, 1, 0, 0, 0, 0, time.UTC).UnixMilli()
)

// noReading are the words that programs write for a missing value.
var noReading = []string{"na", "n/a", "#n/a", "nan", "null", "none", "nil", "missing", "-", "--", "?", ".", `\N`}

// collector is the layout.Sink that fills a Log.
type collector struct {
	// horizon is the latest time that is believed. One row of 2099 would become the
	// end of the history, and no later log could be added.
	horizon int64
	*Log
	options Options
	layouts layout.Reader
	stopped func() error // asked every pulseCells
	cells   int

	numbers map[string]layout.Detector
	name    []byte // a buffer for keys of numbers

	missingWords  []string
	missingValues []float64
	judge         road.Measure // by which values are checked
	scale         float64      // from the file's unit to the measure's

	passes passes
	watch  watch
}

func newCollector(stopped func() error, log *Log, o Options) *collector {
	c := &collector{
		horizon: time.Now().AddDate(25, 0, 0).UnixMilli(),
		Log:     log, options: o, stopped: stopped, numbers: map[string]layout.Detector{},
		missingWords: slices.Concat(noReading, o.Missing), passes: passes{},
		watch: watch{eras: map[int64]*era{}, sentinels: map[float64]*Count{}},
	}
	c.layouts = layout.Reader{Options: o.Options, Sink: c}
	for _, word := range o.Missing {
		if x := table.Number(word); !math.IsNaN(x) {
			c.missingValues = append(c.missingValues, x)
		}
	}
	return c
}

// Begin settles the measure, which all files must share, and the file's unit.
func (c *collector) Begin(file *layout.Description) error {
	switch given := c.options.Measure; {
	case file.Measure == "":
	case given == "" && c.measure != "" && c.measure != file.Measure:
		return fmt.Errorf("%s holds %s, but the files before it hold %s; replay each kind into a history of its own", file.Name, file.Measure, c.measure)
	case given == "" || given == file.Measure:
		c.measure, c.layouts.Measure = file.Measure, file.Measure
	case c.options.Remembered:
		return fmt.Errorf("%s holds %s, but the history holds %s; choose another --data folder, or pass --measure %[3]s to read it as that", file.Name, file.Measure, given)
	default:
		c.Report.doubtf("%s seems to hold %s, but is read as %s, as the flags say", file.Name, file.Measure, given)
	}
	c.judge, c.scale = cmp.Or(c.options.Measure, c.measure, road.Density), 1
	if c.judge == road.Speed {
		c.scale = cmp.Or(c.options.SpeedUnit, file.SpeedUnit, layout.KMH)
		if file.SpeedUnit != 0 && file.SpeedUnit != c.scale {
			c.Report.doubtf("%s names a unit of speed, but is read in another, as --speed-unit says", file.Name)
		}
	} else if c.options.SpeedUnit != 0 {
		return fmt.Errorf("--speed-unit is given, but %s is read as %s; leave the flag out", file.Name, c.judge)
	}
	return nil
}

func (c *collector) end(file *layout.Description) {
	r := &c.Report
	if len(c.Files) == 0 {
		r.Period = file.Period
	} else if before := c.Files[len(c.Files)-1]; file.Period != r.Period {
		if r.Period != 0 && file.Period != 0 && c.judge == road.Volume {
			r.doubtf("%s counts over %v, but %s over %v; their counts are not comparable", file.Name, file.Period, before.Name, before.Period)
		}
		r.Period = 0
	}
	c.Files = append(c.Files, file)
	r.Warnings = append(r.Warnings, file.Warnings...)
}

func (c *collector) Add(at table.Place, r layout.Reading) error {
	c.cells++
	if c.cells%pulseCells == 0 {
		if c.options.Progress != nil {
			c.options.Progress(pulseCells)
		}
		if err := c.stopped(); err != nil {
			return err
		}
	}
	report, d := &c.Report, &c.detectors[r.Detector]
	when := c.passes.resolve(r.Detector, &d.course, r.Time) // a missing value has its pass too
	if c.missing(at, r) {
		report.Missing++
		return nil
	}
	if r.Time.Kind != stamp.Skipped && (when < earliest || when >= latest) {
		return at.Errorf("the time is in the year %d; the limit is the years 1900 to 2199", time.UnixMilli(when).UTC().Year())
	}
	value := r.Value * c.scale
	if reason := c.fault(d, r.Time, value); reason != "" {
		report.Unusable.Add(reason, 1, at, r.Text)
		return nil
	}
	if r.Time.Kind != stamp.Absolute {
		report.Local.add(1, at)
	}
	if r.Time.Kind == stamp.Repeated {
		report.Ambiguous.add(1, at)
		if when != r.Time.Milli {
			report.SecondPass++
		}
	}
	d.add(1, at)
	d.nonZero = d.nonZero || value > 0
	report.Usable++
	report.Sum += r.Value
	c.watch.see(at, when, r.Value, c.judge == road.Speed && value > topSpeed)
	return c.spool.Add(when, int32(r.Detector), value)
}

func (c *collector) missing(at table.Place, r layout.Reading) bool {
	switch {
	case r.Text == "" || slices.Contains(c.missingValues, r.Value):
		return true
	case r.Value >= 0:
		return false
	case r.Value < 0:
		c.watch.negative.add(1, at)
		return true
	default:
		return slices.ContainsFunc(c.missingWords, func(word string) bool { return strings.EqualFold(word, r.Text) })
	}
}

// fault returns the reason why a reading is unusable, or "".
func (c *collector) fault(d *detector, t stamp.Time, value float64) string {
	switch err := c.judge.Check(value); {
	case err != nil:
		return err.Error()
	case d.Key == "":
		return "no segment id"
	case t.Kind == stamp.Skipped:
		return "time skipped when the clocks went forward"
	case t.Milli > c.horizon:
		return "dated more than 25 years from now"
	default:
		return ""
	}
}
