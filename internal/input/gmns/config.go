package gmns

import (
	"strings"

	"github.com/tailback/tailback/internal/input/table"
)

// config is what config.csv says of the other tables.
type config struct {
	metres float64 // in a unit of a link's length
	kmh    float64 // in a unit of speed
	crs    string
}

const mile = 1609.344

var (
	lengthUnits = map[string]float64{
		"m": 1, "meter": 1, "meters": 1, "metre": 1, "metres": 1,
		"km": 1000, "kilometer": 1000, "kilometers": 1000, "kilometre": 1000, "kilometres": 1000,
		"ft": 0.3048, "foot": 0.3048, "feet": 0.3048,
		"mi": mile, "mile": mile, "miles": mile,
	}
	speedUnits = map[string]float64{
		"km/h": 1, "kmh": 1, "kph": 1, "kmph": 1, "km/hr": 1,
		"mph": mile / 1000, "mi/h": mile / 1000,
		"m/s": 3.6, "mps": 3.6,
	}
)

func (c *config) read(t *table.Reader) error {
	var length, speed, crs int
	if err := t.Header.Bind(
		table.Column{Name: "long_length", At: &length},
		table.Column{Name: "speed", At: &speed},
		table.Column{Name: "crs", At: &crs},
	); err != nil {
		return err
	}
	if length == table.Absent && speed == table.Absent && crs == table.Absent {
		return t.Header.Errorf("there is no long_length, speed or crs column; the header has %s", table.QuoteSome(t.Header.Names))
	}
	rows := 0
	return t.Each(func(row table.Row) error {
		if rows++; rows > 1 {
			return row.Errorf("the configuration must be a single row")
		}
		c.crs = row.Cell(crs)
		if c.metres = factor(lengthUnits, row.Cell(length)); c.metres == 0 {
			return row.Errorf("long_length is %s; give meter, kilometer, foot or mile", table.Quote(row.Cell(length)))
		}
		if c.kmh = factor(speedUnits, row.Cell(speed)); c.kmh == 0 {
			return row.Errorf("speed is %s; give kph, mph or m/s", table.Quote(row.Cell(speed)))
		}
		return nil
	})
}

// factor returns 1 for a unit that is not given, and 0 for one that is unknown.
func factor(units map[string]float64, unit string) float64 {
	if unit == "" {
		return 1
	}
	return units[strings.ToLower(unit)]
}
