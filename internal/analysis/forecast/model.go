package forecast

import (
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/forecast/neural"
)

// Model forecasts the segments that it was trained for. It is safe for concurrent use.
type Model struct {
	usuals   *usuals
	links    links
	anchors  anchors
	standard standard
	members  []member
}

// member is one of the networks whose outputs a model averages.
type member struct {
	network *neural.Network
	own     []embedding // by segment; nil if it was trained on a sample
}

// embedding is numbers that are learnt for one segment. The first is not used.
type embedding [neural.Width]float32

func (m *member) setInput(input []float32, s int, f *features) {
	if m.own != nil {
		copy(input, m.own[s][:])
	}
	input[0] = 1
	copy(input[neural.Width:], f[:])
}

// For each anchor, a network has three outputs for the low, middle and high change, and from
// firstShare on, one for the share of each pull that is added to all three.
const (
	anchorCount = 5
	firstShare  = neural.Width
	outputCount = 2 * neural.Width
)

// outputUnit is the change, as a share of a segment's scale, that an output of 1 stands for.
const outputUnit = 0.2

func pulled(output []float32, p *pulls, k int) (sum float32) {
	for j, pull := range p[k] {
		sum += output[firstShare+pullCount*k+j] * pull
	}
	return sum
}

// anchors are the steps ahead that a network has outputs for, three each. Other horizons lie on the
// line between two of them. Where steps are long, several are the same.
type anchors [anchorCount]int

func anchorsFor(step time.Duration) (a anchors) {
	for k, minutes := range [anchorCount]int{5, 15, 30, 45, 60} {
		a[k] = int((time.Duration(minutes)*time.Minute + step - 1) / step)
	}
	return a
}

// between returns the anchor at or before a number of steps, and how far that is on the way to the next.
func (a *anchors) between(steps float32) (k int, share float32) {
	for k < anchorCount-2 && float32(a[k+1]) < steps {
		k++
	}
	return k, min(max((steps-float32(a[k]))/float32(max(1, a[k+1]-a[k])), 0), 1)
}

// Knows reports whether the model has seen this time of day on a like day. If not, use LastReading:
// on a history's first day off, a model expects a rush hour, and had 1.7 times the error of that.
func (m *Model) Knows(t time.Time) bool {
	return slices.ContainsFunc(m.usuals.of(m.usuals.past.Calendar.HalfHour(t)), func(u usual) bool { return u.evidence > 0 })
}

// Forecast fills in the ranges of out, by horizon and segment, but for those of segments that had no
// reading when the model was trained.
func (m *Model) Forecast(recent *Steps, ahead []time.Duration, out [][]Range) {
	c := newScene(m.usuals, m.links, &m.anchors)
	c.look(recent, len(recent.rows)-1)
	inBlocks(recent.Segments, func(from, to int) {
		passes := make([]*neural.Pass, len(m.members))
		for i, member := range m.members {
			passes[i] = member.network.NewPass()
		}
		var batch []int
		for s := from; s < to; s++ {
			if known(m.usuals.traits[s].scale) {
				batch = append(batch, s)
			}
			if len(batch) == neural.Batch || s == to-1 && len(batch) > 0 {
				m.run(c, batch, passes)
				for h, d := range ahead {
					m.readRanges(c, batch, passes[0], float32(d)/float32(recent.Length), out[h])
				}
				batch = batch[:0]
			}
		}
	})
}

// run leaves the sum of all members' outputs in the first pass.
func (m *Model) run(c *scene, batch []int, passes []*neural.Pass) {
	var f features
	var all [neural.Batch]pulls
	for i, s := range batch {
		c.describe(s, &f, &all[i])
		m.standard.apply(&f)
		for k, pass := range passes {
			m.members[k].setInput(pass.Input(i), s, &f)
		}
	}
	passes[0].Run()
	for _, pass := range passes[1:] {
		pass.Run()
		for i := range batch {
			sums := passes[0].Output(i)
			for k, x := range pass.Output(i) {
				sums[k] += x
			}
		}
	}
	for i := range batch {
		sums := passes[0].Output(i)
		for k := range anchorCount {
			x := pulled(sums, &all[i], k)
			sums[3*k], sums[3*k+1], sums[3*k+2] = sums[3*k]+x, sums[3*k+1]+x, sums[3*k+2]+x
		}
	}
}

func (m *Model) readRanges(c *scene, batch []int, sums *neural.Pass, steps float32, out []Range) {
	k, share := m.anchors.between(steps)
	unit := outputUnit / float32(len(m.members))
	for i, s := range batch {
		output := sums.Output(i)[3*k:]
		reading := func(q int) float32 {
			return max(0, (c.own[s].last+unit*mix(output[q], output[q+3], share))*m.usuals.traits[s].scale)
		}
		middle := reading(1)
		out[s] = Range{min(reading(0), middle), middle, max(reading(2), middle)}
	}
}
