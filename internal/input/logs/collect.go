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

// progressCells is how many cells are read between reports of progress and checks for
// cancellation: enough that those cost nothing, and few enough that Ctrl-C acts at
// once.
const progressCells = 1 << 14

// A log's times lie in the years 1900 to 2199.
var (
	earliest = time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC).UnixMilli()
	latest   = time.Date(2200, 1, 1, 0, 0, 0, 0, time.UTC).UnixMilli()
)

// missingValueWords are the words that programs write for a missing value.
var missingValueWords = []string{"na", "n/a", "#n/a", "nan", "null", "none", "nil", "missing", "-", "--", "?", ".", `\N`}

// collector is the layout.Sink that fills a Log.
type collector struct {
	// latestAccepted is the latest usable time. A mistyped row of 2099 would otherwise
	// become the end of the history, and no later log could be added. Its 25 years are a
	// judgement, which leaves room for simulations of future years.
	latestAccepted int64
	*Log
	options   Options
	layouts   layout.Reader
	cancelled func() error // asked every progressCells
	cells     int

	numbers map[string]layout.Detector
	name    []byte // a buffer for keys of numbers

	missingWords  []string
	missingValues []float64
	checkAs       road.Measure // by which values are checked
	scale         float64      // from the file's unit to the measure's

	repeatedTimes repeatedTimes
	suspects      suspects
}

func newCollector(cancelled func() error, log *Log, o Options) *collector {
	c := &collector{
		latestAccepted: time.Now().AddDate(25, 0, 0).UnixMilli(),
		Log:            log, options: o, cancelled: cancelled, numbers: map[string]layout.Detector{},
		missingWords: slices.Concat(missingValueWords, o.Missing), repeatedTimes: repeatedTimes{},
		suspects: suspects{spans: map[int64]*timeSpan{}, sentinels: map[float64]*Count{}},
	}
	c.layouts = layout.Reader{Options: o.Options, Sink: c}
	for _, word := range o.Missing {
		if x := table.Number(word); !math.IsNaN(x) {
			c.missingValues = append(c.missingValues, x)
		}
	}
	return c
}

// Begin decides the measure, which all files must share, and the file's unit.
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
		c.Report.warnf("%s seems to hold %s, but is read as %s, as the flags say", file.Name, file.Measure, given)
	}
	c.checkAs, c.scale = cmp.Or(c.options.Measure, c.measure, road.Density), 1
	if c.checkAs == road.Speed {
		c.scale = cmp.Or(c.options.SpeedUnit, file.SpeedUnit, layout.KMH)
		if file.SpeedUnit != 0 && file.SpeedUnit != c.scale {
			c.Report.warnf("%s names a unit of speed, but is read in another, as --speed-unit says", file.Name)
		}
	} else if c.options.SpeedUnit != 0 {
		return fmt.Errorf("--speed-unit is given, but %s is read as %s; leave the flag out", file.Name, c.checkAs)
	}
	return nil
}

// end records a file that has been read in full.
func (c *collector) end(file *layout.Description) {
	r := &c.Report
	if len(c.Files) == 0 {
		r.Period = file.Period
	} else if before := c.Files[len(c.Files)-1]; file.Period != r.Period {
		if r.Period != 0 && file.Period != 0 && c.checkAs == road.Volume {
			r.warnf("%s counts over %v, but %s over %v; their counts are not comparable", file.Name, file.Period, before.Name, before.Period)
		}
		r.Period = 0
	}
	c.Files = append(c.Files, file)
	r.Warnings = append(r.Warnings, file.Warnings...)
}

// Add counts a cell as missing, unusable or usable, and stores it if it is usable.
func (c *collector) Add(at table.Place, r layout.Reading) error {
	c.cells++
	if c.cells%progressCells == 0 {
		if c.options.Progress != nil {
			c.options.Progress(progressCells)
		}
		if err := c.cancelled(); err != nil {
			return err
		}
	}
	report, d := &c.Report, &c.detectors[r.Detector]
	when := c.repeatedTimes.resolve(r.Detector, &d.clockState, r.Time) // even a missing value uses up one pass of a repeated time
	if c.missing(at, r) {
		report.Missing++
		return nil
	}
	if r.Time.Kind != stamp.Skipped && (when < earliest || when >= latest) {
		return at.Errorf("the time is in the year %d; the limit is the years 1900 to 2199", time.UnixMilli(when).UTC().Year())
	}
	value := r.Value * c.scale
	if reason := c.unusableReason(d, r.Time, value); reason != "" {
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
	c.suspects.observe(at, when, r.Value, c.checkAs == road.Speed && value > maxPlausibleSpeed)
	return c.spool.Add(when, int32(r.Detector), value)
}

// missing reports whether a cell stands for no reading.
func (c *collector) missing(at table.Place, r layout.Reading) bool {
	switch {
	case r.Text == "" || slices.Contains(c.missingValues, r.Value):
		return true
	case r.Value >= 0:
		return false
	case r.Value < 0:
		c.suspects.negative.add(1, at)
		return true
	default:
		return slices.ContainsFunc(c.missingWords, func(word string) bool { return strings.EqualFold(word, r.Text) })
	}
}

// unusableReason returns the reason why a reading is unusable, or "".
func (c *collector) unusableReason(d *detector, t stamp.Time, value float64) string {
	switch err := c.checkAs.Check(value); {
	case err != nil:
		return err.Error()
	case d.Key == "":
		return "no segment id"
	case t.Kind == stamp.Skipped:
		return "time skipped when the clocks went forward"
	case t.Milli > c.latestAccepted:
		return "dated more than 25 years from now"
	default:
		return ""
	}
}
