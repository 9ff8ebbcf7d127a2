package cells

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// printed is the report's list of sub-networks. It counts everything afresh from
// the arcs, and shares no code with the fast methods.
type printed struct {
	arcs [][2]road.Node
	list [][]road.Node
}

func newPrinted(net *road.Network) *printed {
	p := new(printed)
	for s, from := range net.From {
		p.arcs = append(p.arcs, [2]road.Node{from, net.To[s]})
	}
	for _, passage := range net.Passages {
		p.arcs = append(p.arcs, [2]road.Node{net.To[passage[0]], net.From[passage[1]]})
	}
	for v := range net.NumNodes() {
		p.list = append(p.list, []road.Node{road.Node(v)})
	}
	return p
}

// outside returns the far end of every arc that enters or leaves a sub-network.
func (p *printed) outside(r []road.Node) (ends []road.Node) {
	for _, arc := range p.arcs {
		switch from, to := slices.Contains(r, arc[0]), slices.Contains(r, arc[1]); {
		case from && !to:
			ends = append(ends, arc[1])
		case to && !from:
			ends = append(ends, arc[0])
		}
	}
	return ends
}

func (p *printed) nodeDensity(r []road.Node) float64 {
	ends := p.outside(r)
	slices.Sort(ends)
	return float64(len(slices.Compact(ends))) / float64(len(r))
}

func (p *printed) arcDensity(r []road.Node) float64 {
	return float64(len(p.outside(r))) / float64(len(r))
}

// holdsAny reports whether the sub-network at position j has one of some nodes.
func (p *printed) holdsAny(j int, nodes []road.Node) bool {
	return slices.ContainsFunc(nodes, func(v road.Node) bool { return slices.Contains(p.list[j], v) })
}

func (p *printed) unite(i, j int) {
	i, j = min(i, j), max(i, j)
	p.list[i] = slices.Concat(p.list[i], p.list[j])
	p.list = slices.Delete(p.list, j, j+1)
}

// positions returns for each node the position of its sub-network.
func (p *printed) positions() []int32 {
	positions := make([]int32, len(slices.Concat(p.list...)))
	for i, r := range p.list {
		for _, v := range r {
			positions[v] = int32(i)
		}
	}
	return positions
}

// printedRP1 is Section 2.4.
func printedRP1(net *road.Network, w int, q float64) []int32 {
	for p := newPrinted(net); ; {
		h1, h2, least := -1, -1, 0.0
		for i, ri := range p.list {
			ends := p.outside(ri)
			for j := i + 1; j < len(p.list); j++ {
				rj := p.list[j]
				if p.holdsAny(j, ends) && len(ri)+len(rj) <= w && p.nodeDensity(ri) > q && p.nodeDensity(rj) > q {
					if d := p.nodeDensity(slices.Concat(ri, rj)); h1 < 0 || d < least {
						h1, h2, least = i, j, d
					}
				}
			}
		}
		if h1 < 0 {
			return p.positions()
		}
		p.unite(h1, h2)
	}
}

// printedRP2 is Section 3.1, read as the report's example needs: a partner may be
// a predecessor, and a sub-network without one is passed over.
func printedRP2(net *road.Network, w int, q float64) []int32 {
	for p := newPrinted(net); ; {
		i1, j1, most := -1, -1, 0.0
		for i, ri := range p.list {
			if d := p.arcDensity(ri); d > most && len(ri) < w && d > q {
				if j := p.densestPartner(i, w); j >= 0 {
					i1, j1, most = i, j, d
				}
			}
		}
		if i1 < 0 {
			return p.positions()
		}
		p.unite(i1, j1)
	}
}

func (p *printed) densestPartner(i, w int) int {
	ends, j1, most := p.outside(p.list[i]), -1, 0.0
	for j, rj := range p.list {
		if p.holdsAny(j, ends) && len(p.list[i])+len(rj) <= w && p.arcDensity(rj) > most {
			j1, most = j, p.arcDensity(rj)
		}
	}
	return j1
}
