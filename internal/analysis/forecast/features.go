package forecast

import "math"

// featureCount is a multiple of neural.Width.
const featureCount = 80

// features is what the network is told of one segment at one tick.
type features [featureCount]float32

// pulls are changes from the last reading that a forecast can be made of, by anchor: to the usual
// reading then, by as much as the usual changes, and to the mean of the last few readings. The
// network says how much of each to take, which needs fewer examples than to learn their sizes.
type pulls [anchorCount][pullCount]float32

const pullCount = 3

// knee is where squash bends, as a share of a segment's scale. Results were much the same with 1.
const knee = 0.05

// squash keeps a small difference as it is, and grows with the square root of a large one. Most
// differences are tiny, and the few in jams would otherwise be all that the network sees.
func squash(x float32) float32 { return x / float32(math.Sqrt(float64(abs(x)+knee))) }

// describe fills in the features and pulls of a segment that has a scale.
func (c *scene) describe(s int, into *features, to *pulls) {
	t, own := c.usuals.traits[s], c.own[s]
	last := own.last
	f := append(into[:0], last, t.mean, t.deviation, t.size, squash(own.fast), squash(own.slow))
	f = c.appendReadings(f, s)

	now := c.before[len(c.recent)-1].of(s)
	f = append(f, squash(now.mean-last), squash(now.median-last), squash(now.high-now.low), now.evidence)
	for k := range anchorCount {
		then := c.ahead[k].of(s)
		to[k] = [pullCount]float32{(then.median - last) / outputUnit, (then.mean - now.mean) / outputUnit, (now.mean + own.fast - last) / outputUnit}
		if k == 0 {
			continue
		}
		f = append(f, squash(then.mean-now.mean), squash(then.median-last))
		if k%2 == 0 {
			f = append(f, squash(then.low-then.median), squash(then.high-then.median), squash(then.weekday-then.mean))
		}
	}
	for _, hop := range c.around {
		f = append(f, squash(hop[s].last-last), squash(hop[s].trend), squash(hop[s].fast))
	}
	f = append(f, squash(c.around[0][s].slow), squash(c.around[hopsDown][s].slow))
	f = append(f, c.overall.last, c.overall.trend, c.overall.fast, c.overall.slow)
	f = append(f, c.clock[:]...)
	clear(into[len(f):])
}

// lags are the earlier steps whose readings are features.
var lags = [...]int{1, 2, 3, 5, 8, 12}

// appendReadings appends the features of a segment's own recent readings.
func (c *scene) appendReadings(f []float32, s int) []float32 {
	perUnit, last := 1/c.usuals.traits[s].scale, c.own[s].last
	var back [RecentSteps]float32 // by age: a step's mean less last or, if it has none, that of the step after
	var heard, age, x, moves, sum, lowest, highest float32
	for k := range back {
		if i := len(c.recent) - 1 - k; i >= 0 && c.recent[i].mean != nil && known(c.recent[i].mean[s]) {
			next := c.recent[i].mean[s]*perUnit - last
			if k <= 12 {
				moves, lowest, highest = moves+abs(next-x), min(lowest, next), max(highest, next)
			}
			x, heard, sum = next, heard+1, sum+next
		} else if heard == 0 {
			age++
		}
		back[k] = x
	}
	for _, lag := range lags {
		f = append(f, squash(back[lag]))
	}
	return append(f, squash(back[0]), squash(sum/max(heard, 1)), squash(moves/12), squash(lowest), squash(highest), heard/RecentSteps, age/(age+3))
}
