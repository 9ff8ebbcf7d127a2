// Package zoning cuts a network into cells for both the command line and HTTP. It
// reads the options, runs the chosen method, and writes the result.
package zoning

import (
	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/road"
)

// Zoning is a network cut into cells. It never changes, so it is safe to share.
type Zoning struct {
	Options
	Levels []cells.Summary `json:"levels"`

	net       *road.Network
	hierarchy cells.Hierarchy
	bits      []string    // by node; only from Inertial
	numbers   []road.Node // likewise
}

// Cut cuts a network, with options that Parse gave.
func Cut(net *road.Network, o Options) (*Zoning, error) {
	z := &Zoning{Options: o, net: net}
	var err error
	switch o.Method {
	case Inertial:
		g := cells.NewGraph(net)
		bisection := cells.Bisect(g, o.MaxSize[0])
		z.hierarchy, z.bits = bisection.Levels(o.MaxSize), bisection.Bits()
		z.numbers = z.hierarchy.Renumber(g)
	case RP1, RP2:
		rp := cells.RP1
		if o.Method == RP2 {
			rp = cells.RP2
		}
		z.hierarchy, err = inOrderOfID(net, func(sorted *road.Network) (cells.Hierarchy, error) {
			return rp(sorted, o.MaxSize[0], *o.MinDensity)
		})
	case Louvain:
		z.hierarchy = cells.Louvain(cells.NewGraph(net))
	}
	if err != nil {
		return nil, err
	}
	z.Levels = cells.Summarize(net, z.hierarchy)
	return z, nil
}
