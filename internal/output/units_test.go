package output

import (
	"fmt"
	"testing"

	"github.com/tailback/tailback/road"
)

func TestImperialConvertsOnlyColumnsThatNameAMetricUnit(t *testing.T) {
	sheet := Sheet{Columns: []string{"jam", "from", "length_m", "peak km", "km-min", "impact_km_min", "speed (km/h)", "level", "volume (veh/h)"}}
	sheet.Add(7, 100.0, 304.8, Decimal(1.609344), 16, 3.218688, 100.9058688, road.LevelOf(10), 1200.0)
	sheet.Add(8, nil, nil, nil, nil, nil, nil, road.Unknown, nil)
	metric := sheet.tabSeparated()

	imperial := sheet.In(Imperial, road.Density)
	want := "JAM\tFROM\tLENGTH_FT\tPEAK MI\tMI-MIN\tIMPACT_MI_MIN\tSPEED (MPH)\tLEVEL (VEH/MI/LANE)\tVOLUME (VEH/H)\n" +
		"7\t100\t1000\t1.00\t9.94\t2\t62.7\t16.09\t1200\n8\t-\t-\t-\t-\t-\t-\t-\t-\n"
	if got := imperial.tabSeparated(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if bySpeed := sheet.In(Imperial, road.Speed); bySpeed.Columns[7] != "level" || bySpeed.Rows[0][7] != road.LevelOf(10) {
		t.Errorf("a share of speed has become %s %v", bySpeed.Columns[7], bySpeed.Rows[0][7])
	}
	if same := sheet.In(Metric, road.Density); same.tabSeparated() != metric {
		t.Errorf("the metric sheet has become\n%s", same.tabSeparated())
	}
}

func TestSentence(t *testing.T) {
	const text = "3 more have none; 100 m, the median, and 80 km/h are assumed."
	if got := fmt.Sprint(new(Imperial).Sentence(text), new(Metric).Sentence(text)); got != "3 more have none; 328 ft, the median, and 50 mph are assumed."+text {
		t.Error(got)
	}
}
