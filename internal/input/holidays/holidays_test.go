package holidays

import (
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"2026-12-25\n\n# next year\n2027-01-01 New Year's Day\n2026-12-25": "2026-12-25 2027-01-01",
		"name;date\n;\nLabour Day;\"2026-05-01\"\n1 January;2026-01-01":    "2026-01-01 2026-05-01",

		"2026-12-25\n26/12/2026":   `f:2: "26/12/2026" has no date such as 2026-12-25; give one on each line`,
		"25 December 2026":         `f:1: "25 December 2026" has no date such as 2026-12-25; give one on each line`,
		"2026-12-25\nBoxing Day":   `f:2: "Boxing Day" has no date such as 2026-12-25; give one on each line`,
		"2026-12-24 to 2026-12-26": `f:1: "2026-12-24 to 2026-12-26" has several dates; give each day on a line of its own`,
		"2026-02-30":               "f:1: the calendar has no day 2026-02-30",
		"date\n":                   "f: it has no date; give one such as 2026-12-25 on each line",
	} {
		dates, err := parse("f", strings.NewReader(text))
		got := strings.Join(dates, " ")
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}
