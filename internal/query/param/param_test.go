package param

import (
	"errors"
	"fmt"
	"net/url"
	"testing"
)

func TestParse(t *testing.T) {
	for query, want := range map[string]string{
		"":             "0 red",
		"n=9&c=blue":   "9 blue",
		"n=0":          `n: "0" is not a whole number of at least 1`,
		"n=10":         "n: can be at most 9",
		"c=pink":       `c: "pink" is neither red nor blue`,
		"c=red&c=blue": "c: is given more than once",
		"x=1":          "x: is not a parameter; use n, c",
		"n=1&c=blue":   "n: 1 does not go with blue",
	} {
		var n int
		var colour string
		count := Count(&n, "n", 9, "")
		count.Check = func() error {
			if n == 1 && colour == "blue" {
				return Errorf("n", "1 does not go with blue")
			}
			return nil
		}
		values, err := url.ParseQuery(query)
		if err != nil {
			t.Fatal(err)
		}
		err = List{count, Choice(&colour, "c", "", "red", "blue")}.Parse(values)
		got := fmt.Sprint(n, " ", colour)
		if wrong, ok := errors.AsType[*Error](err); ok {
			got = wrong.Error()
		}
		if got != want {
			t.Errorf("%q: got %s, want %s", query, got, want)
		}
	}
}
