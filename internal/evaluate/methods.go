package evaluate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/evaluate/baseline"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/physical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Names lists the methods that can be compared.
var Names = []string{nameTracker, namePrinted, nameAlphaCut, "ji", "ward"}

const (
	nameTracker  = "tracker"
	namePrinted  = "algorithm-1"
	nameAlphaCut = "alpha-cut" // what FP takes as the truth
)

// Method is a way to divide tick after tick into partitions.
type Method struct {
	name    string
	lasting bool // its partitions have ids that carry over from tick to tick
	step    func(*scene) division
}

// division is a method's answer for one tick, by segment.
type division struct {
	blocks     []road.Block // nil if it keeps none
	assignment logical.Assignment
	labels     []int32 // in place of an assignment
}

func (d division) partitions() []int32 {
	if d.labels != nil {
		return d.labels
	}
	labels := make([]int32, len(d.blocks))
	for s, p := range d.assignment.Spread(d.blocks) {
		labels[s] = int32(p)
	}
	return labels
}

// Compare returns the named methods, each once, in the order of Names.
func Compare(g *road.Graph, s tracker.Settings, names []string) []Method {
	all := []Method{
		tracking(nameTracker, g, s.K, blockOptions(g, s)),
		printed(g, s.K, blockOptions(g, s)),
		afresh(nameAlphaCut, g, s.K, baseline.AlphaCut),
		afresh("ji", g, s.K, baseline.Ji),
		// Ward counts each island as a cluster; the two before it set islands aside.
		{name: "ward", step: func(now *scene) division {
			return division{labels: baseline.Ward(g, now.mainlandLevels, s.K+now.islands)}
		}},
	}
	return slices.DeleteFunc(all, func(m Method) bool { return !slices.Contains(names, m.name) })
}

// Sweep returns the tracker as it is set, and with one thing changed at a time.
func Sweep(g *road.Graph, s tracker.Settings) []Method {
	base := blockOptions(g, s)
	methods := []Method{tracking(nameTracker, g, s.K, base)}
	add := func(o physical.Options, name string, values ...any) {
		methods = append(methods, tracking(fmt.Sprintf(name, values...), g, s.K, o))
	}
	for _, stability := range []float64{0.2, 0.4, 0.6, 0.8, 1} {
		if o := base; stability != o.Stability {
			o.Stability = stability
			add(o, "stability=%v", stability)
		}
	}
	for _, blocks := range []int{base.Blocks / 4, base.Blocks / 2, base.Blocks * 2, base.Blocks * 4} {
		if o := base; blocks >= s.K && blocks <= g.Len() {
			o.Blocks = blocks
			add(o, "blocks=%d", blocks)
		}
	}
	for _, length := range []int{3, 4, 6, 8} {
		if o := base; length != o.CycleLength {
			o.CycleLength = length
			add(o, "cycle-length=%d", length)
		}
	}
	unordered, voteless := base, base
	unordered.Unordered, voteless.CycleLength = true, 0
	add(unordered, "no-heap")
	add(voteless, "no-vote")
	return methods
}

func blockOptions(g *road.Graph, s tracker.Settings) physical.Options {
	return physical.Options{
		Blocks:      cmp.Or(s.Blocks, max(physical.DefaultBlocks(g.Len()), 2*s.K)),
		CycleLength: s.CycleLength,
		Stability:   s.Stability,
	}
}

// tracking is the tracker's two layers, without the work that no baseline does:
// levels, detectors, jams and the history.
func tracking(name string, g *road.Graph, k int, o physical.Options) Method {
	partitions := logical.New(g, k)
	o.Region = func(b road.Block) uint32 { return uint32(partitions.Of(b)) }
	layer := physical.New(g, o)
	return Method{name: name, lasting: true, step: func(now *scene) division {
		blocks := layer.Step(now.levels)
		return division{blocks: blocks, assignment: partitions.Step(now.levels, blocks)}
	}}
}

func printed(g *road.Graph, k int, o physical.Options) Method {
	layer := baseline.NewPrinted(g, o)
	return Method{name: namePrinted, step: func(now *scene) division {
		blocks := layer.Step(now.levels)
		return division{blocks: blocks, labels: layer.Partitions(now.mainlandLevels, k)}
	}}
}

// afresh is a method with no memory. It is shown no levels on the islands, so that
// it spends its k partitions where the tracker does.
func afresh(name string, g *road.Graph, k int, cluster func(*road.Graph, road.Levels, int) []int32) Method {
	return Method{name: name, step: func(now *scene) division {
		return division{labels: cluster(g, now.mainlandLevels, k)}
	}}
}
