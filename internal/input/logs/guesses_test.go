package logs

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/road"
)

// rowsOf writes a header and n rows. Each is given its number, and a time five minutes after the last.
func rowsOf(header string, n int, row func(i int, at string) string) string {
	lines := []string{header}
	for i := range n {
		lines = append(lines, row(i, time.Date(2026, 3, 2, 8, 5*i, 0, 0, time.UTC).Format("2006-01-02 15:04")))
	}
	return strings.Join(lines, "\n") + "\n"
}

func columnsOf(t *testing.T, flag string) layout.Columns {
	t.Helper()
	columns, err := layout.ParseColumns(strings.Split(flag, ","))
	if err != nil {
		t.Fatal(err)
	}
	return columns
}

// TestGuesses has invented files. Its wanted readings are the start of the log.
func TestGuesses(t *testing.T) {
	started := with(layout.Options{Start: time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC), Interval: time.Hour})
	named := func(flag string) Options { return with(layout.Options{Columns: columnsOf(t, flag)}) }
	for _, c := range []layoutCase{
		// Times
		{"parts with short names", "Yr,M,D,HH,MM,Vol,SegmentID\n26,3,2,8,15,7,a\n", Options{}, "volume|Mar2 08:15 a=7", "year=Yr"},
		{"parts in a wide table", "Jahr;Monat;Tag;Stunde;a;b\n2026;3;2;8;1;2\n", Options{}, "|Mar2 08:00 a=1,b=2", "date=Tag"},
		{"a month by name", "year,month,day,time,link,speed\n2026,March,2,08:05,a,9\n", Options{}, "speed|Mar2 08:05 a=9", ""},
		{"three named parts", "T,S,V,link,speed\n2026-03-02,8,5,a,9\n", named("time=T+S+V"), "speed|Mar2 08:05 a=9", ""},
		{"a period as the time", "date,time,a\n2026-03-02,08:00-08:15,1\n", Options{}, "|Mar2 08:00 a=1", ""},
		{"an offset is no period", "date,time,a\n2026-03-02,08:00-05:00,1\n", Options{}, "|Mar2 13:00 a=1", ""},
		{"a record's time is not a reading's", "created,link,speed,seen\n2026-04-01 10:00,a,9,2026-03-02 08:00\n", Options{}, "speed|Mar2 08:00 a=9", "time=seen"},
		{"Unix seconds by name", "link,speed,last_updated\na,9,1772438400\n", Options{}, "speed|Mar2 08:00 a=9", "time=last_updated"},
		{"an hour beside times that start at midnight", rowsOf("time,link,speed,hour", 150, func(i int, _ string) string { return fmt.Sprintf("2026-03-02 00:%02d,%d,9,0", i/149*5, i%149) }),
			Options{}, "|Mar2 00:05 0=9", ""},
		{"day numbers with few digits", "time;a\n46083,3333;1\n46083,3368;2\n", Options{}, "|Mar2 08:00 a=1|Mar2 08:05 a=2", "spreadsheet"},
		{"a day number and a fraction", "date,time,a\n46083,0.25,1\n", Options{}, "|Mar2 06:00 a=1", ""},
		{"a day number under another name", "Local Date,Local Time,a\n46083,08:00,1\n", Options{}, "|Mar2 08:00 a=1", "date=Local Date"},
		{"an hour with a point", "date,hour,a\n2026-03-02,8.0,1\n", Options{}, "|Mar2 08:00 a=1", ""},
		{"the year 1", "time,a\n0001-01-01T00:00:00Z,1\n2026-03-02 08:00,2\n2026-03-02 08:05,3\n", Options{}, "|Mar2 08:00 a=2|Mar2 08:05 a=3", "1 of 3 rows"},
		{"a bad day row", "site,date,V00,V01\n1,2026-02-30,1,2\n1,2026-03-02,3,\n1,2026-03-03,4,\n", Options{}, "volume|Mar2 00:00 1=3|Mar3 00:00 1=4", "1 of 3 rows"},

		// Headers
		{"no header, with times", "2026-03-02 08:00,1,2\n2026-03-02 08:05,3,4\n", Options{}, "|Mar2 08:00 0=1,1=2|Mar2 08:05 0=3,1=4", "no header"},
		{"no header, with decimals", "61.5,40.2\n60.1,42\n", started, "|Mar2 08:00 0=61.5,1=40.2|Mar2 09:00", "no header"},
		{"no header, and columns by position", "2026-03-02 08:00,a,N,50\n2026-03-02 08:00,b,S,60\n", named("segment=2,speed=4"), "speed|Mar2 08:00 a=50,b=60", "no header"},
		{"ids from 0", "0,1,2\n1,1,2\n0,2,2\n", started, "|Mar2 08:00 0=1,1=1,2=2|", ""},
		{"mileposts", "50.1,51.4,52.2,55.9,57.3\n51,52,55,54,56\n50,52,55,54,58\n", started, "|Mar2 08:00 50.1=51,", ""},
		{"whole ids over decimals", "31,12\n30.5,12.5\n31.5,11.5\n", started, "|Mar2 08:00 12=12.5,31=30.5|", ""},

		// Ids
		{"a snapshot with a time for each id", "id,district_no,time,speed\n1,7,2026-03-02 08:00:03,5\n2,7,2026-03-02 08:00:04,6\n3,7,2026-03-02 08:00:09,7\n4,7,2026-03-02 08:00:11,8\n",
			Options{}, "speed|Mar2 08:00 1=5|Mar2 08:00 2=6", ""},
		{"a district's id, in a file sorted by detector", rowsOf("time,district_id,unit_ref,counter_no,speed", 300, func(i int, _ string) string {
			return fmt.Sprintf("%d,4,1,%d,9", 1772438400+i%150*300, i/150)
		}), Options{}, "speed|Mar2 08:00 0=9,1=9|", `"counter_no" is taken as the segment`},
		{"directions of a guessed id", "time,vds_no,dir,speed\n2026-03-02 08:00,5,N,1\n2026-03-02 08:00,5,S,2\n", Options{}, "speed|Mar2 08:00 5/N=1,5/S=2", "as the site"},
		{"directions of a usual id", "time,segment,Direction,vol\n2026-03-02 08:00,5,NB,1\n2026-03-02 08:00,5,SB,2\n", Options{}, "volume|Mar2 08:00 5=2", "site=segment,detector=Direction"},
		{"one station with the weather, and a row for each kind", rowsOf("sky,temp,date_time,traffic_volume", 16, func(i int, _ string) string {
			return fmt.Sprintf("%s,280.5,2026-03-02 %02d:00,%d", []string{"Rain", "Mist"}[i%2], 8+i/2, 100+i/2)
		}), Options{}, "volume|Mar2 08:00 traffic_volume=100|Mar2 09:00 traffic_volume=101", "are of one"},
		{"an id joined to a word, and a rate", "idpunto;fecha;tipo;intensidad;ocupacion\n7;2026-03-02 08:00;URB;600;4\n8;2026-03-02 08:00;URB;900;5\n",
			Options{}, "occupancy|Mar2 08:00 7=4,8=5", "in vehicles per hour"},
		{"a counter's row numbers", "Number,Date,Time,Channel 1\n1,3/13/2026,8:00 AM,4\n2,3/13/2026,8:15 AM,5\n3,3/13/2026,8:30 AM,6\n",
			Options{}, "|Mar13 08:00 Channel 1=4|", "numbers the rows"},

		// Values
		{"a limit is not a speed", "time,link,Speed Limit,Mean Speed Value\n2026-03-02 08:00,a,100,9\n", Options{}, "speed|Mar2 08:00 a=9", ""},
		{"a usual name comes first", "time,link,current_speed,volume\n2026-03-02 08:00,a,100,9\n", Options{}, "volume|Mar2 08:00 a=9", "--measure picks"},
		{"minutes", "time,link,travel_time_minutes\n2026-03-02 08:00,a,2\n", Options{}, "travel-time|Mar2 08:00 a=120", ""},
		{"a hint in a named column", "time,link,TopSpeedMph\n2026-03-02 08:00,a,10\n", named("value=TopSpeedMph"), "speed|Mar2 08:00 a=16.0934", "going by its name"},

		// Wide tables that stay so
		{"one measure in each name", "time,North Flow,South Flow\n2026-03-02 08:00,1,2\n", Options{}, "|Mar2 08:00 North Flow=1,South Flow=2", ""},
		{"a total beside roads", "time,A1,A2,Flow Total\n2026-03-02 08:00,1,2,3\n", Options{}, "|Mar2 08:00 A1=1,A2=2,Flow Total=3", ""},
		{"a weekday beside roads", "time,weekday,a,b\n2026-03-02 08:00,Monday,1,2\n", Options{}, "|Mar2 08:00 a=1,b=2", ""},
		{"a broken detector", "time,a,b\n2026-03-02 08:00,ERROR,2\n", Options{}, "|Mar2 08:00 b=2", ""},
		{"the user insists", "time,min,max\n2026-03-02 08:00,1,2\n", named("segment=:header"), "|Mar2 08:00 max=2,min=1", ""},
	} {
		log, err := readText(t, c.content, c.options)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if got := formatLog(t, log); !strings.Contains(got, c.want) {
			t.Errorf("%s:\n got %.200s\nwant %s", c.name, got, c.want)
		}
		if warnings := strings.Join(log.Report.Warnings, "\n"); !strings.Contains(warnings, c.warning) {
			t.Errorf("%s: the warnings %q lack %q", c.name, warnings, c.warning)
		}
	}
}

