package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

const (
	// pastStep is the time between the ticks of the demo's past, by day. It is the step that
	// forecasts work in, and a tick a minute would take five times as long to track.
	pastStep = 5 * time.Minute
	// maxPastDays is the weekdays in the four weeks that the typical looks back.
	maxPastDays = 20
)

// The demo's blocked road. The city's own incidents come after 11:30, which is too long to wait.
// This is an arterial away from the daily jams, so its queue stands out on the map.
const (
	blockedSegment road.Segment = 741
	blockedAfter                = 10 * time.Minute
	blockedFor                  = 45 * time.Minute
)

// demoCity returns the city of "tailback generate", with a main road blocked early in the live day.
// Its days are steady, since three days are too few to learn how far its peaks vary.
func demoCity() *fixtures.City {
	from := generatedMonday.Add(blockedAfter)
	return fixtures.NewCity(generatedSegments, 1).WithSteadyDays(generatedMonday).WithIncident(blockedSegment, from, from.Add(blockedFor))
}

// trackPast takes the last weekdays before the live day through the tracker, and then that day's night.
func (d *demo) trackPast(ctx context.Context, h *store.History) error {
	if d.pastDays == 0 {
		return nil
	}
	fmt.Fprint(os.Stderr, "First it tracks the days before, to learn what is typical. That takes some seconds.\n\n")
	r, err := recorder.Start(h)
	if err != nil {
		return err
	}
	for _, midnight := range pastDates(d.pastDays) {
		err = cmp.Or(err, d.trackDay(ctx, r, midnight))
	}
	return cmp.Or(err, r.Flush(recorder.Hooks{}), r.Close())
}

// pastDates returns the starts of so many weekdays and of the live day, in order.
func pastDates(weekdays int) (dates []time.Time) {
	for day := generatedMonday.Truncate(24 * time.Hour); len(dates) <= weekdays; day = day.AddDate(0, 0, -1) {
		if day.Weekday() != time.Saturday && day.Weekday() != time.Sunday {
			dates = append(dates, day)
		}
	}
	slices.Reverse(dates)
	return dates
}

// trackDay stops where the live part starts.
func (d *demo) trackDay(ctx context.Context, r *recorder.Recorder, midnight time.Time) error {
	for t, densities := range d.city.Day(midnight, pastStep) {
		if ctx.Err() != nil || t.Day() != midnight.Day() || !t.Before(generatedMonday) {
			break
		}
		night := t.Hour() < 5 || t.Hour() >= 21
		if night && t.Minute()%30 != 15 { // the typical needs only one in each half hour
			continue
		}
		err := r.Add(t, recorder.Input{Readings: allMeasures(d.city, densities)})
		if err == nil && r.Full() {
			err = r.Flush(recorder.Hooks{})
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// allMeasures returns a copy of a minute's densities, with the volumes and speeds that go with them.
func allMeasures(city *fixtures.City, densities []road.Reading) values.Readings {
	volumes, speeds := slices.Clone(densities), make([]road.Reading, 0, len(densities))
	for i, r := range densities {
		volumes[i].Value, r.Value = city.Traffic(r, time.Minute)
		if !math.IsNaN(r.Value) {
			speeds = append(speeds, r)
		}
	}
	return values.Readings{road.Density: slices.Clone(densities), road.Volume: volumes, road.Speed: speeds}
}
