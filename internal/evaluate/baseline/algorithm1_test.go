package baseline

import (
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/physical"
	"github.com/tailback/tailback/road"
)

func TestAlgorithm1MovesByTheVoteAlone(t *testing.T) {
	// Segments 0 to 3 are a ring, and 4 and 5 a tail on no cycle.
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>a b>e e>f"))
	first := road.Levels{900, 100, 100, 100, 900, 900}
	for name, c := range map[string]struct {
		stability float64
		next      road.Levels
		moves     bool
	}{
		"the ring takes its segment back": {0.7, road.Levels{100, 100, 100, 100, 900, 900}, true},
		"a stable segment stays":          {0.4, road.Levels{100, 100, 100, 100, 900, 900}, false},
		"an unbounded cycle has no vote":  {1, road.Levels{400, 100, 100, 100, 900, 900}, false},
	} {
		o := physical.Options{Blocks: 2, CycleLength: 4, Stability: c.stability}
		p := NewAlgorithm1(g, o)
		want := slices.Clone(p.Step(first))
		if !slices.Equal(want, physical.New(g, o).Step(first)) || want[0] == want[1] {
			t.Fatalf("%s: the first blocks are %v", name, want)
		}
		if c.moves {
			want[0] = want[1]
		}
		if got := p.Step(c.next); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}