// TestRefusals also follows each suggestion that leaves no name to the user.
func TestRefusals(t *testing.T) {
	for _, c := range []struct{ name, content, cause, columns string }{
		{"statistics", "time,mean,p85,std,samples\n2026-03-02 08:00,1,2,3,4\n", "different statistics", "segment=:file,value=NAME"},
		{"lanes of two measures", "time,Lane 1 Flow,Lane 1 Speed\n2026-03-02 08:00,1,2\n", "different statistics", "segment=:file,value=NAME"},
		{"ids in text", "time,ort,kfz\n2026-03-02 08:00,Nord,1\n2026-03-02 08:00,Süd,2\n", `"ort" holds text`, "segment=ort,value=kfz"},
		{"ids in numbers, sorted by id", rowsOf("time,punkt,kfz", 300, func(i int, _ string) string { return fmt.Sprintf("%d,%d,%d.5", 1772438400+i%150*300, 1+i/150, i) }),
			`"punkt" tells apart`, "segment=punkt,value=kfz"},
		{"a long table with no header", "3/13/2026 08:00:00,700001,4,N,ML,35,68.1\n3/13/2026 08:00:00,700002,4,S,ML,17,61.1\n", "holds text", "segment=2,value=NAME"},
		{"two times", "link,speed,seen,sent\na,9,2026-03-02 08:00,2026-03-02 08:07\n", "no time column", "time=seen"},
		{"a row key alone", rowsOf("id,time,speed", 20, func(i int, at string) string { return fmt.Sprintf("%d,%s,9", i, at) }), "numbers the rows", "segment=:file"},
		{"many values of one day", rowsOf("Yr,M,D,Vol", 20, func(i int, _ string) string { return fmt.Sprintf("2026,3,2,%d", i) }), "no segment column", "segment=NAME"},
		{"many bad times", rowsOf("time,link,speed,noted", 60, func(i int, at string) string { return []string{at, at, "?"}[i%3] + ",a,9," + at }), "20 of 60 rows", "time=noted"},
		{"seconds that look like days", "time,a\n30000,1\n30060,2\n", "with --start", ""},
	} {
		_, err := readText(t, c.content, Options{})
		refusal, ok := errors.AsType[*layout.Refusal](err)
		if !ok || !strings.Contains(err.Error(), c.cause) || refusal.Flags["columns"] != c.columns {
			t.Errorf("%s: got %v, %#v; want %q and --columns %s", c.name, err, refusal, c.cause, c.columns)
		} else if c.columns != "" && !strings.Contains(c.columns, "NAME") {
			if _, err := readText(t, c.content, with(layout.Options{Columns: columnsOf(t, c.columns), DateOrder: stamp.MonthFirst})); err != nil {
				t.Errorf("%s: the suggestion fails: %v", c.name, err)
			}
		}
	}
}

