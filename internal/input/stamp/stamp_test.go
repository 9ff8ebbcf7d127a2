package stamp

import (
	"testing"
	"time"
	_ "time/tzdata"
)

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
		"", "0", "300", "46083.33", "20260302", "2026030208", "202603020815", "20260302081500",
		"02/03/2026 08:00", "2026-02-30 08:00", "2026-03-02 08:00:00 EST", "08:00", "-1772438400",
	} {
		if got, err := p.Parse(text); err == nil {
			t.Errorf("%q was read as %v", text, time.UnixMilli(got.Milli).UTC())
		}
	}
}
