package main

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/url"
	"path/filepath"
	"strconv"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/internal/query"
)

// longHistory makes a short history and a long one that end with the same traffic.
// Both then take the same ticks, and the same questions about the time they share.
func longHistory(scratch string) error {
	const short, long, timed, interval = 320, 3200, 192, 5 * time.Minute
	t := generate(7000, rushHour.Add(-long*interval), interval, long+timed)
	var recorders [2]*timedHistory
	for side, ticks := range []int{short, long} {
		past := t
		past.moments = t.moments[long-ticks : long]
		r, err := record(filepath.Join(scratch, strconv.Itoa(ticks)), past)
		if err != nil {
			return err
		}
		defer r.history.Close()
		recorders[side] = r
	}
	what := fmt.Sprintf("7,000 segments, a history of %d ÷ %d ticks: ", long, short)

	var times [2]tickTimes
	for i, m := range t.moments[long:] {
		for _, side := range alternate(i) {
			s, err := recorders[side].add(m)
			if err != nil {
				return err
			}
			times[side].add(s)
		}
	}
	ratioRow(what+"a tick", times[1].tracked.Median(), times[0].tracked.Median(), atMost(1.2))
	ratioRow(what+"a tick and its commit", times[1].stored.Median(), times[0].stored.Median(), atMost(1.2))

	stamp := func(t time.Time) string { return t.Format(time.RFC3339) }
	inTwenty := func(at time.Time) url.Values { return url.Values{"at": {stamp(at)}, "k": {"20"}} }
	anHour := func(at time.Time) url.Values {
		return url.Values{"from": {stamp(at)}, "to": {stamp(at.Add(time.Hour))}}
	}
	for _, q := range []struct {
		name     string
		question *query.Question
		argument string
		values   func(time.Time) url.Values
	}{
		{"20 partitions at a past tick", query.Partitions, "", inTwenty},
		{"an hour of a segment", query.Segment, t.net.SegmentIDs[0], anHour},
		{"an hour of jams", query.Jams, "", anHour},
	} {
		var answers [2]meter.Samples
		for i, tick := range rand.New(rand.NewPCG(1, 1)).Perm(short) {
			request, err := q.question.Parse(q.argument, q.values(t.moments[long-short+tick].at))
			if err != nil {
				return err
			}
			for _, side := range alternate(i) {
				answers[side].Add(func() { _, _, err = request.Answer(context.Background(), recorders[side].history, io.Discard) })
				if err != nil {
					return err
				}
			}
		}
		ratioRow(what+q.name, answers[1].Median(), answers[0].Median(), atMost(1.2))
	}
	return nil
}

// alternate lets each side go first as often as the other, since the second finds
// their common input in the processor's cache.
func alternate(i int) [2]int { return [2]int{i % 2, 1 - i%2} }
