package query

import (
	"context"
	"io"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// forecastParameter declares forecast, a list of horizons.
func (e *Export) forecastParameter() param.Parameter {
	return param.Parameter{Name: "forecast", Usage: "write the forecasts that each tick gives for these `times` ahead, such as 15m,30m,60m", Set: func(text string) error {
		for part := range strings.SplitSeq(text, ",") {
			ahead, err := time.ParseDuration(strings.TrimSpace(part))
			if err != nil {
				return param.Errorf("forecast", "%q is not a time ahead; write it as 15m, or 15m,30m,60m", part)
			} else if slices.Contains(e.Forecast, ahead) {
				return param.Errorf("forecast", "%s is named twice", strings.TrimSpace(part))
			}
			e.Forecast = append(e.Forecast, ahead)
		}
		return nil
	}, Check: func() error {
		if len(e.Forecast) > 0 && len(e.With) > 0 {
			return param.Errorf("with", "does not go with forecast, which is of the measure that levels come from")
		}
		return nil
	}}
}

// writeForecasts writes a row for each tick, horizon and segment.
func (e *Export) writeForecasts(ctx context.Context, w io.Writer, h *store.History, from, to time.Time) error {
	f := forecaster.New(h)
	if err := f.Check(e.Forecast...); err != nil {
		return param.Errorf("forecast", "%v", err)
	}
	var untrained int
	var lastUntrained time.Time
	issues := func(yield func(forecaster.Issue, error) bool) {
		walk := func(from, to time.Time) iter.Seq2[forecaster.Issue, error] {
			return f.Walk(ctx, from, to, e.Forecast...)
		}
		for issue, err := range includedTicks(h, &e.Window, from, to, walk) {
			if issue.Method == forecaster.LastReading {
				untrained, lastUntrained = untrained+1, issue.Issued
			}
			if !yield(issue, err) {
				return
			}
		}
	}
	defer func() {
		if untrained > 0 {
			e.notice("The forecast is the last reading at " + counted(untrained, "tick") + " up to " + output.Time(lastUntrained) + ", since the history had no like day to learn from.")
		}
	}()
	if e.Parquet {
		return writeForecastParquet(w, h, issues)
	}
	return writeForecastCSV(w, issues)
}

func writeForecastCSV(w io.Writer, issues iter.Seq2[forecaster.Issue, error]) error {
	b := []byte("issued,time,segment,level,value,low,high\n")
	for issue, err := range issues {
		if err != nil {
			return err
		}
		for _, f := range issue.Forecasts {
			stamps := output.Time(issue.Issued) + "," + output.Time(f.Time) + ","
			for s, id := range issue.Roads.Network().SegmentIDs {
				b = f.Levels[s].Append(append(output.AppendCSVField(append(b, stamps...), id), ','))
				for _, value := range [...]float64{f.Values[s], f.Low[s], f.High[s]} {
					b = appendValueField(b, value)
				}
				if b, err = endRow(w, b); err != nil {
					return err
				}
			}
		}
	}
	_, err := w.Write(b)
	return err
}

func writeForecastParquet(w io.Writer, h *store.History, issues iter.Seq2[forecaster.Issue, error]) error {
	columns := []output.TypedColumn{{Name: "issued", Type: output.TimeColumn}, {Name: "time", Type: output.TimeColumn}, {Name: "segment", Type: output.TextColumn}}
	for _, name := range []string{"level", "value", "low", "high"} {
		columns = append(columns, output.TypedColumn{Name: name, Type: output.NumberColumn})
	}
	file, err := newParquetWriter(w, h, columns, []road.Measure{h.Settings().Measure})
	if err != nil {
		return err
	}
	for issue, err := range issues {
		if err != nil {
			return err
		}
		for _, f := range issue.Forecasts {
			for s, id := range issue.Roads.Network().SegmentIDs {
				file.Time(issue.Issued)
				file.Time(f.Time)
				file.Text(id)
				for _, number := range [...]float64{f.Levels[s].Float(), f.Values[s], f.Low[s], f.High[s]} {
					file.Number(number)
				}
				if err := file.EndRow(); err != nil {
					return err
				}
			}
		}
	}
	return file.Close()
}
