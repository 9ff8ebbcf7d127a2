package logs

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// column says where one of a file's kinds of value goes.
type column struct {
	*series         // nil if the values are not kept
	scale   float64 // from the file's unit to the measure's
}

// Begin decides the measure and the unit of each of a file's kinds of value.
func (c *collector) Begin(file *layout.Description) error {
	chosen, err := c.chosenMeasure(file)
	if err != nil {
		return err
	}
	c.columns = c.columns[:0]
	for i, v := range file.Values {
		if i == file.Chosen {
			v.Measure = chosen
		} else if v.Measure == chosen {
			c.columns = append(c.columns, column{})
			continue
		}
		s := c.seriesOf(v.Measure)
		if len(s.Files) > 0 && s.Hourly != v.Hourly && v.Measure == road.Volume {
			return fmt.Errorf("of %s and %s, one has vehicles per hour and the other has counts; replay them one after the other", s.Files[0].Name, file.Name)
		}
		s.Hourly, s.periodStated = v.Hourly && v.Measure == road.Volume, file.Period != 0
		if v.Column != "" && !slices.Contains(s.Columns, v.Column) {
			s.Columns = append(s.Columns, v.Column)
		}
		c.columns = append(c.columns, column{s, c.scaleOf(file, v)})
	}
	return nil
}

// otherMeasureError says that no file has the measure of the history.
type otherMeasureError struct{ error }

// chosenMeasure returns the measure as which a file's chosen values are read.
func (c *collector) chosenMeasure(file *layout.Description) (road.Measure, error) {
	p, named := &c.plan, file.Measure()
	if p.main == "" && len(c.files) == 0 {
		p.main, c.layouts.Measure = named, named
	}
	switch main := cmp.Or(p.main, road.Density); {
	case named == "":
		return main, file.Unfit
	case named == p.main:
		return main, nil
	case !p.surveyed:
		return "", errNeedsSurvey
	case p.supplied && (!file.ChosenByUser || c.options.Measure == ""):
		return named, nil
	case file.Unfit != nil:
		return "", file.Unfit
	case c.options.Remembered && (!file.ChosenByUser || len(c.options.Columns) > 0):
		return "", otherMeasureError{fmt.Errorf("%s holds %s, but the history holds %s; choose another --data folder, or pass --measure %[3]s to read it as that; "+
			"\"tailback rebuild\" can add it to a copy of the history", file.Name, named, main)}
	default:
		c.warnf("%s seems to hold %s, but is read as %s, as the flags say", file.Name, named, main)
		return main, nil
	}
}

// scaleOf returns what one of a file's units is in the unit of the measure.
func (c *collector) scaleOf(file *layout.Description, v layout.Value) float64 {
	if v.Measure == road.TravelTime && v.TimeUnit == 0 && v.Column != "" ||
		v.Measure == road.Speed && cmp.Or(c.options.SpeedUnit, v.SpeedUnit, c.options.EarlierSpeedUnit) == 0 {
		c.unitless[v.Measure] = cmp.Or(c.unitless[v.Measure], file.Name)
	}
	if v.Measure == road.TravelTime {
		return cmp.Or(v.TimeUnit, 1)
	} else if v.Measure != road.Speed && v.Measure != layout.FreeSpeed {
		return 1
	}
	scale := cmp.Or(c.options.SpeedUnit, v.SpeedUnit, c.options.EarlierSpeedUnit, layout.KMH)
	if v.SpeedUnit != 0 && v.SpeedUnit != scale && v.Measure == road.Speed {
		c.warnf("%s names a unit of speed, but is read in another, as --speed-unit says", file.Name)
	}
	return scale
}

// noteAssumedUnits notes each unit that neither the files nor the flags give.
func (c *collector) noteAssumedUnits(main *series) {
	r := &main.Report
	if file := c.unitless[road.Speed]; file != "" && c.seriesOf(road.Speed).Report.Usable > 0 {
		r.Assumed = append(r.Assumed, file+": the unit of its speeds is not given, so km/h is assumed; --speed-unit mph or --speed-unit kmh sets it")
	}
	if file := c.unitless[road.TravelTime]; file != "" && main.Holds == road.TravelTime {
		r.Assumed = append(r.Assumed, file+": the unit of its travel times is not given, so seconds are assumed")
	}
}

// checkFlagsUsed fails if a flag names something that no file has.
func (c *collector) checkFlagsUsed() error {
	has := func(m road.Measure) bool {
		return slices.ContainsFunc(c.series, func(s *series) bool { return s.Holds == m })
	}
	if c.options.SpeedUnit != 0 && !has(road.Speed) && !has(layout.FreeSpeed) {
		return fmt.Errorf("--speed-unit is given, but %s is read as %s; leave the flag out", c.files[0].Name, c.plan.counted())
	}
	for _, role := range layout.MeasureRoles {
		given, earlier := c.options.Columns[role], c.options.Earlier.Columns[role]
		switch {
		case slices.ContainsFunc(c.files, func(f *layout.Description) bool { return f.Columns[role] != "" }):
		case given != "":
			return fmt.Errorf("--columns names %s for %s, but no file has such a column", table.Quote(given), role)
		case earlier != "" && len(c.options.Columns) == 0:
			c.warnf("the remembered --columns name %s for %s, but no file is read with such a column", table.Quote(earlier), role)
		}
	}
	return nil
}