func TestTablesWithNoTimes(t *testing.T) {
	started := with(layout.Options{Start: time.Unix(1772438400, 0), Interval: time.Hour})
	for content, want := range map[string]string{
		"52,31,47\n50,33,45\n53,30,48\n": "could be ids or readings",
		"link,speed\na,1\na,2\n":         "no time column",
	} {
		if _, err := readText(t, content, started); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func TestMissingValuesAndTheStep(t *testing.T) {
	everyThird := func(header, filled, empty string) string {
		return rowsOf(header, 60, func(i int, at string) string { return at + []string{filled, empty, empty}[i%3] })
	}
	for _, c := range []struct {
		name, content string
		measure       road.Measure
		want          time.Duration
	}{
		{"blank rows", everyThird("time,link,speed", ",a,9", ",a,"), road.Speed, 5 * time.Minute},
		{"blanks beside another measure", everyThird("time,link,speed,occupancy", ",a,9,1", ",a,,1"), road.Speed, 15 * time.Minute},
		{"counts that keep to their period", everyThird("time,link,volume", ",a,9", ",a,NA"), road.Volume, 15 * time.Minute},
	} {
		log, err := readText(t, c.content, with(layout.Options{Measure: c.measure}))
		if err != nil {
			t.Fatal(err)
		}
		if timing, err := log.Timing(); timing.Interval != c.want || timing.Times != 20 || err != nil {
			t.Errorf("%s: got %+v, %v; want a step of %v", c.name, timing, err, c.want)
		}
	}
}
