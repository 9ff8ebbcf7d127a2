package logs

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/internal/testkit/tempfiles"
	"github.com/tailback/tailback/road"
)

const monitorSample = `Strategic Monitor On Monday 02-March-2026 filename:X.sm

Monday 02-March-2026 08:02 SS   7F  PL 1.2  PVa1.2 CT   90 +0 RL 90, SA 12  DS 104
 Int   SA/LK    PH  PT!  DS  VO  VK!  DS  VO  VK! ADS
  101 S  12  '   1  40!  85  20  21> 104  22  25>  101
  101 L   3      2  30!   -       -!  12   2   2!   10
  101 S  13      2  30!   -       -!   -       -!    0
A=<55>  B=45
Monday 02-March-2026 08:00 SS   7   PL 1.2  PVa1.2 CT   90 +0 RL 90  SA 0   DS 0
  101 S  12      1  40!   0   0   0!   0   0   0!    0
End of File
`

const edgeDataSample = `<?xml version="1.0" encoding="UTF-8"?>
<!-- <configuration/> -->
<meandata><interval begin="0.00" end="300.00">
<edge id="-1#2" sampledSeconds="9" density="20" laneDensity="10" speed="10"/><edge id="b" sampledSeconds="0.00"/>
</interval><interval begin="00:05:00" end="00:10:00"><edge id="b" laneDensity="4" speed="5"/></interval></meandata>`

func melbourne(t testing.TB) layout.Options {
	zone, err := time.LoadLocation("Australia/Melbourne")
	if err != nil {
		t.Fatal(err)
	}
	return layout.Options{Zone: zone}
}

func readText(t *testing.T, content string, o Options) (*Log, error) {
	t.Helper()
	log, err := Read(t.Context(), []string{filepath.Join(tempfiles.Folder(t, "log", content), "log")}, o)
	if err == nil {
		t.Cleanup(log.Close)
	}
	return log, err
}

