package query

import (
	"fmt"
	"io"
)

// writeDOT draws an evolution graph with a column for each tick. It writes
// only numbers and times, so nothing needs escaping.
func (a *Answer) writeDOT(w io.Writer) error {
	if a.graph == nil {
		return mistake("format", "dot is only for evolution")
	}
	b := []byte("digraph evolution {\n\trankdir=LR\n\tnode [shape=box, style=filled, fillcolor=white]\n")
	for i, tick := range a.graph.Ticks {
		b = fmt.Appendf(b, "\tsubgraph tick_%d {\n\t\trank=same\n\t\tt%d [label=%q, shape=plaintext]\n", i, i, cellText(tick.Time))
		for _, n := range tick.Nodes {
			level, fill := "level "+n.Level.String(), ""
			if !n.Level.Known() {
				level, fill = "level unknown", ", fillcolor=lightgrey"
			} else if n.Congested {
				fill = ", fillcolor=orange"
			}
			b = fmt.Appendf(b, "\t\tt%d_%d [label=\"%d\\n%s\\n%s\"%s]\n", i, n.ID, n.ID, level, counted(n.Size, "segment"), fill)
		}
		b = append(b, "\t}\n"...)
		for _, l := range tick.Spatial {
			b = fmt.Appendf(b, "\tt%d_%d -> t%d_%d [dir=none, style=dashed, color=grey, constraint=false]\n", i, l.A, i, l.B)
		}
		if i == len(a.graph.Ticks)-1 {
			break
		}
		b = fmt.Appendf(b, "\tt%d -> t%d [style=invis]\n", i, i+1)
		for _, l := range tick.Temporal {
			b = fmt.Appendf(b, "\tt%d_%d -> t%d_%d [label=%d]\n", i, l.From, i+1, l.To, l.Shared)
		}
	}
	_, err := w.Write(append(b, "}\n"...))
	return err
}
