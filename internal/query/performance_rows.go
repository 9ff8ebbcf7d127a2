package query

import (
	"slices"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/road"
)

// column is one figure in CSV and in a table.
type column[T any] struct {
	field    string
	heading  string // empty if a table leaves it out
	decimals int    // in a table
	of       func(*T) any
}

var flowColumns = []column[FlowFigures]{
	{"vehicles", "vehicles", 0, func(f *FlowFigures) any { return output.Optional(f.Vehicles) }},
	{"vehicle_km", "vehicle km", 0, func(f *FlowFigures) any { return output.Optional(f.VehicleKm) }},
	{"vehicle_hours", "vehicle hours", 0, func(f *FlowFigures) any { return output.Optional(f.VehicleHours) }},
	{"delay_vehicle_hours", "delay veh-h", 1, func(f *FlowFigures) any { return output.Optional(f.Delay) }},
	{"delay_s_per_vehicle", "delay s/veh", 1, func(f *FlowFigures) any { return output.Optional(f.DelaySeconds) }},
	{"speed_kmh", "km/h", 1, func(f *FlowFigures) any { return output.Optional(f.Speed) }},
	{"tti", "tti", 2, func(f *FlowFigures) any { return output.Optional(f.TTI) }},
}

var reliabilityColumns = []column[Figures]{
	{"pti", "pti", 2, func(f *Figures) any { return output.Optional(f.PTI) }},
	{"buffer_index", "buffer", 2, func(f *Figures) any { return output.Optional(f.BufferIndex) }},
	{"lottr", "lottr", 2, func(f *Figures) any { return output.Optional(f.LOTTR) }},
	{"tttr", "tttr", 2, func(f *Figures) any { return output.Optional(f.TTTR) }},
	{"reliable", "", 0, func(f *Figures) any { return output.Optional(f.Reliable) }},
}

var countColumns = slices.Concat([]column[CountFigures]{
	{"average_day", "average day", 0, func(c *CountFigures) any { return output.Optional(c.AverageDay) }},
	{"average_weekday", "average weekday", 0, func(c *CountFigures) any { return output.Optional(c.AverageWeekday) }},
},
	within(peakColumns("peak_hour", "", "", ""), func(c *CountFigures) *PeakHour { return c.Peak }),
	within(peakColumns("morning_peak", "am peak", "am veh/h", "am phf"), func(c *CountFigures) *PeakHour { return c.Morning }),
	within(peakColumns("afternoon_peak", "pm peak", "pm veh/h", "pm phf"), func(c *CountFigures) *PeakHour { return c.Afternoon }))

func peakColumns(field, start, vehicles, factor string) []column[PeakHour] {
	return []column[PeakHour]{
		{field + "_start", start, 0, func(p *PeakHour) any { return p.Start }},
		{field + "_vehicles", vehicles, 0, func(p *PeakHour) any { return p.Vehicles }},
		{field + "_factor", factor, 2, func(p *PeakHour) any { return output.Optional(p.Factor) }},
	}
}

// within turns the columns of a part into those of the whole. They are empty where the part is nil.
func within[Whole, Part any](columns []column[Part], part func(*Whole) *Part) (outer []column[Whole]) {
	for _, c := range columns {
		outer = append(outer, column[Whole]{c.field, c.heading, c.decimals, func(w *Whole) any {
			if p := part(w); p != nil {
				return c.of(p)
			}
			return nil
		}})
	}
	return outer
}

var (
	ofFlow     = within(flowColumns, func(f *Figures) *FlowFigures { return &f.FlowFigures })
	ofCounts   = within(countColumns, func(f *Figures) *CountFigures { return f.Counts })
	allColumns = slices.Concat(ofFlow, reliabilityColumns, ofCounts)
)

// performanceRow is a segment, a road, the network, a day or an hour.
type performanceRow struct {
	keys     []any // what it is
	figures  *Figures
	changes  []Change
	segments []road.Segment
}

