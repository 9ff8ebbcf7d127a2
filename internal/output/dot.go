package output

import (
	"fmt"
	"io"
)

// Column is one column of a graph that is drawn from left to right.
type Column struct {
	Label      string
	Nodes      []Node
	Neighbours [][2]uint32 // pairs of its own nodes, drawn as dashed lines
	Arrows     []Arrow     // to the next column; those of the last are not drawn
}

// Node is a box in a Column. Its ID need only be unique in that column.
type Node struct {
	ID    uint32
	Label string
	Fill  string // a Graphviz colour; white if empty
}

// Arrow leads from a node to one in the next column, and is labelled with its weight.
type Arrow struct {
	From, To uint32
	Weight   int
}

// WriteDOT writes a graph for Graphviz. Its name must be a single word.
func WriteDOT(w io.Writer, name string, columns []Column) error {
	b := fmt.Appendf(nil, "digraph %s {\n\trankdir=LR\n\tnode [shape=box, style=filled, fillcolor=white]\n", name)
	for i, c := range columns {
		b = fmt.Appendf(b, "\tsubgraph tick_%d {\n\t\trank=same\n\t\tt%d [label=%q, shape=plaintext]\n", i, i, c.Label)
		for _, n := range c.Nodes {
			b = fmt.Appendf(b, "\t\tt%d_%d [label=%q", i, n.ID, n.Label)
			if n.Fill != "" {
				b = append(b, ", fillcolor="+n.Fill...)
			}
			b = append(b, "]\n"...)
		}
		b = append(b, "\t}\n"...)
		for _, pair := range c.Neighbours {
			b = fmt.Appendf(b, "\tt%d_%d -> t%d_%d [dir=none, style=dashed, color=grey, constraint=false]\n", i, pair[0], i, pair[1])
		}
		if i == len(columns)-1 {
			break
		}
		b = fmt.Appendf(b, "\tt%d -> t%d [style=invis]\n", i, i+1)
		for _, a := range c.Arrows {
			b = fmt.Appendf(b, "\tt%d_%d -> t%d_%d [label=%d]\n", i, a.From, i+1, a.To, a.Weight)
		}
	}
	_, err := w.Write(append(b, "}\n"...))
	return err
}
