// Package flood has two kinds of flood fill. Fill labels a connected region of a
// graph. Search finds out whether a region stays connected without one of its
// vertices, and stops as soon as it knows.
package flood

// Search holds the memory for CutOff's questions about one graph.
type Search[V ~int32] struct {
	adjacent func(V) []V
	visits   []visit // by vertex
	round    uint32
	queue    []V
	floods   []flood
	cutOff   []V
}

type visit struct {
	round uint32 // the visit is stale unless this is the Search's round
	flood int32
}

// flood spreads from one neighbour of the vertex. Floods that meet are united.
type flood struct {
	parent  int32
	waiting int32 // vertices of it still in the queue; at 0 it can spread no further
}

// New returns a Search on the graph with these neighbours.
func New[V ~int32](adjacent func(V) []V) *Search[V] { return &Search[V]{adjacent: adjacent} }

// CutOff returns the vertices that would be cut off from the rest of v's region
// if v left it. A region is the vertices of one label. It floods from all of v's
// neighbours at once until at most one flood still spreads, which is taken as the
// rest. ok is false if that takes more than limit vertices. The result is valid
// until the next call.
func (s *Search[V]) CutOff(v V, label []int32, limit int) (cutOff []V, ok bool) {
	s.begin(len(label))
	region := label[v]
	for _, u := range s.adjacent(v) {
		if label[u] == region {
			s.floods = append(s.floods, flood{parent: int32(len(s.floods))})
			s.reach(u, int32(len(s.floods)-1))
		}
	}
	anyFinished := false
	for next, spreading := 0, len(s.floods); spreading > 1; next++ {
		if next == limit {
			return nil, false
		}
		at := s.queue[next]
		f := s.root(s.visits[at].flood)
		for _, u := range s.adjacent(at) {
			if label[u] != region || u == v {
				continue
			}
			if s.visits[u].round != s.round {
				s.reach(u, f)
			} else if other := s.root(s.visits[u].flood); other != f {
				s.floods[other].parent = f
				s.floods[f].waiting += s.floods[other].waiting
				spreading--
			}
		}
		if spreading > 1 {
			s.floods[f].waiting--
			if s.floods[f].waiting == 0 {
				spreading, anyFinished = spreading-1, true
			}
		}
	}
	if anyFinished {
		for _, u := range s.queue {
			if s.floods[s.root(s.visits[u].flood)].waiting == 0 {
				s.cutOff = append(s.cutOff, u)
			}
		}
	}
	return s.cutOff, true
}

func (s *Search[V]) begin(vertices int) {
	s.round++
	if s.round == 0 || len(s.visits) < vertices {
		s.visits, s.round = make([]visit, vertices), 1
	}
	s.queue, s.floods, s.cutOff = s.queue[:0], s.floods[:0], s.cutOff[:0]
}

func (s *Search[V]) reach(u V, f int32) {
	s.visits[u] = visit{s.round, f}
	s.floods[f].waiting++
	s.queue = append(s.queue, u)
}

func (s *Search[V]) root(f int32) int32 {
	for s.floods[f].parent != f {
		f = s.floods[f].parent
	}
	return f
}
