package query

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// withParameter declares with, a list of measures.
func withParameter(measures *[]road.Measure, usage string) param.Parameter {
	return param.Parameter{Name: "with", Usage: usage, Set: func(text string) error {
		for name := range strings.SplitSeq(text, ",") {
			m := road.Measure(strings.TrimSpace(name))
			if !slices.Contains(values.Measures, m) {
				return param.Errorf("with", "%q is not a measure; choose from %s", name, output.List(values.Measures, "and"))
			} else if slices.Contains(*measures, m) {
				return param.Errorf("with", "%s is named twice", m)
			}
			*measures = append(*measures, m)
		}
		return nil
	}}
}

func countPeriod(h *store.History) time.Duration {
	return cmp.Or(h.Settings().CountPeriod, h.Settings().Interval)
}

// derivesDensity reports whether some density can follow from a history's other values.
func derivesDensity(h *store.History) bool {
	stored := h.Measures()
	return slices.Contains(stored, road.Speed) && slices.Contains(stored, road.Volume) &&
		slices.ContainsFunc(h.Versions(), func(r *store.Roads) bool { return slices.Max(r.Network().Lanes) > 0 })
}

// availableMeasures lists those that a history has stored or can derive.
func availableMeasures(h *store.History) []road.Measure {
	return slices.DeleteFunc(slices.Clone(values.Measures), func(m road.Measure) bool {
		return !slices.Contains(h.Measures(), m) && (m != road.Density || !derivesDensity(h))
	})
}

func unitsOf(measures []road.Measure) map[road.Measure]string {
	units := map[road.Measure]string{}
	for _, m := range measures {
		units[m] = values.Unit(m)
	}
	return units
}

// absentMeasures returns a sentence about each wanted measure that a history never had.
func absentMeasures(h *store.History, wanted []road.Measure) (sentences []string) {
	available, has := availableMeasures(h), "it has no values at all"
	if len(available) > 0 {
		has = "it has " + output.List(available, "and")
	}
	for _, m := range wanted {
		if slices.Contains(available, m) {
			continue
		}
		reason := ""
		if m == road.Density {
			reason = ", and lacks the speed, volume or lanes to derive it"
		}
		sentences = append(sentences, fmt.Sprintf("This history has never had a value of %s%s; %s.", m, reason, has))
	}
	return sentences
}

// levelsOnly counts the ticks that have no values.
type levelsOnly struct {
	ticks       int
	first, last time.Time
}

func (l *levelsOnly) add(t time.Time) {
	if l.ticks == 0 {
		l.first = t
	}
	l.ticks, l.last = l.ticks+1, t
}

func (l *levelsOnly) sentence() string {
	return fmt.Sprintf("Only levels were stored, and no values, for %s from %s to %s.", counted(l.ticks, "tick"), output.Time(l.first), output.Time(l.last))
}
