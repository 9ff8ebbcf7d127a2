package values

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/tailback/tailback/road"
)

// parseReadings reads a value for each segment, and a | between times.
func parseReadings(text string) (list []road.Reading) {
	for time, row := range strings.Split(text, "|") {
		for s, cell := range strings.Fields(row) {
			if value, err := strconv.ParseFloat(cell, 64); err == nil {
				list = append(list, road.Reading{Time: int64(time), Segment: road.Segment(s), Value: value})
			}
		}
	}
	return list
}

func TestFalseZeros(t *testing.T) {
	for _, c := range []struct{ name, speed, volume, occupancy, kept, count string }{
		{"speed alone", "0 0 0 50", "", "", "0 0 0 50", "{0 0}"},
		{"no vehicles", "0 0 50", "0 2 0", "", "- 0 50", "{1 0}"},
		{"an empty loop", "0 0 50", "", "0.2 4 0", "- 0 50", "{1 0}"},
		{"a vehicle on the loop", "0 50", "0 9", "95 4", "0 50", "{0 0}"},
		{"empty for a part of the tick", "0|50", "0|3", "", "-|50", "{1 0}"},
		{"counted at another time", "0 50", "|0 3", "", "- 50", "{1 0}"},
		{"an outage", "0 0 0", "", "", "", "{0 3}"},
		{"too few for an outage", "0 0", "", "", "0 0", "{0 0}"},
		{"one escapes an outage", "0 0 0 0 0 0 0 0 0 50", "", "", "- - - - - - - - - 50", "{0 9}"},
		{"an outage of speeds alone", "0 0 0", "9 9 9", "5 5 5", "", "{0 3}"},
		{"an outage in a part of the tick", "0 0 0|50 50 50", "", "", "|50 50 50", "{0 3}"},
		{"an outage at the senders' own times", "0|- 0|- - 0", "", "", "", "{0 3}"},
		{"one sender's standstill", "0 0 0|- - - 50", "", "", "0 0 0|- - - 50", "{0 0}"},
		{"gridlock", "0 0 0", "0 0 1", "90 5 90", "0 0 0", "{0 0}"},
		{"a standstill during an outage", "0 0 0 0 0 0 0 0 0 0", "", "90", "0", "{0 9}"},
	} {
		all := Readings{road.Speed: parseReadings(c.speed), road.Volume: parseReadings(c.volume), road.Occupancy: parseReadings(c.occupancy)}
		kept, count := all.WithoutFalseZeros()
		if !reflect.DeepEqual(kept[road.Speed], parseReadings(c.kept)) || fmt.Sprint(count) != c.count {
			t.Errorf("%s: kept %v, and counted %v", c.name, kept[road.Speed], count)
		}
		if !reflect.DeepEqual(all[road.Speed], parseReadings(c.speed)) || len(kept[road.Volume]) != len(all[road.Volume]) {
			t.Errorf("%s: other readings were changed", c.name)
		}
	}
}
