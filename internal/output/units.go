package output

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
)

// Units is the system of units in which people read an answer. Answers are worked
// out in metric units, and JSON and CSV keep them. The zero value is metric. A pointer
// to it is a command-line flag.
type Units string

// The systems of units.
const (
	Metric   Units = "metric"
	Imperial Units = "imperial"
)

// Set takes the name of a system.
func (u *Units) Set(name string) error {
	if Units(name) != Metric && Units(name) != Imperial {
		return fmt.Errorf("%q is neither %s nor %s", name, Metric, Imperial)
	}
	*u = Units(name)
	return nil
}

func (u *Units) String() string {
	if *u == "" {
		return string(Metric)
	}
	return string(*u)
}

// Type names the flag's value in help.
func (u *Units) Type() string { return "system" }

const kmInMile = 1.609344

// conversion is the imperial counterpart of a metric unit.
type conversion struct {
	metric, imperial string
	factor           float64
	decimals         int // to which a converted cell is rounded
}

// conversions has each unit as it is written in a heading, and as it is at the end of
// the name of a field.
var conversions = []conversion{
	{"veh/km/lane", "veh/mi/lane", kmInMile, 2},
	{"veh/km", "veh/mi", kmInMile, 2},
	{"km-min", "mi-min", 1 / kmInMile, 2},
	{"km_min", "mi_min", 1 / kmInMile, 2},
	{"km/h", "mph", 1 / kmInMile, 2},
	{"kmh", "mph", 1 / kmInMile, 2},
	{"km", "mi", 1 / kmInMile, 2},
	{"m", "ft", 1 / 0.3048, 0},
}

// Convert returns a metric amount and its unit in this system. Units that both
// systems share, such as seconds, stay as they are.
func (u *Units) Convert(amount float64, unit string) (float64, string) {
	if i := slices.IndexFunc(conversions, func(c conversion) bool { return c.metric == unit }); i >= 0 && *u == Imperial {
		return amount * conversions[i].factor, conversions[i].imperial
	}
	return amount, unit
}

var wholeAmount = regexp.MustCompile(`(^| )(\d+) (km/h|m)\b`)

// Sentence converts the whole numbers of metres and of km/h in a sentence. The sentence
// must quote no name or id, since that could look the same.
func (u *Units) Sentence(text string) string {
	return wholeAmount.ReplaceAllStringFunc(text, func(found string) string {
		parts := wholeAmount.FindStringSubmatch(found)
		amount, _ := strconv.ParseFloat(parts[2], 64)
		amount, unit := u.Convert(amount, parts[3])
		return fmt.Sprintf("%s%.0f %s", parts[1], amount, unit)
	})
}

// In returns the sheet in a system of units, and leaves s as it is. It converts each
// column whose heading ends in a metric unit, as "peak km", "length_m" and "speed (km/h)" do,
// and the column "level" if the measure that levels come from is density.
func (s *Sheet) In(u Units, levels road.Measure) Sheet {
	if u != Imperial {
		return *s
	}
	converted := Sheet{Title: s.Title, Columns: slices.Clone(s.Columns)}
	for _, row := range s.Rows {
		converted.Add(slices.Clone(row)...)
	}
	for i, heading := range s.Columns {
		if heading == "level" && levels == road.Density {
			heading = Heading(heading, values.Unit(road.Density))
		}
		for _, c := range conversions {
			if name, found := c.rename(heading); found {
				converted.Columns[i] = name
				for _, row := range converted.Rows {
					row[i] = c.cell(row[i])
				}
				break
			}
		}
	}
	return converted
}

// Heading names a column with its unit, if it has one, in a way that [Sheet.In] knows.
func Heading(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

func (c conversion) rename(heading string) (string, bool) {
	if name, found := strings.CutSuffix(heading, " ("+c.metric+")"); found {
		return Heading(name, c.imperial), true
	}
	name, found := strings.CutSuffix(heading, c.metric)
	return name + c.imperial, found && (name == "" || strings.HasSuffix(name, " ") || strings.HasSuffix(name, "_"))
}

func (c conversion) cell(cell any) any {
	var amount float64
	switch cell := cell.(type) {
	case nil:
		return nil
	case Decimal:
		return cell * Decimal(c.factor)
	case Brief:
		amount = float64(cell)
	case float64:
		amount = cell
	case int:
		amount = float64(cell)
	case interface{ Float() float64 }: // a level
		amount = cell.Float()
	default:
		panic(fmt.Sprintf("output: a column in %s holds a %T, which cannot be converted", c.metric, cell))
	}
	if math.IsNaN(amount) {
		return nil
	}
	return math.Round(amount*c.factor*math.Pow10(c.decimals)) / math.Pow10(c.decimals)
}

// Brief is a cell that is written with at most two decimals.
type Brief float64

func (b Brief) String() string { return Text(math.Round(float64(b)*100) / 100) }

// Decimal is a cell that is written with two decimals.
type Decimal float64

func (d Decimal) String() string { return strconv.FormatFloat(float64(d), 'f', 2, 64) }
