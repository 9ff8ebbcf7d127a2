package logs

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// series checks and gathers the readings of one measure.
type series struct {
	*Log
	counted bool // it is the measure of the log as a whole
	// latestAccepted is the latest usable time. A mistyped row of 2099 would otherwise
	// become the end of the history, and no later log could be added. Its 25 years are a
	// judgement, which leaves room for simulations of future years.
	latestAccepted int64

	periodStated bool // by the file being read, so that no step need be inferred

	missingWords  []string
	missingValues []float64
	sharedMissing []float64 // those of them that were given for every measure

	states        []detectorState // by layout.Detector
	repeatedTimes repeatedTimes
	suspects      suspects
}

// detectorState is what a series knows of one detector.
type detectorState struct {
	nonZero bool // whether any reading is above zero
	clock   clockState
}

func newSeries(m road.Measure, counted bool, missing []string) *series {
	memory := otherSpoolMemory
	if counted {
		memory = spoolMemory
	}
	s := &series{
		Log: &Log{Holds: m, spool: spool.New(memory), absences: spool.New(absenceMemory)}, counted: counted,
		latestAccepted: time.Now().AddDate(25, 0, 0).UnixMilli(),
		missingWords:   slices.Clone(layout.MissingWords), repeatedTimes: repeatedTimes{},
		suspects: suspects{spans: map[int64]*timeSpan{}, sentinels: map[float64]*Count{}},
	}
	for _, given := range missing {
		measure, word, found := strings.Cut(given, "=")
		if _, err := road.ParseMeasure(measure); !found || err != nil && measure != string(layout.FreeSpeed) {
			measure, word = "", given
		} else if measure != string(m) {
			continue
		}
		s.missingWords = append(s.missingWords, word)
		if x := table.Number(word); !math.IsNaN(x) {
			s.missingValues = append(s.missingValues, x)
			if measure == "" {
				s.sharedMissing = append(s.sharedMissing, x)
			}
		}
	}
	return s
}

// grow makes room for this many detectors.
func (s *series) grow(detectors int) {
	s.states = append(s.states, make([]detectorState, detectors-len(s.states))...)
	s.counts = append(s.counts, make([]Count, detectors-len(s.counts))...)
}

// end records a file that has been read in full.
func (s *series) end(file *layout.Description) {
	r := &s.Report
	if len(s.Files) == 0 {
		r.Period = file.Period
	} else if before := s.Files[len(s.Files)-1]; file.Period != r.Period {
		if r.Period != 0 && file.Period != 0 && s.Holds == road.Volume {
			r.warnf("%s counts over %v, but %s over %v; their counts are not comparable", file.Name, file.Period, before.Name, before.Period)
		}
		r.Period = 0
	}
	s.Files = append(s.Files, file)
}

// add counts a cell as missing, unusable or usable, and stores it if it is usable.
func (s *series) add(at table.Place, r *layout.Reading, hasID bool, scale float64) error {
	report, state := &s.Report, &s.states[r.Detector]
	when := s.repeatedTimes.resolve(r.Detector, &state.clock, r.Time) // even a missing value uses up one pass of a repeated time
	if s.missing(at, r) {
		report.Missing++
		if r.Padding || s.periodStated || !hasID || !r.Time.Exists() {
			return nil
		}
		return s.absences.Add(when, int32(r.Detector), 0)
	}
	value := r.Value * scale
	reason := s.unusableReason(hasID, r.Time, value)
	if err := layout.CheckYear(at, when); err != nil && r.Time.Exists() {
		if s.counted {
			return err
		}
		reason = "dated outside the years 1900 to 2199"
	}
	if reason != "" {
		report.Unusable.Add(reason, 1, at, r.Text)
		return nil
	}
	if r.Time.Kind != stamp.Absolute {
		report.Local.add(1, at)
	}
	if r.Time.Kind == stamp.Repeated {
		report.Ambiguous.add(1, at)
		if when != r.Time.Milli {
			report.SecondPass++
		}
	}
	s.counts[r.Detector].add(1, at)
	state.nonZero = state.nonZero || value > 0
	report.Usable++
	report.Sum += r.Value
	s.suspects.observeTime(at, when, 1)
	s.suspects.observeValue(at, r.Value, value > maxPlausibleSpeed && s.Holds == road.Speed)
	return s.spool.Add(when, int32(r.Detector), value)
}

// missing reports whether a cell stands for no reading.
func (s *series) missing(at table.Place, r *layout.Reading) bool {
	switch {
	case r.Text == "":
		return true
	case slices.Contains(s.missingValues, r.Value):
		if !s.counted && slices.Contains(s.sharedMissing, r.Value) {
			s.suspects.sharedMissing.add(1, at)
		}
		return true
	case r.Value >= 0:
		return false
	case r.Value < 0:
		s.suspects.negative.add(1, at)
		return true
	default:
		return slices.ContainsFunc(s.missingWords, func(word string) bool { return strings.EqualFold(word, r.Text) })
	}
}

// unusableReason returns the reason why a reading is unusable, or "".
func (s *series) unusableReason(hasID bool, t stamp.Time, value float64) string {
	switch err := s.Holds.Check(value); {
	case err != nil:
		return err.Error()
	case !hasID:
		return "no segment id"
	case t.Kind == stamp.Unreadable:
		return "unreadable time"
	case t.Kind == stamp.Skipped:
		return "time skipped when the clocks went forward"
	case t.Milli > s.latestAccepted:
		return "dated more than 25 years from now"
	default:
		return ""
	}
}
