package baseline

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

var spectralMethods = map[string]func(*road.Graph, road.Levels, int) []int32{"alpha-cut": AlphaCut, "ji": Ji}

// awkwardLevels are by turns mixed, uniform, all unknown and mostly unknown.
func awkwardLevels(seed int, rng *rand.Rand, n int) road.Levels {
	base := []road.Level{500, 500, road.Unknown, road.Unknown}[seed%4]
	return roadtest.Levels(rng, slices.Repeat(road.Levels{base}, n), []float64{1, 0, 0, 0.1}[seed%4])
}

// quarters plants four regions of unequal size in a grid, with noise on their levels.
func quarters(side int, noise float64) (g *road.Graph, levels road.Levels, region []int) {
	net, rng := roadtest.Grid(side), rand.New(rand.NewPCG(3, 4))
	for _, node := range net.From {
		var x, y int
		if _, err := fmt.Sscanf(net.NodeIDs[node], "%d,%d", &x, &y); err != nil {
			panic(err)
		}
		r := min(1, x/(side*2/5)) + 2*min(1, y/(side/2))
		region = append(region, r)
		levels = append(levels, road.LevelOf([]float64{20, 80, 110, 50}[r]+noise*rng.NormFloat64()))
	}
	return road.NewGraph(net), levels, region
}

func TestSpectralMethodsMakeKConnectedParts(t *testing.T) {
	need.Time(t)
	for seed, rng := range roadtest.Seeds(120) {
		g := road.NewGraph(roadtest.Network(rng, 2+rng.IntN(150)))
		levels, k := awkwardLevels(seed, rng, g.Len()), 1+rng.IntN(12)
		alone := make([]road.Block, g.Len())
		for s := range alone {
			alone[s] = road.Block(s + 1)
		}
		tracked, err := logical.NewGraph(g, levels, alone).Partition(min(k, g.Len()))
		if err != nil {
			t.Fatal(err)
		}
		for name, method := range spectralMethods {
			labels := method(g, levels, k)
			pieces := roadtest.Pieces(g, labels)
			for label := range int32(max(len(pieces), min(k, g.Len()))) {
				if pieces[label] != 1 {
					t.Fatalf("seed %d, %s: label %d has %d pieces", seed, name, label, pieces[label])
				}
			}
			for s, label := range labels {
				if island := tracked.Partitions[s] == logical.Island; island != (int(label) >= k) {
					t.Fatalf("seed %d, %s: segment %d has label %d of k = %d; island: %t", seed, name, s, label, k, island)
				}
			}
			if !slices.Equal(labels, method(g, levels, k)) {
				t.Fatalf("seed %d, %s: two runs differ", seed, name)
			}
		}
	}
}

func TestSpectralMethodsFindPlantedRegions(t *testing.T) {
	for _, noise := range []float64{0, 5, 10} {
		g, levels, region := quarters(30, noise)
		for name, method := range spectralMethods {
			var shared [4][4]int
			for s, label := range method(g, levels, 4) {
				shared[region[s]][label]++
			}
			found, labels := 0, map[int]bool{}
			for _, row := range shared {
				most := slices.Max(row[:])
				found, labels[slices.Index(row[:], most)] = found+most, true
			}
			if len(labels) != 4 || found < g.Len()*9/10 || noise == 0 && found != g.Len() {
				t.Errorf("%s, noise %v: segments by region and label: %v", name, noise, shared)
			}
		}
	}
}

// With equal levels, Ward's cost is blind, and only the eigenvectors see the bridge.
func TestEigenvectorsCutAtTheBottleneck(t *testing.T) {
	var roads []string
	town := func(name string, side int) {
		for x := range side {
			for y := range side - 1 {
				roads = append(roads, fmt.Sprintf("%[1]s%[2]d,%[3]d=%[1]s%[2]d,%[4]d %[1]s%[3]d,%[2]d=%[1]s%[4]d,%[2]d", name, x, y, y+1))
			}
		}
	}
	town("a", 7)
	town("b", 6)
	const first, both = 4 * 7 * 6, 4*7*6 + 4*6*5 // segments
	g := road.NewGraph(roadtest.Parse(strings.Join(roads, " ") + " a3,3=b3,3"))
	alone := make([]int32, g.Len())
	for s := range alone {
		alone[s] = int32(s)
	}
	for i, matrix := range []func(int, []affinity) *symmetric{alphaMatrix, normalizedMatrix} {
		part := contract(g, make(road.Levels, g.Len()), alone).divide(matrix, 2, 2)
		if slices.Contains(part[:first], 1) || slices.Contains(part[first:both], 0) {
			t.Errorf("matrix %d: parts %v", i, part)
		}
	}
}

func TestIterationMatchesDenseEigenvectors(t *testing.T) {
	need.Time(t)
	const k = 8
	for seed, rng := range roadtest.Seeds(4) {
		g := road.NewGraph(roadtest.Grid(8)) // with uniform levels, its eigenvalues repeat
		alone := make([]int32, g.Len())
		for s := range alone {
			alone[s] = int32(s)
		}
		s := contract(g, awkwardLevels(seed, rng, g.Len()), alone)
		for _, m := range []*symmetric{alphaMatrix(g.Len(), s.affinities()), normalizedMatrix(g.Len(), s.affinities())} {
			dense := m.dense()
			want, _ := decompose(dense, m.n)
			if want[0] > m.high+1e-9 || want[m.n-1] < m.low-1e-9 {
				t.Errorf("seed %d: eigenvalues %v to %v are outside %v to %v", seed, want[m.n-1], want[0], m.low, m.high)
			}
			got, vectors := m.iterate(k, rng)
			for i := range k {
				var residual mat.VecDense
				residual.MulVec(dense, vectors.RowView(i))
				residual.AddScaledVec(&residual, -want[i], vectors.RowView(i))
				length := floats.Norm(vectors.RawRowView(i), 2)
				if math.Abs(got[i]-want[i]) > 1e-5 || residual.Norm(2) > 2*tolerance*want[0] || math.Abs(length-1) > 1e-9 {
					t.Errorf("seed %d: eigenvalue %d is %v, want %v; residual %v", seed, i, got[i], want[i], residual.Norm(2))
				}
			}
		}
	}
}

func TestClassBoundsFallInTheGaps(t *testing.T) {
	got := classBounds(road.Levels{900, 10, road.Unknown, 12, 500, 11, 505, 890})
	if want := []road.Level{12, 505}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func BenchmarkSpectralMethods(b *testing.B) {
	g, levels, _ := quarters(150, 10)
	for _, name := range []string{"alpha-cut", "ji"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				spectralMethods[name](g, levels, 10)
			}
		})
	}
}
