package stamp

import (
	"errors"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

func melbourne(t testing.TB) *Parser {
	t.Helper()
	zone, err := time.LoadLocation("Australia/Melbourne")
	if err != nil {
		t.Fatal(err)
	}
	return NewParser(zone)
}

func utc(ms int64) string { return time.UnixMilli(ms).UTC().Format(time.RFC3339Nano) }

var (
	localSpellings = []string{
		"2026-03-14T20:05:00", "2026-03-14 20:05", "2026-03-14t20:05:00.000", "2026/3/14 20:05", "2026.03.14 20.05.00",
		"2026-03-1420:05:00", "20260314200500", "202603142005", "20260314T200500", "2026-Mar-14 20:05",
		"14/03/2026 20:05", "14.3.2026, 20:05:00", "14-03-26 20h05", "3/14/2026 8:05:00 PM", "3/14/26 8:05\u202fp.m.",
		"14 March 2026 20:05", "Saturday 14-March-2026 20:05", "14-MAR-26 08.05.00.000000 PM", "14Mar2026:20:05:00",
		"March 14th, 2026 at 8:05pm", "Sat Mar 14 20:05:00 2026",
	}
	absoluteSpellings = []string{
		"2026-03-14T20:05:00+11:00", "2026-03-14 20:05+1100", "2026-03-14T20:05:00+11", "2026-03-14 09:05:00 UTC",
		"2026-03-14T09:05Z", "2026-03-14 14:35 +530", "2026-03-14 04:05:00-05:00", "2026-03-14 20:05:00 +1100 AEDT",
		"2026-03-14 20:05 AEDT", "Sat, 14 Mar 2026 09:05:00 GMT", "Sat Mar 14 2026 20:05:00 GMT+1100 (Summer Time)",
		"2026-03-14T20:05+11:00[Australia/Melbourne]", "1773479100", "1773479100.0", "1773479100000",
	}
)

func TestSpellingsOfOneTime(t *testing.T) {
	for kind, texts := range map[Kind][]string{Local: localSpellings, Absolute: absoluteSpellings} {
		for _, text := range texts {
			got, err := melbourne(t).Parse(text)
			if err != nil || utc(got.Milli) != "2026-03-14T09:05:00Z" || got.Kind != kind {
				t.Errorf("%q: %s, kind %d, %v", text, utc(got.Milli), got.Kind, err)
			}
		}
	}
}

func TestEdgesOfTheDay(t *testing.T) {
	for text, want := range map[string]string{
		"2026-03-02":             "2026-03-02T00:00:00Z",
		"2026030208":             "2026-03-02T08:00:00Z",
		"2026-03-02 24:00":       "2026-03-03T00:00:00Z",
		"2026-03-02 12:00 AM":    "2026-03-02T00:00:00Z",
		"2026-03-02 12:00 PM":    "2026-03-02T12:00:00Z",
		"2026-03-02 08:00:00,25": "2026-03-02T08:00:00.25Z",
		"1772438400.25":          "2026-03-02T08:00:00.25Z",
		"1/1/70":                 "1970-01-01T00:00:00Z",
	} {
		if got, err := NewParser(time.UTC).Parse(text); err != nil || utc(got.Milli) != want {
			t.Errorf("%q: %s, %v; want %s", text, utc(got.Milli), err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"": "not a time", "17": "not a time", "36000": "not a time", "08:00": "not a time", "soon": "not a time",
		"2026-02-30 08:00": "calendar", "31/31/2026": "calendar", "2 Foo 2026": "calendar",
		"2026-03-02 25:00": "time of day", "2026-03-02 13:00 PM": "time of day", "2026-03-02 08:61": "time of day",
		"2026-03-02 08:00 PST": "--timezone", "01/02/2026": "--date-order",
	} {
		if _, err := melbourne(t).Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v; want an error with %q", text, err, want)
		}
	}
}

func TestDateOrder(t *testing.T) {
	for text, want := range map[string]Order{"13/10/2006": DayFirst, "10/13/06 8:00": MonthFirst, "1/10/2006": Undecided, "2006-10-13": Undecided} {
		if got := OrderOf(text); got != want {
			t.Errorf("%q proves %v, want %v", text, got, want)
		}
	}
	p := NewParser(time.UTC)
	if _, err := p.Parse("01/02/03"); !errors.Is(err, ErrOrder) {
		t.Errorf("with no order: %v", err)
	}
	for flag, want := range map[string]string{"dmy": "2003-02-01", "mdy": "2003-01-02", "ymd": "2001-02-03"} {
		p.Order, _ = ParseOrder(flag)
		if got, err := p.Parse("01/02/03"); err != nil || !strings.HasPrefix(utc(got.Milli), want) {
			t.Errorf("%s: %s, %v; want %s", flag, utc(got.Milli), err, want)
		}
	}
	p.Order = MonthFirst
	if _, err := p.Parse("13/10/2006"); err == nil || !strings.Contains(err.Error(), "--date-order dmy") {
		t.Errorf("against the order: %v", err)
	}
}

func TestDateAndClockApart(t *testing.T) {
	for _, date := range []string{"2026-03-14", "14/3/2026 00:15", "46095", "46095.0104"} {
		for _, clock := range []string{"8", "08:00", "800", "0800", "8 am", "1899-12-30T08:00:00"} {
			if got, err := NewParser(time.UTC).ParseAt(date, clock); err != nil || utc(got.Milli) != "2026-03-14T08:00:00Z" {
				t.Errorf("%q at %q: %s, %v", date, clock, utc(got.Milli), err)
			}
		}
	}
}

func TestDaylightSaving(t *testing.T) {
	p := melbourne(t)
	if got, _ := p.Parse("2026-10-04 02:30"); got.Kind != Skipped {
		t.Errorf("as the clocks go forward: kind %d", got.Kind)
	}
	got, _ := p.Parse("2026-04-05 02:30")
	if got.Kind != Repeated || utc(got.Milli) != "2026-04-04T15:30:00Z" || utc(got.Later) != "2026-04-04T16:30:00Z" {
		t.Errorf("as they go back: kind %d, %s and %s", got.Kind, utc(got.Milli), utc(got.Later))
	}
	if named, _ := p.Parse("2026-04-05 02:30 AEST"); named != (Time{Milli: got.Later}) {
		t.Errorf("named as winter time: %+v", named)
	}
}

// Whatever is accepted must mean the same once it is written in full.
func FuzzParse(f *testing.F) {
	for _, text := range append(localSpellings, absoluteSpellings...) {
		f.Add(text)
	}
	p := melbourne(f)
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = p.ParseAt(text, text)
		got, err := p.Parse(text)
		if year := time.UnixMilli(got.Milli).UTC().Year(); err != nil || year < 0 || year > 9999 {
			return
		}
		if again, err := p.Parse(utc(got.Milli)); err != nil || again.Milli != got.Milli {
			t.Errorf("%q is %s, which reads back as %s, %v", text, utc(got.Milli), utc(again.Milli), err)
		}
	})
}
func TestParse(t *testing.T) {
	zone, err := time.LoadLocation("Australia/Melbourne")
	if err != nil {
		t.Fatal(err)
	}
	p := NewParser(zone)
	for _, c := range []struct {
		text, want string
		kind       Kind
	}{
		{"2026-03-02T08:00:00+11:00", "2026-03-01T21:00:00Z", Absolute},
		{"2026-03-02 08:00:00.25+0100", "2026-03-02T07:00:00.25Z", Absolute},
		{"2026-03-02 08:00:00-03", "2026-03-02T11:00:00Z", Absolute},
		{"2026-03-02t08:00z", "2026-03-02T08:00:00Z", Absolute},
		{"1772438400", "2026-03-02T08:00:00Z", Absolute},
		{"1772438400.5", "2026-03-02T08:00:00.5Z", Absolute},
		{"1772438400007", "2026-03-02T08:00:00.007Z", Absolute},
		{"2026-03-02 08:00", "2026-03-01T21:00:00Z", Local},
		{"2026-07-02", "2026-07-01T14:00:00Z", Local},
		{"2026-04-05 01:59:59", "2026-04-04T14:59:59Z", Local},
		{"2026-04-05 02:00", "2026-04-04T15:00:00Z", Repeated},
		{"2026-04-05 03:00", "2026-04-04T17:00:00Z", Local},
		{"2026-10-04 02:30", "1970-01-01T00:00:00Z", Skipped},
		{"2026-10-04 03:00", "2026-10-03T16:00:00Z", Local},
	} {
		got, err := p.Parse(c.text)
		if at := time.UnixMilli(got.Milli).UTC().Format(time.RFC3339Nano); at != c.want || got.Kind != c.kind || err != nil {
			t.Errorf("%s: got %s of kind %d, %v; want %s of kind %d", c.text, at, got.Kind, err, c.want, c.kind)
		}
	}
	for _, text := range []string{
		"", "0", "300", "46083.33",
		"02/03/2026 08:00", "2026-02-30 08:00", "2026-03-02 08:00:00 EST", "08:00", "-1772438400",
	} {
		if got, err := p.Parse(text); err == nil {
			t.Errorf("%q was read as %v", text, time.UnixMilli(got.Milli).UTC())
		}
	}
}
