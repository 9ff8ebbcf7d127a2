package query

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailback/tailback/internal/analysis/corridor"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/road"
)

// addNotes says what was assumed, and why a figure is missing.
func (c *corridorReader) addNotes(found *CorridorAnswer, a *answer) {
	if len(c.tracks) > 1 && undirected(c.path.net, c.path.graph, c.path.segments) {
		a.addNote("The network does not say which way traffic goes, so the order of the ids is taken for it.")
	}
	var gaps []string
	for i := 1; i < len(c.tracks); i++ {
		if !slices.Contains(c.path.graph.Next(c.tracks[i-1].Segment), c.tracks[i].Segment) {
			gaps = append(gaps, fmt.Sprintf("%q to %q%s", found.Segments[i-1].ID, found.Segments[i].ID, c.gapText(i, a.units)))
		}
	}
	if len(gaps) > maxSuggested {
		gaps = append(gaps[:maxSuggested-1], fmt.Sprintf("%d more pairs", len(gaps)-maxSuggested+1))
	}
	if gaps != nil {
		a.addNote("The network does not link %s.", output.List(gaps, "or"))
	}
	if c.layout.Estimated {
		a.addNote("Each point sensor stands for the straight line half way to its neighbours, so distances and times may be short.")
	} else if !c.layout.HasLengths {
		a.addNote("The network does not give every length, so there are no distances.")
	}
	if c.unvalued.ticks > 0 {
		a.addNote("%s There a level that was held over counts as a reading, and a speed needs the network's free speed.", c.unvalued.sentence())
	}
	if !slices.ContainsFunc(c.tracks, func(t corridorTrack) bool { return t.timed > 0 }) {
		if found.Coverage == 0 {
			a.addNote("The corridor has no readings in this period.")
		} else {
			a.addNote("There are no travel times: they need readings of travel time, or of speed on segments with lengths.")
		}
		return
	}
	unfinished := 0
	for _, trip := range c.follower.Trips {
		if trip.Unfinished {
			unfinished++
		}
	}
	if unread := found.TravelTime.Missing - unfinished; unread > 0 {
		a.addNote("There is no travel time for %d of %s, because over %g%% of the way had no reading.", unread, counted(len(c.ticks), "tick"), 100*corridor.MaxUnread)
	}
	if unfinished > 0 {
		a.addNote("There is no travel time for %s whose vehicle had not arrived by the last tick, or within a day.", counted(unfinished, "tick"))
	}
	if found.FreeFlow == nil {
		a.addNote("Too few segments have a free speed to give the free-flow time, TTI and PTI.")
	}
}

// gapText describes the gap before segment i of the path.
func (c *corridorReader) gapText(i int, units output.Units) string {
	before := c.tracks[i-1]
	switch {
	case c.tracks[i].position > before.position+1:
		return fmt.Sprintf(" (the %s between them count as road without readings)", distanceText(c.layout.Stretches[before.position+1].Size, units))
	case c.layout.Estimated:
		return ""
	}
	return " (any road between them is left out)"
}

func (a *answer) layOutCorridor(found *CorridorAnswer, c *corridorReader) {
	switch a.format {
	case output.Table:
		a.tables = []output.Sheet{segmentsTable(found, a.units), travelTimeTable(found)}
	case output.GeoJSON:
		a.rows.Columns = []string{"segment", "road", "cross", "distance_m", "length_m", "free_flow_s", "mean_speed_kmh", "coverage"}
		for i, s := range found.Segments {
			a.addRow([]road.Segment{c.path.segments[i]}, s.ID, s.Road, s.Cross, s.Distance, s.Length, s.FreeFlow, s.MeanSpeed, s.Coverage)
		}
	case output.CSV:
		a.addCorridorTicks(found, c.measures)
	}
}

// addCorridorTicks adds a row for each tick, with a column for each measure and segment.
func (a *answer) addCorridorTicks(found *CorridorAnswer, measures []road.Measure) {
	a.rows.Columns = []string{"time", "travel_time_s", "free_flow_s", "unread"}
	for _, m := range measures {
		for _, s := range found.Segments {
			a.rows.Columns = append(a.rows.Columns, string(m)+":"+s.ID)
		}
	}
	for _, t := range found.Ticks {
		cells := []any{t.Time, output.Optional(t.TravelTime), output.Optional(found.FreeFlow), output.Optional(t.Unread)}
		for _, m := range measures {
			cells = append(cells, mapSlice(t.Values[m], a.valueCell)...)
		}
		a.rows.Add(cells...)
	}
}

// extent describes the size of a corridor for a title.
func (found *CorridorAnswer) extent(units output.Units) string {
	if found.Length == nil {
		return counted(len(found.Segments), "segment")
	}
	return distanceText(*found.Length, units)
}

func segmentsTable(found *CorridorAnswer, units output.Units) output.Sheet {
	table := output.Sheet{
		Title:   fmt.Sprintf("%s, %s, %s", output.Printable(found.Name), found.extent(units), found.String()),
		Columns: []string{"segment", "road", "ends at", "from km", "length km", output.Heading("mean speed", "km/h"), "readings"},
	}
	for _, s := range found.Segments {
		table.Add(s.ID, s.Road, s.Cross, scaled(s.Distance, 1000), scaled(s.Length, 1000), scaled(s.MeanSpeed, 1), coverageText(s.Coverage))
	}
	return table
}

func travelTimeTable(found *CorridorAnswer) output.Sheet {
	if found.TravelTime.Trips == 0 {
		return output.Sheet{}
	}
	table := output.Sheet{
		Title:   "Travel time in minutes, by the time of setting out",
		Columns: []string{"time", "trips", "missing", "mean", "50%", "80%", "95%", "tti", "pti", "buffer index"},
	}
	if found.FreeFlow != nil {
		table.Title += fmt.Sprintf("; %.2f at free flow", *found.FreeFlow/60)
	}
	for _, t := range append(slices.Clone(found.ByTimeOfDay), TimeOfDay{"all", found.TravelTime}) {
		table.Add(t.Time, t.Trips, t.Missing, scaled(t.Mean, 60), scaled(t.P50, 60), scaled(t.P80, 60), scaled(t.P95, 60),
			scaled(t.TTI, 1), scaled(t.PTI, 1), scaled(t.BufferIndex, 1))
	}
	return table
}

// scaled is the cell of a figure in a larger unit.
func scaled(x *float64, unit float64) any {
	if x == nil {
		return nil
	}
	return output.Decimal(*x / unit)
}

// coverageText rounds down, so that 100% means all.
func coverageText(share float64) string { return fmt.Sprintf("%.0f%%", math.Floor(100*share+1e-9)) }
