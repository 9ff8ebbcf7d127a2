package forecast

import (
	"iter"
	"slices"
	"sync"
	"time"

	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/internal/graph/parallel"
)

// usual is a segment's scaled readings in one half hour of like days.
type usual struct {
	mean              float32 // in which nearer days count for more
	low, median, high float32 // low and high leave out a fifth of the days each
	weekday           float32 // the mean of the same day of the week, drawn towards mean
	evidence          float32 // from 0 for no like day, towards 1 for many
}

// otherDay is the same half hour of another day.
type otherDay struct {
	means       []float32
	weight      float32
	like        bool // both are working days, or both are days off
	sameWeekday bool
}

// A day that is nearDays away counts half in the mean. That is a judgement, to follow the seasons.
const nearDays = 14

// otherDays returns those of a half hour. Its own day is left out, so that an example in training
// knows as little of its outcome as a forecast does. Later days are not, since all lie in the past.
func (p *profile) otherDays(h typical.HalfHour) (days []otherDay) {
	calendar := p.past.Calendar
	kind := calendar.KindOf(h)
	var room []float32
	for other := h - (h-p.past.First)/perDay*perDay; other <= p.past.Last; other += perDay {
		if other == h || other < p.past.First {
			continue
		}
		if room == nil {
			room = make([]float32, p.past.Segments)
		}
		means := p.past.Means(other, room)
		if means == nil && p.step > halfHour {
			means = p.past.Means(other-1, room)
		}
		if means == nil {
			continue
		}
		room = nil
		apart, otherKind := float32(max(h-other, other-h)/perDay), calendar.KindOf(other)
		days = append(days, otherDay{
			means: means, weight: nearDays / (nearDays + apart), like: (kind == typical.Weekday) == (otherKind == typical.Weekday),
			sameWeekday: kind == otherKind && (kind != typical.Weekday || (h-other)%(7*perDay) == 0),
		})
	}
	if slices.ContainsFunc(days, func(d otherDay) bool { return d.like }) {
		return slices.DeleteFunc(days, func(d otherDay) bool { return !d.like })
	}
	return days
}

// usualAt returns what is usual for each segment in a half hour.
func (p *profile) usualAt(h typical.HalfHour) []usual {
	days, all := p.otherDays(h), make([]usual, len(p.traits))
	inBlocks(len(all), func(from, to int) {
		room := make([]float32, 0, len(days))
		for s := from; s < to; s++ {
			all[s] = usualOf(days, s, p.traits[s], room)
		}
	})
	return all
}

func usualOf(days []otherDay, s int, t traits, sorted []float32) usual {
	const prior = 0.1 // the weight of the mean at all times, which is all there is without a day
	sum, weight, like := prior*t.mean, float32(prior), float32(0)
	var weekdaySum, weekdays float32
	for i := range days {
		day := &days[i]
		x := day.means[s] / t.scale
		if !known(x) {
			continue
		}
		sorted, sum, weight = append(sorted, x), sum+day.weight*x, weight+day.weight
		if day.like {
			like++
		}
		if day.sameWeekday {
			weekdaySum, weekdays = weekdaySum+x, weekdays+1
		}
	}
	u := usual{mean: sum / weight, low: t.mean, median: t.mean, high: t.mean, evidence: like / (like + 3)}
	u.weekday = (weekdaySum + u.mean) / (weekdays + 1)
	if len(sorted) > 0 {
		slices.Sort(sorted)
		u.low, u.median, u.high = quantile(sorted, 0.2), quantile(sorted, 0.5), quantile(sorted, 0.8)
	}
	return u
}

func quantile(sorted []float32, share float32) float32 {
	at := share * float32(len(sorted)-1)
	i := int(at)
	return mix(sorted[i], sorted[min(i+1, len(sorted)-1)], at-float32(i))
}

func mix(a, b, shareOfB float32) float32 { return a + shareOfB*(b-a) }

// usuals keeps the half hours of a profile that were last used. It is safe for concurrent use.
type usuals struct {
	*profile
	mutex sync.Mutex
	kept  map[typical.HalfHour][]usual
}

// moment is what is usual at one time, which lies between the middles of two half hours.
type moment struct {
	before, after []usual
	shareOfAfter  float32
}

// at returns what is usual for a reading at t.
func (u *usuals) at(t time.Time) moment {
	before := t.Add(-max(0, halfHour-u.step) / 2)
	_, offset := before.In(u.past.Calendar.Zone()).Zone()
	into := time.Duration(before.UnixMilli()+1000*int64(offset)) * time.Millisecond % halfHour
	h := u.past.Calendar.HalfHour(before)
	return moment{u.of(h), u.of(h + 1), float32((into+halfHour)%halfHour) / float32(halfHour)}
}

func (u *usuals) of(h typical.HalfHour) []usual {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if u.kept[h] == nil {
		reach := typical.HalfHour((RecentSteps*u.step+MaxAhead)/halfHour + 2) // of one forecast
		for other := range u.kept {
			if other < h-reach || other > h+reach {
				delete(u.kept, other)
			}
		}
		u.kept[h] = u.usualAt(h)
	}
	return u.kept[h]
}

func (p *profile) newUsuals() *usuals {
	return &usuals{profile: p, kept: map[typical.HalfHour][]usual{}}
}

func (m *moment) mean(s int) float32 { return mix(m.before[s].mean, m.after[s].mean, m.shareOfAfter) }

func (m *moment) of(s int) usual {
	a, b, share := &m.before[s], &m.after[s], m.shareOfAfter
	return usual{
		mix(a.mean, b.mean, share), mix(a.low, b.low, share), mix(a.median, b.median, share), mix(a.high, b.high, share),
		mix(a.weekday, b.weekday, share), mix(a.evidence, b.evidence, share),
	}
}

// blockSize is how many segments a core takes at a time.
const blockSize = 2048

// inBlocks calls work for consecutive ranges that cover 0 to n, on all cores.
func inBlocks(n int, work func(from, to int)) {
	parallel.Run((n+blockSize-1)/blockSize, func(blocks iter.Seq[int]) {
		for b := range blocks {
			work(b*blockSize, min(n, (b+1)*blockSize))
		}
	})
}
