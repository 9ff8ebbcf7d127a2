package sites

import (
	"math"
	"regexp"
	"strings"

	"github.com/tailback/tailback/internal/input/table"
)

// Station says where a site lies along one direction of a road. It is zero if the table
// does not give both the road and a direction of the compass.
type Station struct {
	Road      string   `json:"road,omitempty"`
	Direction string   `json:"direction,omitempty"`  // of travel: N, NE, E and so on
	Postmile  *float64 `json:"postmile_m,omitempty"` // in metres; nil if not known
	LaneType  string   `json:"lane_type,omitempty"`  // one of PeMS's codes, or "" for the main line
	Lanes     uint8    `json:"lanes,omitempty"`
}

// Heading returns the direction of travel in degrees clockwise from north.
func (s Station) Heading() float64 { return bearingOf(s.Direction) }

// IsRamp reports whether the station is on a ramp or a connector, and not on the road itself.
func (s Station) IsRamp() bool { return s.LaneType == "OR" || s.LaneType == "FR" || s.LaneType == "FF" }

// The usual names of the columns, best first.
var (
	roadNames      = strings.Fields("fwy freeway road roadname roaden route routename highway hwy corridor street streetname strasse straße")
	directionNames = strings.Fields("dir direction directionoftravel traveldirection freewaydirection fwydir bound")
	postmileNames  = strings.Fields("abspm abspostmile absolutepostmile postmile milepost milemarker mp kmpost kilometrepost kilometerpost km pk")

	travelDirection = regexp.MustCompile(`^` + compass + `(?:[ -]?BOUND| ?BD|/?B)?$`)
	inKilometres    = regexp.MustCompile(`km|kilomet|^pk`)
)

// ParseDirection returns the initials of a direction of travel such as Northbound, or "".
func ParseDirection(text string) string {
	if m := travelDirection.FindStringSubmatch(Fold(text)); m != nil {
		return strings.Clone(initials.Replace(m[1]))
	}
	return ""
}

type stationColumns struct {
	road, direction, postmile, laneType, lanes int
	unit                                       float64 // of the postmile, in metres
}

func stationColumnsOf(names []string, given Columns) stationColumns {
	c := stationColumns{
		given.Find(names, "road", roadNames), given.Find(names, "direction", directionNames),
		given.Find(names, "postmile", postmileNames), find(names, []string{"lanetype", "type"}),
		find(names, []string{"lanes", "numlanes", "numberlanes", "numberoflanes"}), 1609.344,
	}
	if c.postmile != table.Absent && inKilometres.MatchString(table.LettersAndDigits(names[c.postmile])) {
		c.unit = 1000
	}
	return c
}

func (c stationColumns) found() bool { return c.road != table.Absent && c.direction != table.Absent }

func (c stationColumns) read(t *table.Reader, row table.Row) (s Station) {
	if row.Cell(c.road) == "" {
		return s
	}
	direction := ParseDirection(row.Cell(c.direction))
	if direction == "" {
		return s
	}
	s.Road, s.Direction = strings.Clone(row.Cells[c.road]), direction
	if metres := t.Number(row.Cell(c.postmile)) * c.unit; metres > -1e9 && metres < 1e9 {
		s.Postmile = &metres
	}
	if lanes := t.Number(row.Cell(c.lanes)); lanes >= 1 && lanes <= math.MaxUint8 {
		s.Lanes = uint8(lanes)
	}
	switch code := row.Cell(c.laneType); code {
	case "HV", "CD", "OR", "FR", "FF":
		s.LaneType = strings.Clone(code)
	}
	return s
}
