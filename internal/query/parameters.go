package query

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
)

// This file has the groups of parameters that several questions share. A request
// embeds a group, and includes the group's Parameters in its own.

// selection is the parameters that choose either one tick or a page of a window.
type selection struct {
	Window
	at    string
	limit int // ticks in a page
}

func (s *selection) parameters() param.List {
	at := TimeParameter(&s.at, "at", "answer for the latest tick at or before this `time`")
	at.Check = func() error {
		if s.at != "" && (s.Through != "" || !s.Filter.All()) {
			return param.Errorf("at", "names one tick, so it does not go with through, days or hours")
		} else if s.at != "" && !s.oneTick() {
			return param.Errorf("at", "names one tick, so it does not go with from, to or limit")
		}
		return nil
	}
	return append(s.Parameters(), at, param.Count(&s.limit, "limit", math.MaxInt, "answer for at most this many `ticks`, and say where the rest starts"))
}

func (s *selection) oneTick() bool { return !s.Given() && s.limit == 0 }

// TimeParameter declares a time that [ParseTime] can read.
func TimeParameter(text *string, name, usage string) param.Parameter {
	return param.Parameter{Name: name, Usage: usage, Set: func(given string) error {
		*text = given
		_, err := ParseTime(name, given, time.UTC)
		return err
	}}
}

// KParameter declares k, the number of partitions.
func KParameter(k *int) param.Parameter {
	return param.Count(k, "k", math.MaxInt, "number of partitions (default: as tracked)")
}

// unusedK is k for a released question that accepts it and does not depend on it.
func unusedK() param.Parameter {
	p := KParameter(new(int))
	p.Unused = true
	return p
}

// commonFormats are those that every question has.
var commonFormats = []output.Format{output.Table, output.JSON, output.CSV, output.GeoJSON}

// Formats lists the formats in which the question can be answered.
func (q *Question) Formats() []output.Format { return slices.Concat(commonFormats, q.ExtraFormats) }

func questionsWithFormat(f output.Format) string {
	return questionsThat(func(q *Question) bool { return slices.Contains(q.ExtraFormats, f) })
}

// formatParameter accepts the formats of all questions. Its Default is that of
// the command line.
func formatParameter(format *output.Format) param.Parameter {
	all, usage := slices.Clone(commonFormats), output.List(commonFormats, "or")
	for _, q := range Questions {
		for _, f := range q.ExtraFormats {
			if !slices.Contains(all, f) {
				all, usage = append(all, f), fmt.Sprintf("%s; for %s also %s", usage, questionsWithFormat(f), f)
			}
		}
	}
	return param.Parameter{Name: "format", Usage: usage, Default: string(output.Table), Set: func(text string) error {
		*format = output.Format(text)
		if !slices.Contains(all, *format) {
			return param.Errorf("format", "%q is not one of %s", text, output.List(all, "and"))
		}
		return nil
	}}
}

// UnitsUsage is the help of the flag that chooses the units of a table.
const UnitsUsage = "the `system` of units in a table: metric or imperial; other formats are always metric"

// unitsParameter declares units, which every question has.
func unitsParameter(units *output.Units) param.Parameter {
	return param.Parameter{Name: "units", Usage: strings.Replace(UnitsUsage, "a table", "a table or a picture", 1), Default: string(output.Metric), Set: func(text string) error {
		if err := units.Set(text); err != nil {
			return param.Errorf("units", "%v", err)
		}
		return nil
	}}
}

// CommonParameters declares those that are flags of the query command itself.
func CommonParameters() param.List {
	return append(new(selection).parameters(), KParameter(new(int)), formatParameter(new(output.Format)), unitsParameter(new(output.Units)))
}

// allParameters declares the parameters of all questions, each name once.
func allParameters() param.List {
	all := CommonParameters()
	for _, q := range Questions {
		for _, p := range q.Parameters() {
			if all.Index(p.Name) < 0 {
				all = append(all, p)
			}
		}
	}
	// An error message lists them, and its released text has this order. Newer
	// ones need no entry here: their index of -1 is the largest uint, so they follow.
	released := []string{"at", "from", "to", "k", "limit", "top", "of", "method", "format"}
	slices.SortStableFunc(all, func(a, b param.Parameter) int {
		return cmp.Compare(uint(slices.Index(released, a.Name)), uint(slices.Index(released, b.Name)))
	})
	return all
}
