package zoning

import (
	"net/url"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
)

// Node 10 lies between 9 and 11, and only one of them can join it.
func TestRPBreaksTiesByID(t *testing.T) {
	for _, method := range []string{"rp1", "rp2"} {
		o, _, err := Parse(url.Values{"method": {method}, "max-size": {"2"}})
		if err != nil {
			t.Fatal(err)
		}
		for roads, want := range map[string][]int32{"9=10 10=11": {0, 0, 1}, "11=10 10=9": {0, 1, 1}} {
			z, err := Cut(roadtest.Parse(roads), o)
			if err != nil {
				t.Fatal(err)
			}
			if got := z.hierarchy[0]; !slices.Equal(got, want) {
				t.Errorf("%s of %s: got %v, want %v", method, roads, got, want)
			}
		}
	}
}
