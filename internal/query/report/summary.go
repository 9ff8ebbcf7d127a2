package report

import (
	"fmt"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/overview"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/period"
)

// summary is the top of the first page: a few large figures, and what they mean.
type summary struct {
	Figures   []figure
	Sentences []string
	Warnings  []string
}

type figure struct{ Value, Meaning string }

func (s *summary) say(format string, args ...any) {
	s.Sentences = append(s.Sentences, fmt.Sprintf(format, args...))
}

func (f *findings) defaultTitle() string {
	title := "Congestion report"
	if !f.judgesCongestion() {
		title = "Traffic report"
	}
	if f.settings.Name == "default" {
		return title
	}
	return title + ": " + f.settings.Name
}

func (f *findings) period() string {
	return periodText(f.page) + ". Times are in " + f.page.From.Location().String() + "."
}

func periodText(p query.Page) string {
	text := p.From.Format(timeLayout) + " to " + p.To.Format(timeLayout)
	if filter := (period.Filter{Days: p.Days, Hours: p.Hours}); filter.String() != "" {
		text += " (only " + filter.String() + ")"
	}
	return text
}

func (f *findings) summary() (s summary) {
	if f.tally.Total.Readings == 0 {
		s.Warnings = append(s.Warnings, "The period has no usable reading, so nothing can be said of its traffic.")
		return s
	}
	f.sumUpIncidents(&s)
	f.sumUpDelay(&s)
	if f.judgesCongestion() {
		f.sumUpCongestion(&s)
	} else {
		f.sumUpVolumes(&s)
	}
	f.sumUpChange(&s)
	s.Figures = append(s.Figures, figure{percent(f.coverage.share()), "of the possible readings were usable, on " + counted(len(f.tally.Days), "day") + " with data"})
	// Below this, what is missing changes a total by more than its own rounding.
	const nearlyComplete = 0.95
	if share := f.coverage.share(); share < nearlyComplete {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s of the readings are missing. Totals count only what was measured, so they are too low, and a badly measured place may rank too low.", percent(1-share)))
	}
	if share := float64(f.tally.Ticks) / float64(f.coverage.intervals); share < nearlyComplete {
		s.Warnings = append(s.Warnings, fmt.Sprintf("There is data for %s of the period’s time (%s), and the figures are for that time only.", percent(share), f.timeCovered()))
	}
	if all := len(f.tally.Segments); float64(f.coverage.heard) < nearlyComplete*float64(all) {
		s.Warnings = append(s.Warnings, fmt.Sprintf("Only %s of the network’s %s were measured.", number(float64(f.coverage.heard)), counted(all, "segment")))
	}
	if n := len(f.bottlenecks.Suspect); n > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("The ranking leaves out %s, which read slow day and night.", counted(n, "suspect detector")))
	}
	if f.bottlenecks.Total > 0 && f.bottlenecks.Note != "" {
		first, _, _ := strings.Cut(f.bottlenecks.Note, ". ") // the rest is advice, and is under the ranking
		s.Warnings = append(s.Warnings, strings.TrimSuffix(first, ".")+".")
	}
	if f.changed {
		s.Warnings = append(s.Warnings, "The road network changed in this period.")
	}
	return s
}

// timeCovered names the days with data, and the hours if some part of the day never has any.
func (f *findings) timeCovered() string {
	text := number(float64(len(f.tally.Days))) + " of " + counted(f.coverage.dates, "day")
	if hours := f.hoursWithReadings(); hours[len(hours)-1]-hours[0] < 23 {
		text += fmt.Sprintf(", between %02d:00 and %02d:00", hours[0], hours[len(hours)-1]+1)
	}
	return text
}

func (f *findings) sumUpCongestion(s *summary) {
	if f.tally.Total.Congested() == 0 {
		s.Figures = append(s.Figures, figure{"No congestion", "was measured in this period"})
		s.say("No reading was congested, which here means %s.", f.congestedMeans())
	} else {
		days, hour, worst := f.worstHour()
		s.Figures = append(s.Figures, figure{percent(worst.Congested()), fmt.Sprintf("of the %s was congested in the worst hour", f.measuredRoads())})
		s.say("Congestion was worst on %s from %02d:00 to %02d:00, when it covered %s of the %s. Over the whole period it covered %s.",
			days, hour, hour+1, percent(worst.Congested()), f.measuredRoads(), percent(f.tally.Total.Congested()))
	}
	ranked := f.bottlenecks.Bottlenecks
	if len(ranked) == 0 {
		s.say("No queue formed, so there is no bottleneck to rank.")
		return
	}
	first, by := ranked[0], f.cost()
	s.say("The worst bottleneck was %s, with a queue%s up to %s long. %s",
		shorten(first.Name, maxName), f.onDays(first), f.longestQueue(first), usually(first))
	if doubt := f.doubt(first); doubt != "" {
		s.Warnings = append(s.Warnings, "The worst bottleneck is in doubt. "+doubt)
	}
	few, share := firstOf(ranked, 3), 0.0
	if f.bottlenecks.Total > len(few) {
		for _, b := range few {
			share += valueOf(b.Share)
		}
		what := map[string]string{"delay": "the delay in queues", "impact": "all queuing"}[by.name]
		s.Figures = append(s.Figures, figure{percent(share), fmt.Sprintf("of %s was behind the worst %d of %s", what, len(few), counted(f.bottlenecks.Total, "bottleneck"))})
	}
}

// worstHour returns the hour of the week that was most congested. It passes over those with under a
// quarter of the readings of the best measured, since a few readings at night can be anything.
func (f *findings) worstHour() (days string, hour int, worst overview.Sum) {
	most, weekday := 0, time.Monday
	for _, day := range f.tally.Hours {
		for _, sum := range day {
			most = max(most, sum.Readings)
		}
	}
	for _, day := range week {
		for h, sum := range f.tally.Hours[day] {
			if 4*sum.Readings >= most && (worst.Readings == 0 || sum.Congested() > worst.Congested()) {
				weekday, hour, worst = day, h, sum
			}
		}
	}
	if f.datesOn(weekday) > 1 {
		return weekday.String() + "s", hour, worst
	}
	return weekday.String(), hour, worst
}
