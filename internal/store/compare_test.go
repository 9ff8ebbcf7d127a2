package store

import (
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
)

func TestHadNetwork(t *testing.T) {
	a, b := roadtest.Link{ID: "a", FreeSpeed: 50}, roadtest.Link{ID: "b", FreeSpeed: 80}
	h, _ := create(t, roadtest.Build([]roadtest.Link{a, b}))
	check(t, h.ChangeNetwork(roadtest.Build([]roadtest.Link{a}), nil))
	for _, c := range []struct {
		links []roadtest.Link
		want  bool
	}{
		{[]roadtest.Link{a, b}, true},
		{[]roadtest.Link{a, {ID: "b"}}, true},
		{[]roadtest.Link{a, {ID: "b", FreeSpeed: 60}}, false},
		{[]roadtest.Link{{ID: "a"}, b}, false},
		{[]roadtest.Link{a}, false},
	} {
		if got := h.HadNetwork(roadtest.Build(c.links)); got != c.want {
			t.Errorf("%+v: got %v", c.links, got)
		}
	}
}
