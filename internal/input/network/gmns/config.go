package gmns

import (
	"cmp"
	"strings"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/table"
)

// config is what config.csv says of the other tables.
type config struct {
	long  carto.Unit // of a link's length
	short carto.Unit // of widths and the like; 0 if not given
	kmh   float64    // in a unit of speed
	crs   string
}

func (c *config) read(t *table.Reader) error {
	var length, short, speed, crs int
	if err := t.Header.Bind(
		table.Column{Name: "long_length", At: &length},
		table.Column{Name: "short_length", At: &short},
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
		rows++
		if rows > 1 {
			return row.Errorf("the configuration must be a single row")
		}
		c.crs, c.short = strings.Clone(row.Cell(crs)), carto.ParseUnit(row.Cell(short))
		c.long = carto.ParseUnit(cmp.Or(row.Cell(length), "m"))
		if c.long == 0 {
			return row.Errorf("long_length is %s; give meter, kilometer, foot or mile", table.Quote(row.Cell(length)))
		}
		c.kmh = carto.ParseSpeedUnit(cmp.Or(row.Cell(speed), "kph"))
		if c.kmh == 0 {
			return row.Errorf("speed is %s; give kph, mph or m/s", table.Quote(row.Cell(speed)))
		}
		return nil
	})
}
