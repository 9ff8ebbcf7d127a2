package search

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/tailback/tailback/road"
)

// activeLandmarks is how many landmarks guide one query. More would tighten the
// bound by less than they cost to read, but no benchmark compares other values.
const activeLandmarks = 8

// ALT is A* guided by landmarks and the triangle inequality.
type ALT struct {
	tree
	landmarks int
	costs     []landmarkCosts // for each node, for each landmark
	ranking   []int           // the landmarks, best first for the last query
}

// landmarkCosts are the free-flow costs from a node to a landmark, and back.
type landmarkCosts struct{ to, from int32 }

// bound is the least that the way from l's node to m's can cost, by their landmark.
func (l landmarkCosts) bound(m landmarkCosts) int32 { return max(l.to-m.to, m.from-l.from) }

// NewALT returns a searcher that is exact for any costs no lower than free. It
// places the landmarks by Goldberg and Werneck's "avoid" rule, the same every time.
func NewALT(g *Graph, free []uint32, landmarks int) *ALT {
	n := g.net.NumNodes()
	landmarks = min(landmarks, n)
	a := &ALT{tree: newTree(g), landmarks: landmarks, costs: make([]landmarkCosts, n*landmarks)}
	if landmarks == 0 {
		return a
	}
	rng := rand.New(rand.NewPCG(1, 1)) //nolint:gosec // The choice must be repeatable.
	roots, isLandmark := a.largestReachable(free, rng), make([]bool, n)
	for i := range landmarks {
		landmark := a.avoid(free, roots[rng.IntN(len(roots))], isLandmark)
		isLandmark[landmark], a.ranking = true, append(a.ranking, i)
		a.grow(&g.in, free, landmark, nowhere, nil)
		for v, l := range a.labels {
			a.costs[v*landmarks+i].to = int32(l.cost)
		}
		a.grow(&g.out, free, landmark, nowhere, nil)
		for v, l := range a.labels {
			a.costs[v*landmarks+i].from = int32(l.cost)
		}
	}
	return a
}

// Path is as for Dijkstra.
func (a *ALT) Path(costs []uint32, from, to road.Node) (uint32, []road.Segment) {
	source, target := a.costsOf(from), a.costsOf(to)
	slices.SortFunc(a.ranking, func(i, j int) int {
		return cmp.Or(cmp.Compare(source[j].bound(target[j]), source[i].bound(target[i])), i-j)
	})
	active := a.ranking[:min(activeLandmarks, a.landmarks)]
	a.grow(&a.g.out, costs, from, to, func(v road.Node) uint32 { return bound(a.costsOf(v), target, active) })
	return a.path(from, to)
}

func (a *ALT) costsOf(v road.Node) []landmarkCosts { return a.costs[int(v)*a.landmarks:][:a.landmarks] }

func bound(from, to []landmarkCosts, landmarks []int) uint32 {
	var most int32
	for _, i := range landmarks {
		most = max(most, from[i].bound(to[i]))
	}
	return uint32(most)
}

// largestReachable returns the most nodes that any of a few random ones can reach, so that
// no landmark is spent on an island.
func (a *ALT) largestReachable(free []uint32, rng *rand.Rand) (nodes []road.Node) {
	for range 8 {
		a.grow(&a.g.out, free, road.Node(rng.IntN(len(a.labels))), nowhere, nil)
		if len(a.reached) > len(nodes) {
			nodes = slices.Clone(a.reached)
		}
	}
	return nodes
}

// avoid grows the tree from a root, finds the branch without a landmark whose costs
// the landmarks so far bound worst, and returns the leaf that is reached by
// always taking the child with the most slack.
func (a *ALT) avoid(free []uint32, root road.Node, isLandmark []bool) road.Node {
	a.grow(&a.g.out, free, root, nowhere, nil)
	parent := func(v road.Node) road.Node { return a.g.net.From[a.labels[v].via] }
	order := []road.Node{root} // parents before children
	for i := 0; i < len(order); i++ {
		for _, arc := range a.g.Out(order[i]) {
			if l := a.labels[arc.Node]; arc.Node != root && l.cost < Infinity && l.via == arc.Segment {
				order = append(order, arc.Node)
			}
		}
	}
	slack, covered := make([]uint64, len(isLandmark)), slices.Clone(isLandmark)
	heaviest, best := slices.Repeat([]road.Node{nowhere}, len(isLandmark)), root
	var most uint64
	for _, v := range slices.Backward(order[1:]) {
		p := parent(v)
		if covered[v] {
			covered[p] = true
			continue
		}
		slack[v] += uint64(a.labels[v].cost - bound(a.costsOf(root), a.costsOf(v), a.ranking))
		slack[p] += slack[v]
		if heaviest[p] == nowhere || slack[v] > slack[heaviest[p]] {
			heaviest[p] = v
		}
		if slack[v] > most {
			best, most = v, slack[v]
		}
	}
	for heaviest[best] != nowhere {
		best = heaviest[best]
	}
	return best
}
