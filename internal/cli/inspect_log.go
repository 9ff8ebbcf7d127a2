package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func (in *inspectCommand) inspectLog(ctx context.Context, paths []string) (findings, error) {
	settings, err := in.tracking.over(tracker.Defaults(road.Density))
	if err != nil {
		return nil, err
	}
	options, err := in.reading.options(settings, false)
	if err != nil {
		return nil, err
	}
	log, err := logs.Read(ctx, paths, options)
	untimed := errors.Is(err, layout.ErrNoTime) && !slices.Contains(paths, "-")
	if untimed { // with made-up times, the rest of the table can still be described if nine tenths of it is usable
		options.Start, options.Interval = time.Unix(0, 0), time.Minute
		if retried, retryErr := logs.Read(ctx, paths, options); retryErr == nil && retried.Report.Unusable.Total()*10 < retried.Report.Usable {
			log, err = retried, nil
		} else if retryErr == nil {
			retried.Close()
		}
	}
	if err != nil {
		return nil, err
	}
	defer log.Close()
	in.reading.adoptMeasure(log, &settings)
	if log.CheckMeasure() != nil {
		settings.Measure, log.Holds = "", "unknown"
	}

	timing, err := log.Timing()
	if err != nil {
		return nil, err
	}
	warnings := in.warnings(log, timing)
	times := findings{{"from", nil}, {"to", nil}, {"step", nil}, {"times", timing.Times}}
	if untimed {
		warnings = append(warnings, "there is no time column; replay needs --start and --interval, or --columns time=NAME")
	} else if timing.Times > 0 {
		times[0].value = timing.First.In(options.Zone).Format(time.RFC3339Nano)
		times[1].value = timing.Last.In(options.Zone).Format(time.RFC3339Nano)
		if timing.Interval > 0 {
			times[2].value = timing.Interval.String()
		}
	}
	return slices.Concat(fileFindings(log.Files), findings{{"measure", string(settings.Measure)}, {"measures_kept", keptMeasures(log)}}, times, countFindings(log), findings{{"doubts", warnings}}), nil
}

// keptMeasures lists what a history would store.
func keptMeasures(log *logs.Log) (kept []keptMeasure) {
	for _, one := range log.All() {
		r := one.Report
		kept = append(kept, keptMeasure{one.Holds, append([]string{}, one.Columns...), r.Usable, r.Missing, r.Unusable.Total()})
	}
	return kept
}

type keptMeasure struct {
	Measure  road.Measure `json:"measure"`
	Columns  []string     `json:"columns"`
	Readings int          `json:"readings"`
	Missing  int          `json:"missing"`
	Unusable int          `json:"unusable"`
}

func (k keptMeasure) String() string {
	text := fmt.Sprintf("%s: %d readings, %d missing, %d unusable", k.Measure, k.Readings, k.Missing, k.Unusable)
	if len(k.Columns) > 0 {
		text += ", from " + table.QuoteSome(k.Columns)
	}
	return text
}

func fileFindings(files []*layout.Description) findings {
	distinct := func(of func(*layout.Description) string) string {
		var all []string
		for _, f := range files {
			if text := of(f); text != "" && !slices.Contains(all, text) {
				all = append(all, text)
			}
		}
		return strings.Join(all, "; ")
	}
	return findings{
		{"kind", "log"},
		{"files", len(files)},
		{"layout", distinct(func(f *layout.Description) string { return f.Layout })},
		{"format", distinct(func(f *layout.Description) string { return f.Format })},
		{"encoding", distinct(func(f *layout.Description) string { return f.Encoding })},
		{"columns", distinct(func(f *layout.Description) string { return f.Columns.String() })},
		{"date_order", distinct(func(f *layout.Description) string {
			if f.DateOrder == stamp.Undecided {
				return ""
			}
			return f.DateOrder.String()
		})},
	}
}

func countFindings(log *logs.Log) findings {
	rows, segments, sites, ids := 0, 0, map[string]bool{}, []string{}
	for _, f := range log.Files {
		rows += f.Rows
	}
	for d := range log.UnsortedDetectors() {
		if d.Site != "" {
			sites[d.Site] = true
		}
		if d.Key == "" {
			continue
		}
		segments++
		if at, _ := slices.BinarySearch(ids, d.Key); at < numExampleIDs {
			ids = slices.Insert(ids, at, d.Key)[:min(len(ids)+1, numExampleIDs)]
		}
	}
	r := log.Report
	found := findings{
		{"rows", rows}, {"sites", nil}, {"segments", segments}, {"first_ids", ids},
		{"readings", r.Usable}, {"sum", math.Round(r.Sum*100) / 100}, {"missing", r.Missing}, {"unusable", r.Unusable.Total()},
		{"share_missing", share(r.Missing) / share(r.Usable+r.Missing+r.Unusable.Total())},
	}
	if len(sites) > 0 {
		found[1].value = len(sites)
	}
	return found
}

// warnings returns all that replay would warn of. Inspect prints them as "doubts".
func (in *inspectCommand) warnings(log *logs.Log, timing logs.Timing) []string {
	r := log.Report
	warnings := append(append([]string{}, r.Warnings...), r.Assumed...)
	warnIfAny := func(n int, format string, args ...any) {
		if n > 0 {
			warnings = append(warnings, fmt.Sprint(n, " ")+fmt.Sprintf(format, args...))
		}
	}
	if err := log.CheckMeasure(); err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		warnings = append(warnings, "replay will refuse it: "+cause)
	} else if _, named := log.Measure(); !named {
		warnings = append(warnings, densityNotice)
	}
	if !in.tracking.flags.Changed("timezone") {
		warnIfAny(r.Local.Readings, "readings have times with no offset, which are taken as UTC; --timezone names their zone")
	}
	warnIfAny(r.Ambiguous.Readings, "readings, %d of them of the second pass, are %s", r.SecondPass, strings.Replace(twiceNotice, ",", ";", 1))
	for _, f := range r.Unusable {
		warnIfAny(f.Readings, "readings are left out: %s, such as %s at %v", f.Reason, f.Example, f.First)
	}
	for _, other := range log.Others {
		for _, f := range other.Report.Unusable {
			warnIfAny(f.Readings, "values of %s are left out: %s, such as %s at %v", other.Holds, f.Reason, f.Example, f.First)
		}
	}
	if log.Derived {
		warnings = append(warnings, "the log has no densities; they will be derived from its volumes and speeds, where the network gives lanes")
	}
	warnIfAny(timing.Repeats.Same, "readings repeat the segment, time and value of another, and count once")
	warnIfAny(timing.Repeats.Conflicting, "readings conflict with another of the same segment and time; the highest value counts")
	return warnings
}
