package logical

import (
	"math"
	"slices"
)

// bridge lets a part reach blocks that would suit it but do not touch it, such as
// a queue two streets from a jam. Single moves never get there, because the
// blocks between lose by the move. It is Dijkstra's search outward from the part,
// with each block's loss as its toll.
func (s *solver) bridge(pl *plan, part int32) {
	m := &s.mover
	m.toll, m.via, m.frontier = m.toll[:0], m.via[:0], m.frontier[:0]
	gains := make([]float64, len(pl.part))
	prize := 0.0
	for v, own := range pl.part {
		m.toll, m.via = append(m.toll, math.Inf(1)), append(m.via, none)
		if own == part {
			m.toll[v] = 0
			m.frontier.Push(0, int32(v))
		} else if own != none {
			var inside int32
			next, pairs := s.g.borders(int32(v))
			for i, u := range next {
				if pl.part[u] == own {
					inside += pairs[i]
				}
			}
			gains[v] = s.gain(pl, int32(v), part, -inside)
			prize = max(prize, gains[v])
		}
	}
	var path []int32
	for len(m.frontier) > 0 {
		top := m.frontier.Pop()
		v, toll := top.ID, top.Key
		if toll > m.toll[v] {
			continue
		}
		if toll > 0 && gains[v] > toll && pl.part[v] != part {
			path = path[:0]
			for u := v; pl.part[u] != part; u = m.via[u] {
				path = append(path, u)
			}
			sound := true
			for _, u := range slices.Backward(path) {
				sound = sound && (pl.part[u] == part || s.carry(pl, u, part))
			}
			s.conclude(pl, sound)
			if pl.part[v] == part {
				toll = 0
			}
		}
		for _, u := range s.g.adjacent(v) {
			if t := toll + max(0, -gains[u]); t < m.toll[u] && t < prize && m.via[u] == none {
				m.toll[u], m.via[u] = t, v
				m.frontier.Push(t, u)
			}
		}
	}
}