// performanceRows returns the names of the keys, and the rows, for a value of by.
func performanceRows(by string, p *PerformanceAnswer, net *road.Network) (keys []string, rows []performanceRow) {
	ofTime := func(f FlowFigures, keys ...any) {
		rows = append(rows, performanceRow{keys: keys, figures: &Figures{FlowFigures: f}})
	}
	switch by {
	case "network":
		return nil, []performanceRow{{figures: &p.Total, changes: p.Changes}}
	case "road":
		named := map[string][]road.Segment{}
		for s, name := range net.Names {
			named[name] = append(named[name], road.Segment(s))
		}
		for i, r := range p.Roads {
			rows = append(rows, performanceRow{[]any{r.Road}, &p.Roads[i].Figures, r.Changes, named[r.Road]})
		}
		return []string{"road"}, rows
	case "day":
		for _, d := range p.ByDay {
			ofTime(d.FlowFigures, d.Date, d.Weekday)
		}
		return []string{"date", "weekday"}, rows
	case "hour":
		for _, h := range p.ByHour {
			ofTime(h.FlowFigures, h.Hour)
		}
		return []string{"hour"}, rows
	case "day-hour":
		for _, d := range p.ByDay {
			for _, h := range d.Hours {
				ofTime(h.FlowFigures, d.Date, d.Weekday, h.Hour)
			}
		}
		return []string{"date", "weekday", "hour"}, rows
	}
	for i, s := range p.Segments {
		segment, _ := net.Segment(s.ID)
		rows = append(rows, performanceRow{[]any{s.ID, s.Road}, &p.Segments[i].Figures, s.Changes, []road.Segment{segment}})
	}
	return []string{"segment", "road"}, rows
}

func (r *performanceRequest) layOut(a *answer, p *PerformanceAnswer) error {
	ofSegments := r.by == "segment" || r.by == "road"
	switch {
	case a.format == output.JSON:
		return nil
	case a.format == output.GeoJSON && !ofSegments:
		return param.Errorf("by", "must be segment or road for geojson")
	case r.by == "segment-day":
		a.rows = dailyVehicles(p)
		return nil
	case a.format == output.Table:
		r.layOutTables(a, p)
		return nil
	}
	keys, rows := performanceRows(r.by, p, a.net)
	columns, compared := ofFlow, []string(nil)
	if ofSegments || r.by == "network" {
		columns = allColumns
		for i := 0; i < len(flowColumns) && p.Versus != nil; i++ {
			if field := flowColumns[i].field; field != "speed_kmh" {
				compared = append(compared, field)
			}
		}
	}
	a.rows.Columns = slices.Concat([]string{"from", "to"}, keys)
	for _, c := range columns {
		a.rows.Columns = append(a.rows.Columns, c.field)
	}
	a.rows.Columns = append(a.rows.Columns, "missing")
	for _, field := range compared {
		a.rows.Columns = append(a.rows.Columns, field+"_daily", field+"_daily_versus", field+"_margin", field+"_verdict")
	}
	for _, row := range rows {
		cells := append([]any{p.From, p.To}, row.keys...)
		for _, c := range columns {
			cells = append(cells, c.of(row.figures))
		}
		cells = append(cells, output.Optional(row.figures.Missing))
		for _, field := range compared {
			cells = append(cells, changeCells(changeOf(row.changes, field))...)
		}
		a.addRow(row.segments, cells...)
	}
	return nil
}

// changeOf returns nil if the figure was not compared.
func changeOf(changes []Change, field string) *Change {
	if i := slices.IndexFunc(changes, func(c Change) bool { return c.Figure == field }); i >= 0 {
		return &changes[i]
	}
	return nil
}

func changeCells(c *Change) []any {
	if c == nil {
		return make([]any, 4)
	}
	return []any{c.This.Mean, c.Versus.Mean, output.Optional(c.Margin), c.Verdict}
}

func dailyVehicles(p *PerformanceAnswer) output.Sheet {
	sheet := output.Sheet{Title: "Daily totals " + p.String(), Columns: []string{"segment", "road", "date", "weekday", "vehicles"}}
	for _, s := range p.Segments {
		for day, vehicles := range s.Daily {
			sheet.Add(s.ID, s.Road, p.ByDay[day].Date, p.ByDay[day].Weekday, output.Optional(vehicles))
		}
	}
	return sheet
}
