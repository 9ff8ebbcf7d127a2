package evaluate

import (
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// methodRun is a method and its record so far.
type methodRun struct {
	Method
	last       regions
	lastBlocks []road.Block
	space      *gainCounter

	within, total                         float64
	churn, cut, fp, ans, intra, inter     average
	smallest, blockChurn, took, allocated average
}

// runTick runs the method on a tick and, unless it is the first, measures it.
func (m *methodRun) runTick(at time.Time, now *snapshot) error {
	allocated, began := memory().TotalAlloc, time.Now()
	d := m.step(now)
	took := time.Since(began)
	allocated = memory().TotalAlloc - allocated
	if d.blocks != nil {
		if _, err := m.space.index.Append(at, d.blocks); err != nil {
			return err
		}
		m.space.last = at
	}
	r := now.regions(d.partitions())
	if m.last.of != nil {
		q := now.quality(r)
		m.within, m.total = m.within+q.within, m.total+q.total
		m.cut.add(q.cut)
		m.ans.add(q.ans)
		m.intra.add(q.intra)
		m.inter.add(q.inter)
		m.churn.add(churn(m.last, r, m.lastingIDs))
		m.blockChurn.add(ShareChanged(m.lastBlocks, d.blocks))
		m.smallest.add(float64(slices.Min(r.sizes)))
		m.took.add(took.Seconds())
		m.allocated.add(float64(allocated))
	}
	m.last, m.lastBlocks = r, append(m.lastBlocks[:0], d.blocks...)
	return nil
}

// ShareChanged returns the share of the values that differ from before, or NaN if
// there are none.
func ShareChanged[T comparable](before, after []T) float64 {
	var n float64
	for s, b := range after {
		if b != before[s] {
			n++
		}
	}
	return n / float64(len(after))
}

func (m *methodRun) row(keptBytes float64) Row {
	const megabyte = 1e6
	explained := math.NaN()
	if m.total > 0 {
		explained = 1 - m.within/m.total
	}
	return Row{
		Method: m.name, Explained: Figure(explained), Churn: Figure(m.churn.value()), Cut: Figure(m.cut.value()),
		FP: Figure(m.fp.value()), ANS: Figure(m.ans.value()), Intra: Figure(m.intra.value()), Inter: Figure(m.inter.value()),
		Smallest: Figure(m.smallest.value()), BlockChurn: Figure(m.blockChurn.value()), Gain: Figure(m.space.gain()),
		Milliseconds: Figure(1000 * m.took.value()), Allocated: Figure(m.allocated.value() / megabyte), Kept: Figure(keptBytes / megabyte),
	}
}
