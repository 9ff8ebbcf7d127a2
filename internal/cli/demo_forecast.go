package cli

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/server"
)

// demoAhead is how far the demo's forecasts look, and how often it makes one.
const demoAhead = 30 * time.Minute

// demoForecasts makes forecasts beside the printing of ticks, so that training a model holds up no line.
type demoForecasts struct {
	server  *server.Server
	network string

	wanted chan time.Time
	made   chan *query.ForecastScene
	due    time.Time // the tick from which the next is wanted
	busy   bool      // one is being made
}

func newDemoForecasts(s *server.Server, network string) *demoForecasts {
	return &demoForecasts{server: s, network: network, wanted: make(chan time.Time, 1), made: make(chan *query.ForecastScene, 1)}
}

// run makes each forecast that print asks for, and returns when ctx ends.
func (f *demoForecasts) run(ctx context.Context) error {
	for {
		var at time.Time
		select {
		case at = <-f.wanted:
		case <-ctx.Done():
			return nil
		}
		scene, err := f.server.Forecast(ctx, f.network, at, demoAhead)
		if err != nil {
			return unlessStopped(ctx, err)
		}
		f.made <- scene
	}
}

// print is called after each tick. It prints the forecast that is ready, or asks for one that is due.
func (f *demoForecasts) print(out io.Writer, now time.Time) error {
	if !f.busy && !now.Before(f.due) {
		f.busy = true
		f.wanted <- now
	}
	select {
	case scene := <-f.made:
		f.busy = false
		if !scene.Forecast.Time.After(now) { // a model had to be trained, and the city has run on past it
			return nil
		}
		f.due = scene.Forecast.Time
		_, err := fmt.Fprintln(out, "      "+describeForecast(scene))
		return err
	default:
		return nil
	}
}

func describeForecast(scene *query.ForecastScene) string {
	text := fmt.Sprintf("FORECAST for %s, made at %s", scene.Forecast.Time.Format("15:04"), scene.Issued.Format("15:04"))
	if scene.Method == forecaster.LastReading {
		text += " from the last readings alone"
	}
	jams, fresh := scene.Jams(), 0
	if len(jams) == 0 {
		return text + ": no jams"
	}
	for _, j := range jams {
		if j.Jam == nil {
			fresh++
		}
	}
	if len(jams) == 1 {
		text += ": 1 jam, at "
	} else {
		text += fmt.Sprintf(": %d jams, %d of them new; the longest at ", len(jams), fresh)
	}
	text += printable(jams[0].Name)
	if jams[0].Length != nil {
		text += ": " + describeExtent(jams[0].Size, *jams[0].Length, 0)
	}
	return text
}
