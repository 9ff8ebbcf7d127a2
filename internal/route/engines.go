package route

import (
	"fmt"
	"sync"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/internal/route/granular"
	"github.com/tailback/tailback/internal/route/macro"
	"github.com/tailback/tailback/road"
)

// Method is a way to find routes.
type Method string

// The methods.
const (
	Exact    Method = "exact"
	Granular Method = "granular"
	Macro    Method = "macro"
)

// Approximate reports whether the method may return a route that is not the quickest.
func (m Method) Approximate() bool { return m == Macro }

// ParseMethod returns the method with this name.
func ParseMethod(name string) (Method, error) {
	if m := Method(name); m == Exact || m == Granular || m == Macro {
		return m, nil
	}
	return "", unknownMethod(name)
}

func unknownMethod(name string) error {
	return fmt.Errorf("%q is not one of %s, %s and %s", name, Exact, Granular, Macro)
}

// engine goes from node to node under one set of costs. Its two methods agree, and
// give closed where they find no way.
type engine interface {
	Path(from, to road.Node) (uint32, []road.Segment)
	Table(from, to []road.Node) [][]uint32
}

// engines holds what each method has prepared so far.
type engines struct {
	exact    *exactEngine // the latest, from which the next is updated
	granular *granular.Index
	macro    *macro.Index
}

// with returns the engine of a method for these costs, and prepares the method on
// its first use.
func (e *engines) with(m Method, model *costModel, costs []uint32) (engine, error) {
	switch m {
	case Exact:
		if e.exact == nil {
			e.exact = newExactEngine(model.net, costs)
		} else {
			e.exact = &exactEngine{e.exact.metric.Update(costs), e.exact.searchers}
		}
		return e.exact, nil
	case Granular:
		if e.granular == nil {
			e.granular = granular.Prepare(model.net, model.costs(Conditions{}))
		}
		return granularEngine{e.granular.With(costs)}, nil
	case Macro:
		if e.macro == nil {
			e.macro = macro.Prepare(model.net, macro.Options{})
		}
		return e.macro.With(costs), nil
	}
	return nil, unknownMethod(string(m))
}

type exactEngine struct {
	metric    *cch.Metric
	searchers *sync.Pool
}

func newExactEngine(net *road.Network, costs []uint32) *exactEngine {
	topology := cch.Prepare(net, cells.Dissect(cells.NewGraph(net)))
	return &exactEngine{topology.Customize(costs), &sync.Pool{New: func() any { return topology.NewSearcher() }}}
}

func (e *exactEngine) Path(from, to road.Node) (uint32, []road.Segment) {
	s := e.searchers.Get().(*cch.Searcher)
	defer e.searchers.Put(s)
	return s.Path(e.metric, from, to)
}

func (e *exactEngine) Table(from, to []road.Node) [][]uint32 {
	s := e.searchers.Get().(*cch.Searcher)
	defer e.searchers.Put(s)
	return s.Table(e.metric, from, to)
}

// granularEngine fills a table pair by pair, as the method has no searches to share.
type granularEngine struct{ *granular.Engine }

func (e granularEngine) Table(from, to []road.Node) [][]uint32 {
	table := make([][]uint32, len(from))
	for i := range from {
		table[i] = make([]uint32, len(to))
		for j := range to {
			table[i][j], _ = e.Path(from[i], to[j])
		}
	}
	return table
}
