package output

import (
	"encoding/csv"
	"strings"
	"testing"
)

func TestCSVFields(t *testing.T) {
	want := map[string]string{}
	for _, plain := range []string{"0970", "-12#3", "-E4_0", "+61", "a=b", `say "a", b`, "two\nlines", "x;=1", "'q"} {
		want[plain] = plain
	}
	for _, formula := range []string{"=1+1", "@SUM(A1)", "-2+3", "+SUM(A1,B1)", "-a|b!c", "\t=1", " =1"} {
		want[formula] = "'" + formula
	}
	for text, want := range want {
		got, err := csv.NewReader(strings.NewReader(string(AppendCSVField(nil, text)))).Read()
		if err != nil || len(got) != 1 || got[0] != want {
			t.Errorf("%q reads back as %q, %v; want %q", text, got, err, want)
		}
	}
}
