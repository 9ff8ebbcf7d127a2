package layout

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

var edgeDataRoot = regexp.MustCompile(`^\s*(?:<[?!](?s:.*?)>\s*)*<meandata[\s>]`)

// edgeAttributes names what SUMO writes for each measure.
var edgeAttributes = map[road.Measure]string{
	road.Density: "laneDensity", road.Occupancy: "occupancy", road.Speed: "speed", road.TravelTime: "traveltime", road.Volume: "entered",
}

// Limits on SUMO's XML.
const (
	maxDepth     = 32
	maxTagLength = 16 << 20
)

// edgeData is SUMO's output: <meandata> holds each <interval>, which holds each <edge>.
type edgeData struct {
	*Reader
	about    *Description
	when     stamp.Time
	timed    bool // whether an interval has begun
	allLanes bool // whether a density was not per lane
}

func (r *Reader) readEdgeData(text io.Reader, d *Description) error {
	d.Layout, d.Format, d.Measure, d.SpeedUnit = "SUMO edgeData", "XML", cmp.Or(r.Measure, road.Density), metresPerSecond
	if edgeAttributes[d.Measure] == "" {
		return fmt.Errorf("%s: SUMO edgeData has no %s; --measure can be density, occupancy, speed, travel-time or volume", d.Name, d.Measure)
	}
	d.Columns = Columns{"time": "begin", "segment": "id", "value": edgeAttributes[d.Measure]}
	if r.Start.IsZero() {
		d.doubtf("second 0 of the simulation is taken as 1970-01-01T00:00:00Z; --start sets it")
	}
	if err := r.Sink.Begin(d); err != nil {
		return err
	}
	e, ration := edgeData{Reader: r, about: d}, &io.LimitedReader{R: text}
	decoder := xml.NewDecoder(ration)
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil } // it is UTF-8 by now
	for depth := 0; ; {
		ration.N = maxTagLength
		token, err := decoder.Token()
		at := table.Place{File: d.Name}
		at.Line, _ = decoder.InputPos()
		switch {
		case ration.N <= 0:
			return at.Errorf("a tag is longer than the limit of %d MB", maxTagLength>>20)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return at.Errorf("%w", err)
		}
		switch tag := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			if depth++; depth > maxDepth {
				return at.Errorf("tags are nested deeper than the limit of %d", maxDepth)
			}
			if err := e.read(at, tag); err != nil {
				return err
			}
		}
	}
}

func (e *edgeData) read(at table.Place, tag xml.StartElement) error {
	switch tag.Name.Local {
	case "interval":
		begin, ok := simulationTime(attribute(tag, "begin"))
		if !ok {
			return at.Errorf("the interval begins at %s, which is not a number of seconds", table.Quote(attribute(tag, "begin")))
		}
		if end, ok := simulationTime(attribute(tag, "end")); ok && end > begin && !e.timed {
			e.about.Period = end - begin
		}
		e.when, e.timed = stamp.Time{Milli: begin.Milliseconds()}, true
		if !e.Start.IsZero() {
			e.when.Milli += e.Start.UnixMilli()
		}
	case "edge":
		if !e.timed {
			return at.Errorf("an edge comes before the first interval")
		}
		e.about.Rows++
		cell := e.value(tag)
		d := e.Sink.Detector(Identity{ID: attribute(tag, "id"), Point: road.Nowhere()})
		return e.Sink.Add(at, Reading{d, e.when, cell, table.Number(cell)})
	case "lane":
		return at.Errorf("this is SUMO laneData; have SUMO write edgeData, with one value for each edge")
	}
	return nil
}

func (e *edgeData) value(edge xml.StartElement) string {
	measure := e.about.Measure
	cell := attribute(edge, edgeAttributes[measure])
	if cell == "" && measure == road.Density {
		if cell = attribute(edge, "density"); cell != "" && !e.allLanes {
			e.allLanes = true
			e.about.doubtf("it has no laneDensity, so densities are of all lanes together")
		}
	}
	// SUMO leaves these out for an edge that it saw to be empty.
	if cell == "" && (measure == road.Density || measure == road.Occupancy) && table.Number(attribute(edge, "sampledSeconds")) == 0 {
		return "0"
	}
	return cell
}

func attribute(tag xml.StartElement, name string) string {
	for _, a := range tag.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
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
