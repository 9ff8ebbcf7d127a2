package osm

import (
	"math"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/input/network/carto"
)

// Each way is a secondary road, whose class gives it 50 km/h. A speed of 0 means closed.
func TestLimitsAndAccess(t *testing.T) {
	for _, c := range []struct {
		tags       string
		now, first float64
		notice     bool
	}{
		{"maxspeed=DE:zone30", 30, 50, false},
		{"maxspeed=DE:zone:20", 20, 50, false},
		{"maxspeed=GB:zone20", 32, 50, false},
		{"maxspeed=RU:urban", 60, 50, false},
		{"maxspeed=BE-BRU:urban", 30, 50, false},
		{"maxspeed=DE-BY:rural", 100, 50, false},
		{"maxspeed=RO:rural", 90, 50, false},
		{"maxspeed=GB:nsl_single", 97, 50, false},
		{"maxspeed=DE:living_street", 7, 50, false},
		{"maxspeed=DE:motorway", 50, 50, false},
		{"maxspeed=DE:rural;70", 70, 70, false},
		{"maxspeed=XX:lane", 50, 50, true},
		{"zone:maxspeed=DE:30", 30, 50, false},
		{"maxspeed:type=DE:zone30", 30, 50, false},
		{"maxspeed=70 source:maxspeed=DE:rural", 70, 70, false},
		{"source:maxspeed=survey:2019", 50, 50, false},
		{"oneway=reversible", 0, 50, true},
		{"oneway=alternating", 50, 50, false},
		{"access=restricted", 0, 50, false},
		{"motor_vehicle=official", 0, 50, false},
		{"motor_vehicle=official;destination", 50, 50, false},
	} {
		way := tags{"highway": "secondary"}
		for tag := range strings.FieldsSeq(c.tags) {
			key, value, _ := strings.Cut(tag, "=")
			way[key] = value
		}
		now, first := ruleReader{}, ruleReader{firstRules: true}
		got, gotFirst := now.rulesOf(1, way).along.speed, first.rulesOf(1, way).along.speed
		notice := now.invalidSpeed != carto.Tally{} || now.reversible != carto.Tally{}
		if math.Round(got) != c.now || math.Round(gotFirst) != c.first || notice != c.notice {
			t.Errorf("%s: %v km/h, and %v by the first rules; notice: %v", c.tags, got, gotFirst, notice)
		}
	}
}
