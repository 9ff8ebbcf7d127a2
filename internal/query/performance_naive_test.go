package query

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"
)

// This file has the naive twin of each figure of the performance question.

// observed is one tick of one segment that has a detector. What is not known is NaN.
type observed struct {
	id, road                  string
	time                      time.Time
	km, free, speed, vehicles float64
}

type observations []observed

func (all observations) where(test func(observed) bool) observations {
	return slices.DeleteFunc(slices.Clone(all), func(o observed) bool { return !test(o) })
}

func (all observations) by(key func(observed) string) map[string]observations {
	groups := map[string]observations{}
	for _, o := range all {
		groups[key(o)] = append(groups[key(o)], o)
	}
	return groups
}

func (all observations) list(of func(observed) float64) (values numbers) {
	for _, o := range all {
		values.add(of(o))
	}
	return values
}

func idOf(o observed) string        { return o.id }
func dateOf(o observed) string      { return o.time.Format(time.DateOnly) }
func vehiclesOf(o observed) float64 { return o.vehicles }
func indexOf(o observed) float64    { return o.free / o.speed }
func paceOf(o observed) float64     { return 1 / o.speed }
func onWeekend(o observed) bool     { return o.time.Weekday()%6 == 0 }

// numbers holds no NaN.
type numbers []float64

func (n *numbers) add(x float64) {
	if !math.IsNaN(x) {
		*n = append(*n, x)
	}
}

func (n numbers) sum() (sum float64) {
	if len(n) == 0 {
		return math.NaN()
	}
	for _, x := range n {
		sum += x
	}
	return sum
}

func (n numbers) mean() float64 { return n.sum() / float64(len(n)) }

func (n numbers) percentile(percent int) float64 {
	for i, x := range slices.Sorted(slices.Values(n)) {
		if 100*(i+1) >= percent*len(n) {
			return x
		}
	}
	return math.NaN()
}

// overSegments returns the mean of a figure of each segment, weighted by its length and its speeds.
func (all observations) overSegments(lengths map[string]float64, figure func(observations) float64) float64 {
	var weighted, weights numbers
	for id, own := range all.by(idOf) {
		if x, weight := figure(own), lengths[id]*float64(len(own.list(paceOf))); !math.IsNaN(x) {
			weighted, weights = append(weighted, x*weight), append(weights, weight)
		}
	}
	return weighted.sum() / weights.sum()
}

// naiveFlow returns the figures by the names of their fields. A reference of 0 is the free speed.
func naiveFlow(all observations, lengths map[string]float64, reference float64) map[string]float64 {
	lost := func(o observed) float64 {
		if reference > 0 {
			o.free = reference
		}
		return o.km * math.Max(0, 1/o.speed-1/o.free)
	}
	var seconds numbers
	for _, own := range all.by(idOf) {
		seconds.add(3600 * own.list(lost).mean())
	}
	return map[string]float64{
		"vehicles":            all.list(vehiclesOf).sum(),
		"vehicle_km":          all.list(func(o observed) float64 { return o.vehicles * o.km }).sum(),
		"vehicle_hours":       all.list(func(o observed) float64 { return o.vehicles * o.km / o.speed }).sum(),
		"delay_vehicle_hours": all.list(func(o observed) float64 { return o.vehicles * lost(o) }).sum(),
		"delay_s_per_vehicle": seconds.sum(),
		"speed_kmh":           1 / all.overSegments(lengths, func(own observations) float64 { return own.list(paceOf).mean() }),
		"tti":                 all.overSegments(lengths, func(own observations) float64 { return own.list(indexOf).mean() }),
		"expected_readings":   float64(len(all)),
		"speed_readings":      float64(len(all.list(paceOf))),
		"volume_readings":     float64(len(all.list(vehiclesOf))),
		"missing":             float64(len(all.where(func(o observed) bool { return math.IsNaN(o.speed) && o.vehicles != 0 }))) / float64(len(all)),
	}
}

// naiveFederal returns LOTTR for the 80th percentile, and TTTR for the 95th.
func naiveFederal(own observations, percent int) float64 {
	periods := own.by(func(o observed) string {
		switch hour := o.time.Hour(); {
		case hour < 6 || hour >= 20:
			return "night"
		case onWeekend(o):
			return "weekend"
		default:
			return fmt.Sprint(hour >= 10, hour >= 16)
		}
	})
	if percent == 80 {
		delete(periods, "night")
	}
	var ratios numbers
	for _, period := range periods {
		var means numbers
		for _, quarter := range period.by(func(o observed) string { return fmt.Sprint(o.time.Unix() / 900) }) {
			means.add(quarter.list(paceOf).mean())
		}
		ratios.add(math.Round(100*means.percentile(percent)/means.percentile(50)) / 100)
	}
	return ratios.percentile(100)
}

func naiveFigures(all observations, lengths map[string]float64, reference float64) map[string]float64 {
	f := naiveFlow(all, lengths, reference)
	f["pti"] = all.overSegments(lengths, func(own observations) float64 { return own.list(indexOf).percentile(95) })
	f["buffer_index"] = (f["pti"] - f["tti"]) / f["tti"]
	f["lottr"] = math.Round(100*all.overSegments(lengths, func(own observations) float64 { return naiveFederal(own, 80) })) / 100
	f["tttr"] = math.Round(100*all.overSegments(lengths, func(own observations) float64 { return naiveFederal(own, 95) })) / 100
	f["reliable"] = all.overSegments(lengths, func(own observations) float64 { return 1 - math.Min(1, math.Floor(naiveFederal(own, 80)/1.5)) })
	return f
}

// naiveDays returns one segment's daily totals of vehicles, given the ticks of each whole date.
func naiveDays(own observations, ticks map[string]int) (totals numbers) {
	for date, day := range own.by(dateOf) {
		if counts := day.list(vehiclesOf); 100*len(counts) >= 95*ticks[date] {
			totals.add(counts.mean() * float64(ticks[date]))
		}
	}
	return totals
}

// naivePeak returns the busiest hour of the weekdays that lies between two hours of the day. Ticks are of 5 minutes.
func naivePeak(all observations, fromHour, toHour int) (start string, vehicles, factor float64) {
	type dayOf struct{ id, date string }
	quarters := map[dayOf]*[96]numbers{}
	for _, o := range all.where(func(o observed) bool { return !onWeekend(o) }) {
		day := dayOf{o.id, dateOf(o)}
		if quarters[day] == nil {
			quarters[day] = new([96]numbers)
		}
		quarters[day][4*o.time.Hour()+o.time.Minute()/15].add(o.vehicles)
	}
	for first := 4 * fromHour; first+4 <= 4*toHour; first++ {
		hours, factors := map[string]numbers{}, map[string]numbers{}
		for day, q := range quarters {
			if hour := slices.Concat(q[first : first+4]...); len(hour) == 12 {
				busiest := max(q[first].sum(), q[first+1].sum(), q[first+2].sum(), q[first+3].sum())
				hours[day.id], factors[day.id] = append(hours[day.id], hour.sum()), append(factors[day.id], hour.sum()/(4*busiest))
			}
		}
		var total, weighted float64
		for id := range maps.Keys(hours) {
			total, weighted = total+hours[id].mean(), weighted+hours[id].mean()*factors[id].mean()
		}
		if total > vehicles {
			start, vehicles, factor = fmt.Sprintf("%02d:%02d", first/4, first%4*15), total, weighted/total
		}
	}
	return start, vehicles, factor
}
