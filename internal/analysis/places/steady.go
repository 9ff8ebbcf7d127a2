package places

import (
	"math"
	"time"

	"github.com/tailback/tailback/logical"
)

// surveyedHours is how many full hours a name looks back. On two days of Aarhus, a compact
// partition's name changed at 19% of ticks when it came from the tick itself, and at 3.4%, 2.4%,
// 1.7% and 1.4% with 1, 2, 4 and 6 hours. Each hour is one more tick to read.
const surveyedHours = 4

// maxRemembered bounds the surveys that an Atlas keeps. It is round: a few days of hours.
const maxRemembered = 256

// Past is the tracked ticks of the network of an Atlas. What it has said of a tick must stay true.
type Past interface {
	// Times lists up to limit of the ticks from one time to another, both included.
	Times(from, to time.Time, limit int) ([]time.Time, error)
	// Partitions returns the partition of every segment at one of those ticks.
	Partitions(time.Time) ([]logical.Partition, error)
}

// SteadySurvey returns a survey of the tracked partitions with these ids, at the tick at t, that
// changes only on the hour. It sums the first ticks of the last few hours, and for a partition
// that began later takes its first tick.
func (a *Atlas) SteadySurvey(past Past, t time.Time, ids []logical.Partition) (Survey, error) {
	steady, hour := Survey{}, t.Truncate(time.Hour)
	for back := range surveyedHours {
		times, err := past.Times(hour.Add(-time.Duration(back)*time.Hour), t, 1)
		if err != nil {
			return nil, err
		} else if len(times) == 0 {
			break // the tick has just expired, which reading it will report
		}
		survey, err := a.surveyAt(past, times[0])
		if err != nil {
			return nil, err
		}
		for _, id := range ids {
			if area := survey[id]; area != nil && steady[id] != nil {
				steady[id] = steady[id].plus(area)
			} else if area != nil && back == 0 {
				steady[id] = area
			}
		}
	}
	for _, id := range ids {
		if steady[id] != nil {
			continue
		}
		first, err := a.remember(id, func() (Survey, error) { return a.firstSurveyWith(past, id, hour, t) })
		if err != nil {
			return nil, err
		}
		steady[id] = first[id]
	}
	return steady, nil
}

// firstSurveyWith finds where a partition began, by bisection. The last tick must have it.
func (a *Atlas) firstSurveyWith(past Past, id logical.Partition, from, to time.Time) (Survey, error) {
	times, err := past.Times(from, to, math.MaxInt)
	if err != nil {
		return nil, err
	}
	low, high := 0, len(times)-1
	for low < high {
		middle := (low + high) / 2
		survey, err := a.surveyAt(past, times[middle])
		if err != nil {
			return nil, err
		}
		if survey[id] != nil {
			high = middle
		} else {
			low = middle + 1
		}
	}
	if low < len(times) {
		to = times[low]
	}
	return a.surveyAt(past, to)
}

func (a *Atlas) surveyAt(past Past, t time.Time) (Survey, error) {
	return a.remember(t.UnixMilli(), func() (Survey, error) {
		partitions, err := past.Partitions(t)
		if err != nil {
			return nil, err
		}
		return a.Survey(partitions), nil
	})
}

// remember returns what find returned for this key before, or else calls it.
func (a *Atlas) remember(key any, find func() (Survey, error)) (Survey, error) {
	a.mu.Lock()
	survey, found := a.surveys[key]
	a.mu.Unlock()
	if found {
		return survey, nil
	}
	survey, err := find()
	if err != nil {
		return nil, err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.surveys) >= maxRemembered {
		clear(a.surveys)
	}
	a.surveys[key] = survey
	return survey, nil
}
