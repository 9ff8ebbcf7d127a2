package logs

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/testkit/tempfiles"
	"github.com/tailback/tailback/road"
)

// readMeasures reads files, in which @ stands for a time, and writes each measure with
// its readings and the number that are unusable. It writes an error as its text.
func readMeasures(t *testing.T, o Options, contents ...string) (measures, warnings string) {
	t.Helper()
	var files []string
	for i, content := range contents {
		files = append(files, fmt.Sprint("log", i), strings.ReplaceAll(content, "@", "2026-03-02 08:00"))
	}
	log, err := Read(t.Context(), []string{tempfiles.Folder(t, files...)}, o)
	if err != nil {
		return err.Error(), ""
	}
	defer log.Close()
	var all []string
	for _, one := range log.All() {
		_, readings, _ := strings.Cut(formatLog(t, one), "|")
		all = append(all, fmt.Sprintf("%s %s !%d", one.Holds, strings.ReplaceAll(readings, "Mar2 08:00 ", ""), one.Report.Unusable.Total()))
	}
	return strings.Join(all, "; "), strings.Join(log.Report.Warnings, "\n")
}

func TestSeveralMeasures(t *testing.T) {
	const (
		speeds  = "time,segment,speed_mph\n@,a,10\n"
		volumes = "time,segment,count\n@,a,7\n"
		both    = "time,segment,speed,volume\n@,a,10,255\n"
		export  = "time,segment,level,block,partition"
	)
	measure := func(m road.Measure) Options { return with(layout.Options{Measure: m}) }
	columns := func(c layout.Columns) Options { return with(layout.Options{Columns: c}) }
	for _, c := range []struct {
		name          string
		options       Options
		files         []string
		want, warning string
	}{
		{"two files", Options{}, []string{speeds, volumes}, "speed a=16.0934 !0; volume a=7 !0", ""},
		{"two files, the other way round", Options{}, []string{volumes, speeds}, "speed a=16.0934 !0; volume a=7 !0", ""},
		{"a measure that all files have", Options{}, []string{volumes, strings.Replace(both, ",a,", ",b,", 1)}, "volume a=7,b=255 !0; speed b=10 !0", ""},
		{"a unit for speeds that are not the main measure", Options{Options: layout.Options{Measure: road.Volume}, SpeedUnit: layout.MPH},
			[]string{both}, "volume a=255 !0; speed a=16.0934 !0", ""},
		{"a unit and no speeds", Options{Options: layout.Options{Measure: road.Volume}, SpeedUnit: layout.MPH}, []string{volumes}, "leave the flag out", ""},
		{"a wide table beside a long one", measure(road.Speed), []string{volumes, "time,a\n@,3\n"}, "speed a=3 !0; volume a=7 !0", ""},
		{"a measure that no file has", measure(road.Index), []string{volumes}, "index a=7 !0", "but is read as index"},
		{"a measure that no column has", measure(road.Occupancy), []string{both}, "none of the value columns", ""},
		{"derived density", measure(road.Density), []string{speeds, volumes}, "volume a=7 !0; speed a=16.0934 !0", ""},
		{"values are checked as the measure that a later file names", Options{},
			[]string{"time,segment,value\n@,a,0\n", "time,segment,travel_time\n@,b,9\n"}, "travel-time b=9 !1", ""},
		{"values take their unit when a later file names speed", columns(layout.Columns{"value": "3"}),
			[]string{"time,segment,v_mph\n@,a,10\n", "time,segment,speed\n@,b,9\n"}, "speed a=16.0934,b=9 !0", ""},
		{"unusable values of another measure", measure(road.Speed), []string{"time,segment,speed,tt\n@,a,5,0\n@,b,6,8\n"}, "speed a=5,b=6 !0; travel-time b=8 !1", ""},
		{"a missing value of one measure", Options{Missing: []string{"speed=255"}}, []string{both + "@,b,255,1\n"}, "speed a=10 !0; volume a=255,b=1 !0", ""},
		{"a missing value of all", Options{Missing: []string{"255"}}, []string{both + "@,b,255,1\n"}, "speed a=10 !0; volume b=1 !0", "MEASURE=VALUE"},
		{"roles in two files", columns(layout.Columns{"speed": "v", "volume": "q"}),
			[]string{"time,segment,q,x\n@,a,7,1\n", "time,segment,v,speed\n@,a,9,1\n"}, "speed a=9 !0; volume a=7 !0", ""},
		{"a role in no file", columns(layout.Columns{"occupancy": "o"}), []string{speeds, volumes}, `names "o" for occupancy, but no file`, ""},
		{"a name used twice", Options{}, []string{"time,segment,speed,count,count\n@,a,5,1,2\n"}, "speed a=5 !0", "several columns are named"},
		{"the clocks go back", with(melbourne(t)), []string{"time,segment,speed,count\n2026-04-05 02:00,a,5,1\n2026-04-05 02:00,a,6,2\n"},
			"speed Apr4 15:00 a=5|Apr4 16:00 a=6 !0; volume Apr4 15:00 a=1|Apr4 16:00 a=2 !0", ""},
		{"SUMO", Options{}, []string{`<meandata><interval begin="0"><edge id="a" laneDensity="4" speed="5" entered="3" occupancy="2"/></interval></meandata>`},
			"density Jan1 00:00 a=4 !0; speed Jan1 00:00 a=18 !0; volume Jan1 00:00 a=3 !0; occupancy Jan1 00:00 a=2 !0", ""},
		{"cycles", Options{}, []string{"recorded,ct,tsc,lane,ds1,mf1,ds2,mf2\n@,90,3,x,10,2,20,3\n"}, "saturation 3/x=20 !0; volume 3/x=200 !0", ""},
		{"Strategic Monitor", measure(road.Volume), []string{monitorSample}, "volume 101/12=0|Mar2 08:02 101/12=1680 !0; saturation", ""},
		{"levels as speeds", measure(road.Speed), []string{export + "\n@,a,5,1,1\n"}, "tailback rebuild", ""},
		{"levels beside speeds", Options{}, []string{export + "\n@,a,5,1,1\n", speeds}, "tailback rebuild", ""},
		{"levels named as values", with(layout.Options{Measure: road.Speed, Columns: layout.Columns{"value": "level"}}),
			[]string{export + ",speed\n@,a,5,1,1,60\n"}, "tailback rebuild", ""},
		{"an export that lacks speeds", measure(road.Speed), []string{export + ",volume\n@,a,5,1,1,60\n"}, "tailback rebuild", ""},
		{"levels as they are", measure(road.Occupancy), []string{export + ",speed\n@,a,5,1,1,60\n"}, "occupancy a=5 !0; speed a=60 !0", ""},
		{"an export is metric", Options{EarlierSpeedUnit: layout.MPH}, []string{export + ",index,speed\n@,a,5,1,1,3,60\n"}, "speed a=60 !0; index a=3 !0", ""},
		{"rates beside counts", Options{}, []string{export + ",volume\n@,a,5,1,1,60\n", volumes}, "one after the other", ""},
	} {
		got, warnings := readMeasures(t, c.options, c.files...)
		if !strings.Contains(got, c.want) || strings.HasSuffix(c.want, "!0") && got != c.want || !strings.Contains(warnings, c.warning) {
			t.Errorf("%s:\n got %s\nwant %s\nwarnings %q, want %q", c.name, got, c.want, warnings, c.warning)
		}
	}
}
