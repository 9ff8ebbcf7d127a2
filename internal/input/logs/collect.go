package logs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// progressCells is how many cells are read between reports of progress and checks for
// cancellation: enough that those cost nothing, and few enough that Ctrl-C acts at
// once.
const progressCells = 1 << 14

// collector is the layout.Sink that makes a Log.
type collector struct {
	options   Options
	plan      plan
	layouts   layout.Reader
	cancelled func() error // asked every progressCells
	cells     int          // since then

	files    []*layout.Description
	warnings []string
	unitless map[road.Measure]string // the first file in which a measure's unit is assumed

	detectors []detector // by layout.Detector
	numbers   map[string]layout.Detector
	name      []byte // a buffer for keys of numbers

	series  []*series // one for each measure met so far
	columns []column  // of the file being read, by layout.Reading.Column

	usable spool.Moment // working memory of AddRow
}

func newCollector(cancelled func() error, o Options, p plan) *collector {
	c := &collector{options: o, plan: p, cancelled: cancelled, numbers: map[string]layout.Detector{}, unitless: map[road.Measure]string{}}
	c.layouts = layout.Reader{Options: o.Options, Sink: c, Missing: o.Missing}
	c.layouts.Measure = p.main
	return c
}

// collect reads each file. One that was found in a folder or archive and is not a log is
// skipped with a warning.
func collect(cancelled func() error, files []source.File, o Options, p plan) (_ *Log, err error) {
	c := newCollector(cancelled, o, p)
	c.layouts.Several = len(files) > 1
	defer func() {
		for i := 0; i < len(c.series) && err != nil; i++ {
			c.series[i].spool.Close()
			c.series[i].absences.Close()
		}
	}()
	var skipped error
	for _, f := range files {
		about, err := c.layouts.Read(f)
		switch {
		case err == nil:
			c.end(about)
		case errors.Is(err, layout.ErrSiteTable):
			skipped = cmp.Or(skipped, err)
		case f.Listed && (errors.Is(err, table.ErrNotTable) || errors.Is(err, layout.ErrUnknown) || errors.Is(err, layout.ErrNoTime) || errors.Is(err, source.ErrBinary)):
			skipped = cmp.Or(skipped, err)
			c.warnf("%s is not a log, and was not read", f.Name)
		default:
			return nil, err
		}
	}
	if len(c.files) == 0 {
		return nil, skipped
	}
	if err := c.checkFlagsUsed(); err != nil {
		return nil, err
	}
	return c.finish(), nil
}

func (c *collector) warnf(format string, args ...any) {
	c.warnings = append(c.warnings, fmt.Sprintf(format, args...))
}

// seriesOf returns the series of a measure, which it starts if there is none.
func (c *collector) seriesOf(m road.Measure) *series {
	for _, s := range c.series {
		if s.Holds == m {
			return s
		}
	}
	s := newSeries(m, m == c.plan.counted(), c.options.Missing)
	c.series = append(c.series, s)
	return s
}

// Add passes a cell to the series of its measure.
func (c *collector) Add(at table.Place, r layout.Reading) error {
	if err := c.count(1); err != nil {
		return err
	}
	column := c.columns[r.Column]
	if column.series == nil {
		return nil
	}
	if int(r.Detector) >= len(column.states) {
		column.grow(len(c.detectors))
	}
	return column.add(at, &r, c.detectors[r.Detector].Key != "", column.scale)
}

// count notes that cells were read, and now and then reports progress and looks for cancellation.
func (c *collector) count(cells int) error {
	c.cells += cells
	if c.cells < progressCells {
		return nil
	}
	if c.options.Progress != nil {
		c.options.Progress(c.cells)
	}
	c.cells = 0
	return c.cancelled()
}

// end records a file that has been read in full.
func (c *collector) end(file *layout.Description) {
	for _, column := range c.columns {
		if column.series != nil {
			column.end(file)
		}
	}
	c.files, c.warnings = append(c.files, file), append(c.warnings, file.Warnings...)
}

// finish returns the log of the counted measure, with the others and all warnings in it.
func (c *collector) finish() *Log {
	c.nameVariants()
	main := c.seriesOf(c.plan.counted())
	slices.SortFunc(c.series, func(a, b *series) int {
		return slices.Index(values.Measures, a.Holds) - slices.Index(values.Measures, b.Holds)
	})
	for _, s := range c.series {
		s.detectors, s.Places = c.detectors, c.layouts.Places
		s.grow(len(c.detectors))
		s.warnOfSuspects(c.options.Zone, s == main || len(main.suspects.outliers()) == 0)
	}
	c.warnings = append(c.warnings, main.Report.Warnings...)
	c.warnOfDetectors(main.Log)
	c.noteAssumedUnits(main)
	for _, s := range c.series {
		switch {
		case s == main:
			continue
		case s.Holds == layout.FreeSpeed:
			main.FreeSpeeds = s.Log
		case s.Report.Usable+s.Report.Unusable.Total() > 0:
			main.Others = append(main.Others, s.Log)
		}
		for _, warning := range s.Report.Warnings {
			c.warnf("%s: %s", s.Holds, warning)
		}
	}
	main.Files, main.Report.Warnings, main.measure, main.Derived = c.files, c.warnings, c.plan.main, c.plan.derived
	return main.Log
}
