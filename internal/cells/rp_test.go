package cells

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

var rpMethods = []struct {
	name    string
	fast    func(*road.Network, int, float64) (Hierarchy, error)
	printed func(*road.Network, int, float64) []int32
	figure7 string // the report's sub-networks
}{
	{"RP1", RP1, printedRP1, "[[1 2 3 4 5 6 7 8] [9 10 11] [12 14 16 17 18 19 20 21] [13 15 22 23 24]]"},
	{"RP2", RP2, printedRP2, "[[1 2 3 4 5 6 7 8] [9 10 11 12 13 14 15] [16 17 18 19 20 21] [22 23 24]]"},
}

// Figure 7 of the report; the loops put the nodes in order.
func TestRPExample(t *testing.T) {
	var loops strings.Builder
	for v := 1; v <= 24; v++ {
		fmt.Fprintf(&loops, "%d>%d ", v, v)
	}
	net := roadtest.Parse(loops.String() + "1>2 1>3 1>4 2>5 2>6 3>6 3>7 4>7 5>8 6>8 7>8 8>9 8>11 9>10 11>10 10>12 " +
		"12>13 12>14 13>15 14>15 14>16 15>22 15>23 22>24 23>24 16>17 16>18 17>19 18>19 18>20 19>21 20>21")
	for _, m := range rpMethods {
		h, err := m.fast(net, 8, 0.1)
		if err != nil {
			t.Fatal(err)
		}
		members := make([][]int, h.Cells(0))
		for v, cell := range h[0] {
			members[cell] = append(members[cell], v+1)
		}
		if got := fmt.Sprint(members); got != m.figure7 {
			t.Errorf("%s gives %s, want %s", m.name, got, m.figure7)
		}
		if got := m.printed(net, 8, 0.1); !slices.Equal(got, h[0]) {
			t.Errorf("%s as printed gives %v, want %v", m.name, got, h[0])
		}
	}
}

// rpNetwork returns an awkward network or a shuffled grid with gaps, which is full
// of ties. Some have passages.
func rpNetwork(rng *rand.Rand) *road.Network {
	net := roadtest.Network(rng, 1+rng.IntN(40))
	if rng.IntN(3) == 0 {
		grid, roads := roadtest.Grid(3+rng.IntN(4)), []string{"island>island"}
		for _, s := range rng.Perm(len(grid.From))[rng.IntN(len(grid.From)/2):] {
			roads = append(roads, fmt.Sprintf("%d>%d", grid.From[s], grid.To[s]))
		}
		net = roadtest.Parse(strings.Join(roads, " "))
	}
	for n := len(net.From); n > 0 && rng.IntN(2) == 0; {
		net.Passages = append(net.Passages, [2]road.Segment{road.Segment(rng.IntN(n)), road.Segment(rng.IntN(n))})
	}
	return net
}

func TestRPAgreesWithThePrintedAlgorithms(t *testing.T) {
	for seed, rng := range roadtest.Seeds(300) {
		net := rpNetwork(rng)
		w := []int{1 + rng.IntN(6), 4 + rng.IntN(20), math.MaxInt}[rng.IntN(3)]
		q := []float64{0, 0, 0.1, 1.0 / 3, 0.5, 1, 2}[rng.IntN(7)]
		for _, m := range rpMethods {
			h, err := m.fast(net, w, q)
			if err != nil {
				t.Fatal(err)
			}
			if want := m.printed(net, w, q); !slices.Equal(h[0], want) {
				t.Fatalf("seed %d: %s with W %d and Q %v gives\n%v, want\n%v", seed, m.name, w, q, h[0], want)
			}
			checkHierarchy(t, NewGraph(net), h, []int{w})
		}
	}
}

func TestRPCellsAreSound(t *testing.T) {
	for _, net := range []*road.Network{roadtest.Parse(""), fixtures.NewCity(10_000, 1).Network} {
		for _, m := range rpMethods {
			for _, w := range []int{1, 16, 500} {
				h, err := m.fast(net, w, 0.1)
				if err != nil {
					t.Fatal(err)
				}
				checkHierarchy(t, NewGraph(net), h, []int{w})
			}
		}
	}
}

func TestRPImpossibleLimits(t *testing.T) {
	for _, m := range rpMethods {
		for _, l := range []rpLimits{{0, 0.1}, {-1, 0.1}, {8, -0.1}, {8, math.NaN()}, {8, math.Inf(1)}} {
			if _, err := m.fast(roadtest.Grid(2), l.maxSize, l.minDensity); err == nil {
				t.Errorf("%s accepted %+v", m.name, l)
			}
		}
	}
}

// The cities have about 100,000 and 1,000,000 nodes.
func BenchmarkRP(b *testing.B) {
	for _, segments := range []int{315_000, 3_150_000} {
		b.Run(fmt.Sprintf("segments=%d", segments), func(b *testing.B) {
			net := fixtures.NewCity(segments, 1).Network
			for _, m := range rpMethods {
				for _, w := range []int{128, 4096} {
					b.Run(fmt.Sprintf("%s/size=%d", m.name, w), func(b *testing.B) {
						b.ReportAllocs()
						for b.Loop() {
							if _, err := m.fast(net, w, 0); err != nil {
								b.Fatal(err)
							}
						}
					})
				}
			}
		})
	}
}
