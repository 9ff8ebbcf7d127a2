package evaluate

import (
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/analysis/layers"
	"github.com/tailback/tailback/internal/evaluate/baseline"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Names lists the methods that can be compared.
var Names = []string{nameTracker, nameAlgorithm1, nameAlphaCut, "ji", "ward"}

const (
	nameTracker    = "tracker"
	nameAlgorithm1 = "algorithm-1"
	nameAlphaCut   = "alpha-cut" // what FP takes as the truth
)

// Method is a way to divide tick after tick into partitions.
type Method struct {
	name       string
	lastingIDs bool // its partitions have ids that carry over from tick to tick
	step       func(*snapshot) division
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
func Compare(net *road.Network, g *road.Graph, s tracker.Settings, names []string) []Method {
	all := []Method{
		tracking(nameTracker, g, layerOptions(net, g, s)),
		algorithm1(g, layerOptions(net, g, s)),
		fromScratch(nameAlphaCut, g, s.K, baseline.AlphaCut),
		fromScratch("ji", g, s.K, baseline.Ji),
		// Ward counts each island as a cluster; the two before it set islands aside.
		{name: "ward", step: func(now *snapshot) division {
			return division{labels: baseline.Ward(g, now.mainlandLevels, s.K+now.islands)}
		}},
	}
	return slices.DeleteFunc(all, func(m Method) bool { return !slices.Contains(names, m.name) })
}

// Sweep returns the tracker as it is set, and with one thing changed at a time.
func Sweep(net *road.Network, g *road.Graph, s tracker.Settings) []Method {
	base := layerOptions(net, g, s)
	methods := []Method{tracking(nameTracker, g, base)}
	add := func(name string, change func(*layers.Options)) {
		o := base
		change(&o)
		methods = append(methods, tracking(name, g, o))
	}
	for _, stability := range []float64{0.2, 0.4, 0.6, 0.8, 1} {
		if stability != base.Stability {
			add(fmt.Sprint("stability=", stability), func(o *layers.Options) { o.Stability = stability })
		}
	}
	most := base.MostBlocks()
	for _, blocks := range []int{most / 4, most / 2, most * 2, most * 4} {
		if blocks >= s.K && blocks <= g.Len() {
			add(fmt.Sprint("blocks=", blocks), func(o *layers.Options) { o.Blocks, o.MaxBlocks = blocks, 0 })
		}
	}
	for _, length := range []int{3, 4, 6, 8} {
		if length != base.CycleLength {
			add(fmt.Sprint("cycle-length=", length), func(o *layers.Options) { o.CycleLength = length })
		}
	}
	add("no-heap", func(o *layers.Options) { o.Unordered = true })
	add("no-vote", func(o *layers.Options) { o.CycleLength = 0 })
	return methods
}

func layerOptions(net *road.Network, g *road.Graph, s tracker.Settings) layers.Options {
	o := layers.NewOptions(g, s.K, s.Blocks, s.CycleLength, s.Stability)
	if s.Shape == tracker.Compact {
		return o.Compact(net, g, s.MinSize)
	}
	return o
}

// tracking is the tracker's two layers, without the work that no baseline does:
// levels, detectors, jams and the history.
func tracking(name string, g *road.Graph, o layers.Options) Method {
	pair := layers.New(g, o)
	return Method{name: name, lastingIDs: true, step: func(now *snapshot) division {
		blocks, assignment := pair.Step(now.levels)
		return division{blocks: blocks, assignment: assignment}
	}}
}

func algorithm1(g *road.Graph, o layers.Options) Method {
	layer := baseline.NewAlgorithm1(g, o.Options)
	return Method{name: nameAlgorithm1, step: func(now *snapshot) division {
		blocks := layer.Step(now.levels)
		return division{blocks: blocks, labels: layer.Partitions(now.mainlandLevels, o.K)}
	}}
}

// fromScratch is a method with no memory. It is shown no levels on the islands, so that
// all its k partitions lie on the mainland, as the tracker's do.
func fromScratch(name string, g *road.Graph, k int, cluster func(*road.Graph, road.Levels, int) []int32) Method {
	return Method{name: name, step: func(now *snapshot) division {
		return division{labels: cluster(g, now.mainlandLevels, k)}
	}}
}
