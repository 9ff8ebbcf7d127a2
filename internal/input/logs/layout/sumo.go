package layout

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/markup"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

var edgeDataRoot = regexp.MustCompile(`^\s*(?:<[?!](?s:.*?)>\s*)*<meandata[\s>]`)

// edgeValues are the attributes that SUMO writes for each measure.
var edgeValues = []Value{
	{Measure: road.Density, Column: "laneDensity"},
	{Measure: road.Occupancy, Column: "occupancy"},
	{Measure: road.Speed, Column: "speed", SpeedUnit: metresPerSecond},
	{Measure: road.TravelTime, Column: "traveltime"},
	{Measure: road.Volume, Column: "entered"},
}

// The limits are far above what SUMO writes: three levels, and tags of a few hundred bytes.
const maxDepth, maxTagLength = 32, 16 << 20

var edgeDataLimits = markup.Limits{
	Depth: maxDepth, TooDeep: fmt.Errorf("tags are nested deeper than the limit of %d", maxDepth),
	TokenBytes: maxTagLength, TooLong: fmt.Errorf("a tag is longer than the limit of %d MB", maxTagLength>>20),
}

// edgeData is SUMO's output: <meandata> holds each <interval>, which holds each <edge>.
type edgeData struct {
	*Reader
	description *Description
	when        stamp.Time
	timed       bool // whether an interval has begun
	allLanes    bool // whether a density was not per lane
	otherLanes  bool // whether an edge had lanes that are not for motor traffic
}

func (r *Reader) readEdgeData(text io.Reader, d *Description) error {
	d.Layout, d.Format = "SUMO edgeData", "XML"
	d.offer(r.Measure, edgeValues...)
	if r.Measure != "" && !d.Has(r.Measure) {
		d.Unfit = fmt.Errorf("%s: SUMO edgeData has no %s; --measure can be density, occupancy, speed, travel-time or volume", d.Name, r.Measure)
	}
	d.Columns = Columns{"time": "begin", "segment": "id", "value": d.Values[d.Chosen].Column}
	if r.Start.IsZero() {
		d.warnf("second 0 of the simulation is taken as 1970-01-01T00:00:00Z; --start sets it")
	}
	if err := r.Sink.Begin(d); err != nil {
		return err
	}
	e := edgeData{Reader: r, description: d}
	return markup.Scan(d.Name, text, edgeDataLimits, e.read)
}

func (e *edgeData) read(tag markup.Element) error {
	switch tag.Name {
	case "interval":
		begin, ok := simulationTime(tag.Get("begin"))
		if !ok {
			return tag.Errorf("the interval begins at %s, which is not a number of seconds", table.Quote(tag.Get("begin")))
		}
		if end, ok := simulationTime(tag.Get("end")); ok && end > begin && !e.timed {
			e.description.Period = end - begin
		}
		e.when, e.timed = stamp.Time{Milli: begin.Milliseconds()}, true
		if !e.Start.IsZero() {
			e.when.Milli += e.Start.UnixMilli()
		}
	case "edge":
		if !e.timed {
			return tag.Errorf("an edge comes before the first interval")
		}
		e.description.Rows++
		d := e.Sink.Detector(Identity{ID: tag.Get("id"), Point: road.Nowhere()})
		on := e.roadOf(tag.Get("id"))
		for i, v := range edgeValues {
			cell := e.value(tag, on, v)
			if err := e.Sink.Add(tag.Place, Reading{Detector: d, Time: e.when, Text: cell, Value: table.Number(cell), Column: i}); err != nil {
				return err
			}
		}
	case "lane":
		return tag.Errorf("this is SUMO laneData; have SUMO write edgeData, with one value for each edge")
	}
	return nil
}

// simulationTime reads seconds, or [days:]hours:minutes:seconds.
func simulationTime(text string) (time.Duration, bool) {
	units := []float64{86400, 3600, 60, 1}
	parts := strings.Split(text, ":")
	if len(parts) > len(units) {
		return 0, false
	}
	var seconds float64
	for i, part := range parts {
		x, err := strconv.ParseFloat(part, 64)
		if err != nil {
			return 0, false
		}
		seconds += x * units[len(units)-len(parts)+i]
	}
	return time.Duration(math.Round(seconds*1000)) * time.Millisecond, seconds >= 0 && seconds < maxElapsed
}
