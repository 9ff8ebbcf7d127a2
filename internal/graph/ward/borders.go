package ward

import "github.com/tailback/tailback/road"

// FindBorders finds the borders afresh, given the group of every segment. A whole component
// may be left out, with negative groups.
func (g *Graph) FindBorders(roads *road.Graph, group []int32) { new(Moves).findAll(g, roads, group) }

// Moves holds moves of segments between groups until the borders are needed. The zero value
// is ready, and it keeps its memory from one use to the next.
type Moves struct {
	moves   []move
	forgot  bool
	counter BorderCounter
	last    []int32 // by group: its last segment plus 1, or 0
	earlier []int32 // by segment: likewise, the one before it in its group
}

type move struct {
	segment  road.Segment
	from, to int32
}

// Move puts a segment in another group. It leaves the tallies to the caller.
func (m *Moves) Move(group []int32, s road.Segment, to int32) {
	m.moves, group[s] = append(m.moves, move{s, group[s], to}), to
}

// moveCost is about how many segments' borders can be found in the time that one move is applied.
const moveCost = 10

// Apply brings the borders of g up to date with the moves.
func (m *Moves) Apply(g *Graph, roads *road.Graph, group []int32) {
	if m.forgot || len(m.moves)*moveCost > len(group) {
		m.findAll(g, roads, group)
	} else {
		for i := len(m.moves) - 1; i >= 0; i-- {
			group[m.moves[i].segment] = m.moves[i].from
		}
		for _, next := range m.moves {
			g.move(roads, group, next.segment, next.to)
		}
	}
	m.moves, m.forgot = m.moves[:0], false
}

// Forget drops the moves, so that the next Apply finds all borders afresh.
func (m *Moves) Forget() { m.moves, m.forgot = m.moves[:0], true }

func (m *Moves) findAll(g *Graph, roads *road.Graph, group []int32) {
	m.last, m.earlier = append(m.last[:0], make([]int32, len(g.Borders))...), append(m.earlier[:0], make([]int32, len(group))...)
	for s, a := range group {
		if a >= 0 {
			m.earlier[s], m.last[a] = m.last[a], int32(s)+1
		}
	}
	m.counter.Begin(g)
	for a, s := range m.last {
		for ; s > 0; s = m.earlier[s-1] {
			for _, u := range roads.Adjacent(road.Segment(s - 1)) {
				m.counter.Add(group[u], 1)
			}
		}
		m.counter.End(g, int32(a))
	}
}

// BorderCounter finds all the borders of a graph, one group after another in rising order.
type BorderCounter struct {
	pairs      []int32 // by group
	neighbours []int32 // the first count are those with pairs
	count      int
}

// Begin removes the borders that g has.
func (c *BorderCounter) Begin(g *Graph) {
	for a := range g.Borders {
		g.Borders[a] = g.Borders[a][:0]
	}
	if len(c.pairs) <= len(g.Borders) {
		c.pairs, c.neighbours = make([]int32, 2*len(g.Borders)+1), make([]int32, 2*len(g.Borders)+1)
	}
}

// Add counts adjacent pairs, at least one, between the next group and another or itself.
func (c *BorderCounter) Add(other, pairs int32) {
	c.neighbours[c.count] = other
	c.count += int(uint32(c.pairs[other]-1) >> 31) // by 1 if it had none; a jump here would often be mispredicted
	c.pairs[other] += pairs
}

// End stores what was counted as the borders of the others with group a.
func (c *BorderCounter) End(g *Graph, a int32) {
	for _, b := range c.neighbours[:c.count] { // a rises, so b's borders come out in order
		if b != a {
			g.Borders[b] = append(g.Borders[b], Border{To: a, Pairs: c.pairs[b]})
		}
		c.pairs[b] = 0
	}
	c.count = 0
}

// move puts a segment in another group, in group and in the borders.
func (g *Graph) move(roads *road.Graph, group []int32, s road.Segment, to int32) {
	from := group[s]
	group[s] = to
	var between int32 // the change in the border of from and to, which most neighbours are on
	for _, u := range roads.Adjacent(s) {
		switch other := group[u]; other {
		case from:
			between++
		case to:
			between--
		default:
			g.Connect(from, other, -1)
			g.Connect(to, other, 1)
		}
	}
	g.Connect(from, to, between)
}
