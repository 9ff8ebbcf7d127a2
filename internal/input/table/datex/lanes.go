package datex

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// lane is the values of one lane, by quantity.
type lane [numQuantities][]value

// lanesOf sorts a site's values into lanes. Values that name no lane start another each time
// that their quantity and class come again. If some are of the whole carriageway, the others
// of that quantity are left out.
func lanesOf(values []value) (lanes []*lane) {
	type laneKey struct {
		name   string
		repeat int
	}
	type valueKey struct {
		stream
		quantity int
	}
	var whole [numQuantities]bool
	for _, v := range values {
		whole[v.quantity] = whole[v.quantity] || v.isWhole() && !math.IsNaN(v.number)
	}
	byKey, seen := map[laneKey]*lane{}, map[valueKey]int{}
	for _, v := range values {
		if whole[v.quantity] != v.isWhole() {
			continue
		}
		key := laneKey{v.lane.Value(), seen[valueKey{v.stream, v.quantity}]}
		seen[valueKey{v.stream, v.quantity}]++
		if byKey[key] == nil {
			byKey[key] = &lane{}
			lanes = append(lanes, byKey[key])
		}
		byKey[key][v.quantity] = append(byKey[key][v.quantity], v)
	}
	return lanes
}

func (s stream) isWhole() bool {
	return strings.Contains(s.lane.Value(), "allLanesCompleteCarriageway")
}

// flow returns the flow of all vehicles, or the sum of the classes if that is more: some
// publishers count only the vehicles of no class as "any vehicle".
func (l *lane) flow() float64 {
	var all, classes mean
	for _, v := range l[flow] {
		if v.class.Value() == "" {
			all.add(v.number, 1)
		} else {
			classes.add(v.number, 1)
		}
	}
	if all.count+classes.count == 0 {
		return math.NaN()
	}
	return max(all.sum, classes.sum)
}

// mean returns the lane's value for all vehicles, or else the mean over the classes.
func (l *lane) mean(quantity int) (x, vehicles float64) {
	var m mean
	for _, v := range l[quantity] {
		weight := v.vehicles
		if at := slices.IndexFunc(l[flow], func(f value) bool { return f.class == v.class }); at >= 0 {
			weight = l[flow][at].number
		}
		if quantity == speed && v.number == 0 && weight == 0 {
			continue // an empty lane
		} else if v.class.Value() == "" && !math.IsNaN(v.number) {
			return v.number, weight
		}
		m.add(v.number, weight)
	}
	return m.value(), m.weights
}

// combine returns the values of a whole site: the sum of its lanes' flows, their speeds
// weighted by flow, and the plain mean of the rest. A flow is missing if that of a lane is, or
// if there are several and nothing says whether they count the same vehicles twice.
func combine(values []value) (site [numQuantities]float64, flowsUnknown bool) {
	var means [numQuantities]mean
	total := 0.0
	for _, l := range lanesOf(values) {
		for quantity := range numQuantities {
			switch x, vehicles := l.mean(quantity); {
			case quantity == flow && len(l[flow]) > 0:
				total += l.flow()
				means[flow].count++
				flowsUnknown = flowsUnknown || means[flow].count > 1 && l[flow][0].unknown
			case quantity == speed:
				means[speed].add(x, vehicles)
			default:
				means[quantity].add(x, 1)
			}
		}
	}
	for quantity, m := range means {
		site[quantity] = m.value()
	}
	site[flow] = total
	if site[travelTime] > 0 && site[freeTravelTime] > 0 {
		site[speedLost] = 100 * max(0, 1-site[freeTravelTime]/site[travelTime])
	}
	if means[flow].count == 0 || flowsUnknown {
		site[flow] = math.NaN()
	}
	return site, flowsUnknown
}

// mean is a weighted mean, or a plain one if a weight is not known or all are zero.
type mean struct {
	count                  int
	sum, weighted, weights float64
}

func (m *mean) add(x, weight float64) {
	if !math.IsNaN(x) {
		m.count++
		m.sum, m.weighted, m.weights = m.sum+x, m.weighted+float64(x*weight), m.weights+weight
	}
}

func (m *mean) value() float64 {
	if m.weights > 0 {
		return m.weighted / m.weights
	}
	return m.sum / float64(m.count)
}

// format writes a number with at most so many decimals, or NaN as a blank.
func format(x float64, decimals int) string {
	if math.IsNaN(x) {
		return ""
	}
	scale := math.Pow10(decimals)
	return strconv.FormatFloat(math.Round(x*scale)/scale, 'f', -1, 64)
}