// formatLog writes a log's measure and readings, with times in UTC.
func formatLog(t *testing.T, log *Log) string {
	t.Helper()
	var b strings.Builder
	measure, _ := log.Measure()
	b.WriteString(string(measure))
	_, err := log.Each(func(when time.Time, keys []string, values []float64) error {
		var pairs []string
		for i, key := range keys {
			pairs = append(pairs, fmt.Sprintf("%s=%.6g", key, values[i]))
		}
		slices.Sort(pairs)
		fmt.Fprintf(&b, "|%s %s", when.Format("Jan2 15:04"), strings.Join(pairs, ","))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func with(o layout.Options) Options { return Options{Options: o} }

type layoutCase struct {
	name, content string
	options       Options
	want, warning string
}

func layoutCases(t testing.TB) []layoutCase {
	start := time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC)
	local := with(melbourne(t))
	return []layoutCase{
		{"day rows by detector", ",id,NB_SCATS_SITE,QT_INTERVAL_COUNT,NB_DETECTOR,V00,V01,V95\n0,9,0970,2026-03-02 00:00:00,1,5,-1022,7\n1,8,970,2026-03-03,01,,NA,0\n",
			Options{}, "volume|Mar2 00:00 970/1=5|Mar2 23:45 970/1=7|Mar3 23:45 970/1=0", "1 negative values"},
		{"day rows by approach", ",,,Start Time,0:00,0:15\nSCATS Number,Location,VR Internal Loc,Date,V00,V01\n7,A_RD N of B_ST,6,2/3/2026,1,\n7,A_RD N OF B_ST,2,2/3/2026,2,\n7,A_RD S OF B_ST,4,13/3/2026,,3\n",
			Options{}, "volume|Mar2 00:00 7/A_RD N of B_ST #2=2,7/A_RD N of B_ST #6=1|Mar13 00:15 7/A_RD S of B_ST=3", "2 approaches are named"},
		{"a day row twice as the clocks go back", "site,detector,date,V08,V12\n1,1,2026-04-05,5,6\n1,1,2026-04-05,5,6\n", local, "volume|Apr4 15:00 1/1=5|Apr4 17:00 1/1=6", ""},
		{"Strategic Monitor", monitorSample, Options{}, "saturation|Mar2 08:00 101/12=0|Mar2 08:02 101/12=104,101/L3=12", ""},
		{"cycles in JSON", `[{"recorded":"2026-03-02T08:00:00","tsc":3,"lane":"SA-1","ds1":10,"mf1":2,"ds2":120},{"recorded":"2026-03-02T08:00:00","tsc":3,"lane":"SA-2"}]`,
			Options{}, "saturation|Mar2 08:00 3/SA-1=120", ""},
		{"hours by their ends", "End_Time,Region,Site,Detector,Sum_Volume,Avg_Volume\n20260302000000,N,5,1,60,5\n20260302010000,N,5,1,72,6\n",
			Options{}, "volume|Mar1 23:00 5/1=60|Mar2 00:00 5/1=72", ""},
		{"one end", "End_Time,Site,Detector,Sum_Volume\n20260302081500,5,1,60\n", Options{}, "volume|Mar2 08:00 5/1=60", "--count-period"},
		{"lanes of two directions", "time,site,direction,lane,count\n2026-03-02 08:00,5,N,1,3\n2026-03-02 08:00,5,S,1,4\n", Options{}, "volume|Mar2 08:00 5/N/1=3,5/S/1=4", ""},
		{"SUMO densities", edgeDataSample, with(layout.Options{Start: start}), "density|Mar2 08:00 -1#2=10,b=0|Mar2 08:05 b=4", ""},
		{"SUMO speeds", edgeDataSample, with(layout.Options{Measure: road.Speed}), "speed|Jan1 00:00 -1#2=36|Jan1 00:05 b=18", "--start"},
		{"several values", "ID,SPEED,DENSITY,TIME\na,300,32767,2026-03-02 08:00\n", Options{}, "speed|Mar2 08:00 a=300", "--missing 300"},
		{"a chosen value", "ID,SPEED,DENSITY,TIME\na,300,32767,2026-03-02 08:00\n", with(layout.Options{Measure: road.Density}), "density|Mar2 08:00 a=32767", "--missing 32767"},
		{"named sentinels", "time,a,b,c\n2026-03-02 08:00,255.0,ERR,1\n", Options{Missing: []string{"255", "err"}}, "|Mar2 08:00 c=1", ""},
		{"mph by name", "Timestamp,Sensor ID,Avg Speed (mph)\n2026-03-02 08:00,a,10\n", Options{}, "speed|Mar2 08:00 a=16.0934", ""},
		{"a date and an hour", "Date,Hour,Link,Count\n03/02/2026,8,a,1\n03/13/2026,9,a,2\n", Options{}, "volume|Mar2 08:00 a=1|Mar13 09:00 a=2", ""},
		{"a date and a time, wide", "Date,Time,a\n2026-03-02,08:05,1\n", Options{}, "|Mar2 08:05 a=1", ""},
		{"named columns", "Tag,Std,Ort,Kfz,x\n02.03.2026,8,a,1,2\n",
			with(layout.Options{DateOrder: stamp.DayFirst, Columns: layout.Columns{"time": "tag+std", "segment": "Ort", "value": "4"}}), "|Mar2 08:00 a=1", ""},
		{"a time column with no name", ",a,b\n2026-03-02 08:00,1,2\n", Options{}, "|Mar2 08:00 a=1,b=2", ""},
		{"one segment", "time,count\n2026-03-02 08:00,1\n", Options{}, "volume|Mar2 08:00 count=1", "are of one"},
		{"both ends of a period", "Date,Start Time,End Time,a\n2026-03-02,08:00,08:15,1\n", Options{}, "|Mar2 08:00 a=1", ""},
		{"seconds from the start", "time,a\n0,1\n60,2\n", with(layout.Options{Start: start}), "|Mar2 08:00 a=1|Mar2 08:01 a=2", "seconds from --start"},
		{"no time column", "11,12\n1,2\n3,4\n", with(layout.Options{Start: start, Interval: time.Hour}), "|Mar2 08:00 11=1,12=2|Mar2 09:00 11=3,12=4", ""},
		{"titles, and files joined end to end", "Date,2 March 2026\ntime,a\n2026-03-02 08:00,1\ntime,a\n2026-03-02 08:01,2\n", Options{}, "|Mar2 08:00 a=1|Mar2 08:01 a=2", ""},
		{"an outlying time", "time,a\n2026-03-02 08:00,1\n1970-01-01 00:00,2\n2026-03-02 08:01,3\n", Options{}, "|Jan1 00:00 a=2|Mar2 08:00 a=1|Mar2 08:01 a=3", "1970-01-01"},
		{"the clocks go back", "time,a,b\n2026-04-05 02:00,1,\n2026-04-05 02:00,2,7\n2026-04-05 03:00,3,\n", local, "|Apr4 15:00 a=1|Apr4 16:00 a=2,b=7|Apr4 17:00 a=3", ""},
		{"the clocks go back, latest first", "time,a\n2026-04-05 03:00,3\n2026-04-05 02:00,2\n2026-04-05 02:00,1\n", local, "|Apr4 15:00 a=1|Apr4 16:00 a=2|Apr4 17:00 a=3", ""},
		{"the clocks go back between cycles", "time,a\n2026-04-05 02:58,1\n2026-04-05 02:01,2\n2026-04-05 02:59,3\n", local, "|Apr4 15:58 a=1|Apr4 16:01 a=2|Apr4 16:59 a=3", ""},
	}
}

func TestLayouts(t *testing.T) {
	for _, c := range layoutCases(t) {
		log, err := readText(t, c.content, c.options)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if got := formatLog(t, log); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
		if warnings := strings.Join(log.Report.Warnings, "\n"); !strings.Contains(warnings, c.warning) {
			t.Errorf("%s: the warnings %q lack %q", c.name, warnings, c.warning)
		}
	}
}

func TestLayoutFaults(t *testing.T) {
	for content, want := range map[string]string{
		"time,a\n1/2/2026 08:00,1\n2/2/2026 08:00,1\n":                    "log:2: \"1/2/2026 08:00\" may be day-first or month-first",
		"time,a\n13/2/2026 08:00,1\n2/13/2026 08:00,1\n":                  "--date-order",
		"time,a\n2200-01-01T00:00:00Z,1\n":                                "log:2: ",
		"site,date,V01,V96\n1,2026-03-02,1,2\n":                           "V96 is past the end of the day",
		"time,segment,x,y\n1772438400,a,1,2\n":                            "no value column",
		"<meandata>" + strings.Repeat("<a>", 40):                          "nested deeper than the limit",
		`<meandata><interval begin="0"><edge id="a"><lane id="a_0"/>`:     "laneData",
		`<meandata><interval begin="0"><edge id="a" laneDensity="1"/>`:    "unexpected EOF",
		strings.Replace(monitorSample, "02-March-2026 08:00", "08:00", 1): "log:9: ",
	} {
		if _, err := readText(t, content, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func TestAnOutlyingTimeDoesNotShiftTheTicks(t *testing.T) {
	log, err := readText(t, "time,a\n1970-01-01 00:00,1\n2026-03-02 08:02,1\n2026-03-02 08:07,1\n", Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r, err := log.Timing(); r.Interval != 5*time.Minute || r.Offset(r.Interval) != 2*time.Minute || r.Times != 3 || err != nil {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestPublishedCounts(t *testing.T) {
	raw := need.Shared(t, "data/raw")
	listings := map[string]bool{}
	for _, c := range []struct {
		file                            string
		rows, sites, segments, readings int
	}{
		{"scats/boroondara-2006.csv", 4192, 40, 140, 402432},
		{"scats/boroondara-2006.xlsx", 4192, 40, 140, 402432},
		{"scats/boroondara-2006-month-first.csv", 4192, 40, 140, 402432},
		{"scats/vsdata-site-100.csv", 504, 1, 24, 48384},
		{"scats/vsdata-mostly-missing.csv", 99, 2, 48, 24},
		{"scats/strategic-monitor-534.txt", 100, 1, 8, 800},
		{"scats/brisbane-2022.json", 3568, 730, 3408, 3558},
		{"melbourne-2021/readings.json", 100000, 0, 2902 + 468, 100000},
		{"los-angeles/los_speed.csv", 2016, 0, 207, 207 * 2016},
	} {
		log, err := Read(t.Context(), []string{filepath.Join(raw, c.file)}, with(layout.Options{Start: time.Unix(0, 0), Interval: time.Minute}))
		if err != nil {
			t.Fatal(err)
		}
		sites := map[string]bool{"": true}
		for _, d := range log.Detectors() {
			sites[d.Site] = true
		}
		got := []int{log.Files[0].Rows, len(sites) - 1, log.NumDetectors(), log.Report.Usable}
		if want := []int{c.rows, c.sites, c.segments, c.readings}; !slices.Equal(got, want) {
			t.Errorf("%s: rows, sites, segments and readings are %v, want %v", c.file, got, want)
		}
		if strings.Contains(c.file, "boroondara") {
			listings[formatLog(t, log)] = true
			if len(listings) != 1 || log.Report.Sum != 41845199 {
				t.Errorf("%s: the sum is %.0f, and %d copies differ", c.file, log.Report.Sum, len(listings)-1)
			}
		}
		log.Close()
	}
}

func TestEachKeepsTheHighestOfRepeats(t *testing.T) {
	dir := tempfiles.Folder(t, "log.csv", "time,a,b,a,b\n1772438400,1,2,5,2\n1772438460,,7,3,\n")
	log, err := Read(t.Context(), []string{filepath.Join(dir, "log.csv")}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	got := ""
	repeats, err := log.Each(func(_ time.Time, keys []string, values []float64) error {
		got += fmt.Sprint(keys, values)
		return nil
	})
	if got != "[a b] [5 2][b a] [7 3]" || repeats != (road.Repeats{Same: 1, Conflicting: 1}) || err != nil {
		t.Errorf("got %s, %+v, %v", got, repeats, err)
	}
	if timing, err := log.Timing(); timing.Repeats != repeats || err != nil {
		t.Errorf("Timing counts %+v, %v", timing.Repeats, err)
	}
}

// FuzzReadLog covers every layout: whatever is accepted comes back in order,
// with every usable reading accounted for.
func FuzzReadLog(f *testing.F) {
	for _, c := range layoutCases(f) {
		f.Add([]byte(c.content))
	}
	path, options := filepath.Join(f.TempDir(), "log"), with(melbourne(f))
	f.Fuzz(func(t *testing.T, content []byte) {
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		log, err := Read(t.Context(), []string{path}, options)
		if err != nil {
			return
		}
		defer log.Close()
		var last time.Time
		count := 0
		repeats, err := log.Each(func(when time.Time, keys []string, values []float64) error {
			if !when.After(last) || slices.ContainsFunc(values, func(x float64) bool { return road.Index.Check(x) != nil }) {
				t.Errorf("%v follows %v, with %v", when, last, values)
			}
			last, count = when, count+len(keys)
			return nil
		})
		count += repeats.Same + repeats.Conflicting
		if count != log.Report.Usable || err != nil {
			t.Errorf("%d of %d readings came back, %v", count, log.Report.Usable, err)
		}
		if timing, err := log.Timing(); timing.Repeats != repeats || err != nil {
			t.Errorf("Timing counts the repeats %+v, and Each %+v, %v", timing.Repeats, repeats, err)
		}
	})
}
