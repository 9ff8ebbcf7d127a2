package islands

import (
	"slices"
	"testing"

	"github.com/tailback/tailback/road"
)

func TestMainland(t *testing.T) {
	of := func(measured int32, parts int, wasMainland bool) Component {
		return Component{road.Tally{Size: 1000, Known: measured}, parts, wasMainland}
	}
	for _, c := range []struct {
		rule       string
		components []Component
		want       []bool
	}{
		{"over a quarter is enough for one of two", []Component{of(26, 9, false), of(74, 9, false)}, []bool{true, true}},
		{"under a quarter is not", []Component{of(24, 9, false), of(76, 9, false)}, []bool{false, true}},
		{"over an eighth keeps a partition", []Component{of(13, 9, true), of(87, 9, true)}, []bool{true, true}},
		{"under an eighth loses it", []Component{of(11, 9, true), of(89, 9, true)}, []bool{false, true}},
		{"a small one makes up k", []Component{of(1, 9, false), of(99, 1, false)}, []bool{true, true}},
		{"only the k largest", []Component{of(34, 9, false), of(32, 9, false), of(33, 9, false)}, []bool{true, false, true}},
	} {
		if got := Mainland(c.components, 2); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.rule, got, c.want)
		}
	}
}
