package forecast

import (
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/road"
)

// links lists the segments that traffic enters from each segment, and those that it comes from.
type links struct{ down, up [][]road.Segment }

// newLinks returns the links among some segments, numbered in that order. If segments is nil, it
// takes them all.
func newLinks(g *road.Graph, segments []road.Segment) links {
	n, numbers := g.Len(), map[road.Segment]road.Segment{}
	if segments != nil {
		n = len(segments)
	}
	for i, s := range segments {
		numbers[s] = road.Segment(i)
	}
	l := links{make([][]road.Segment, n), make([][]road.Segment, n)}
	for s := range road.Segment(n) {
		if segments == nil {
			l.down[s] = g.Next(s)
		} else {
			for _, next := range g.Next(segments[s]) {
				if number, found := numbers[next]; found {
					l.down[s] = append(l.down[s], number)
				}
			}
		}
		for _, next := range l.down[s] {
			l.up[next] = append(l.up[next], s)
		}
	}
	return l
}

// state is what a segment's recent readings show, after scaling. If it has none, last is the usual.
type state struct {
	last  float32
	trend float32 // how much last has changed in two steps
	fast  float32 // how far the last few readings are from the usual
	slow  float32 // the same, for all the recent ones
}

func (a state) plus(b state) state {
	return state{a.last + b.last, a.trend + b.trend, a.fast + b.fast, a.slow + b.slow}
}

func (a state) times(x float32) state { return state{a.last * x, a.trend * x, a.fast * x, a.slow * x} }

// How many links away the state of other segments is taken. Queues grow against the traffic,
// so more is to be learnt downstream.
const (
	hopsDown = 5
	hopsUp   = 3
)

// scene is all that the features of one tick are made from. It is reused from one tick to the next.
type scene struct {
	usuals  *usuals
	links   links
	anchors *anchors

	recent  []step
	before  [RecentSteps]moment // what is usual in each recent step
	ahead   [anchorCount]moment
	own     []state
	around  [hopsDown + hopsUp][]state // the means of the segments 1, 2 or more links away
	overall state                      // the mean of all segments
	clock   [clockFeatures]float32
}

func newScene(u *usuals, l links, a *anchors) *scene {
	c := &scene{usuals: u, links: l, anchors: a, own: make([]state, len(u.traits))}
	for hop := range c.around {
		c.around[hop] = make([]state, len(u.traits))
	}
	return c
}

// look sets the scene for step i. It reads no later step.
func (c *scene) look(steps *Steps, i int) {
	now := steps.timeOf(i)
	c.recent = steps.rows[max(0, i+1-RecentSteps) : i+1]
	for k := range c.recent {
		c.before[k] = c.usuals.at(steps.timeOf(i + 1 - len(c.recent) + k))
	}
	for k, ahead := range c.anchors {
		c.ahead[k] = c.usuals.at(now.Add(time.Duration(ahead) * steps.Length))
	}
	inBlocks(len(c.own), func(from, to int) {
		for s := from; s < to; s++ {
			c.own[s] = c.stateOf(s)
		}
	})
	c.spread(c.around[:hopsDown], c.links.down)
	c.spread(c.around[hopsDown:], c.links.up)
	var sum state
	var count float32
	for _, own := range c.own {
		if known(own.last) {
			sum, count = sum.plus(own), count+1
		}
	}
	c.overall = sum.times(1 / max(count, 1))
	c.setClock(now)
}

// How much of a reading's weight is left after a step, in state's fast and slow.
const (
	keepFast = 0.6
	keepSlow = 0.93
)

// stateOf returns NaN for a segment that has no scale.
func (c *scene) stateOf(s int) state {
	perUnit := 1 / c.usuals.traits[s].scale
	var fast, fastWeight, slow, slowWeight float32
	last, earlier := none, none
	for k := range c.recent {
		fast, fastWeight, slow, slowWeight = fast*keepFast, fastWeight*keepFast, slow*keepSlow, slowWeight*keepSlow
		if row := &c.recent[k]; row.last != nil && known(row.last[s]) {
			last = row.last[s] * perUnit
			off := row.mean[s]*perUnit - c.before[k].mean(s)
			fast, fastWeight, slow, slowWeight = fast+off, fastWeight+1, slow+off, slowWeight+1
		}
		if k == len(c.recent)-3 {
			earlier = last
		}
	}
	if !known(last) {
		last = c.before[len(c.recent)-1].mean(s)
	}
	if !known(earlier) {
		earlier = last
	}
	// The added weights draw the means of few or old readings towards the usual.
	return state{last, last - earlier, fast / (fastWeight + 0.2), slow / (slowWeight + 1)}
}

// spread gives each segment the mean state of its neighbours, then the mean of their means, and so
// on. Where the road ends or has no readings, it keeps the state of the hop before.
func (c *scene) spread(hops [][]state, neighbours [][]road.Segment) {
	previous := c.own
	for _, hop := range hops {
		inBlocks(len(hop), func(from, to int) {
			for s := from; s < to; s++ {
				var sum state
				var count float32
				for _, other := range neighbours[s] {
					if known(previous[other].last) {
						sum, count = sum.plus(previous[other]), count+1
					}
				}
				if count > 0 {
					hop[s] = sum.times(1 / count)
				} else {
					hop[s] = previous[s]
				}
			}
		})
		previous = hop
	}
}

const clockFeatures = 7

// setClock describes the time of day and the day. In a model's first days, it leaves out the time:
// from one or two days, the network would learn their accidents by heart.
func (c *scene) setClock(now time.Time) {
	past := c.usuals.past
	if past.Last-past.First < 2*perDay {
		return
	}
	local := now.In(past.Calendar.Zone())
	sin, cos := math.Sincos(2 * math.Pi * float64(60*local.Hour()+local.Minute()) / (24 * 60))
	kind := past.Calendar.Kind(now)
	c.clock = [clockFeatures]float32{
		float32(sin), float32(cos), float32(2 * sin * cos), float32(cos*cos - sin*sin),
		flag(kind != typical.Weekday), flag(local.Weekday() == time.Friday), flag(local.Weekday() == time.Monday),
	}
}

func flag(b bool) float32 {
	if b {
		return 1
	}
	return 0
}
