package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/replay/rebuild"
	"github.com/tailback/tailback/internal/store"
)

// newRebuildPlan returns the plan that changes nothing.
func newRebuildPlan(source *store.History, out string) (*rebuild.Plan, error) {
	inputs, err := source.Inputs()
	return &rebuild.Plan{
		Source: source, Out: out, Settings: source.Settings(), Inputs: inputs,
		Late: live.LateBySegment(source), Offsets: live.ProgressAfterRebuild,
	}, err
}

// runRebuild carries out a plan, shows its progress, and says what it found.
func runRebuild(ctx context.Context, plan *rebuild.Plan, log zerolog.Logger) error {
	began := time.Now()
	progress := newTickProgress(log, "checking", -1)
	summary, err := plan.Survey(ctx, progress.reach)
	progress.bar.close()
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted while checking; nothing was stored")
	} else if err != nil {
		return err
	}
	noteRebuild(log, plan, summary)

	progress = newTickProgress(log, "tracking", summary.Ticks)
	result, err := plan.Run(ctx, summary, progress.reach)
	progress.bar.close()
	recorder.WarnOfZeroSpeeds(log, result.ZeroSpeeds)
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted after %d of %d ticks; run the same command again to carry on", progress.done, summary.Ticks)
	} else if err != nil {
		return err
	}
	zone := plan.Settings.Location()
	log.Info().Int("ticks", summary.Ticks-result.Resumed).Int("already_stored", result.Resumed).
		Stringer("interval", plan.Settings.Interval).Str("measure", string(plan.Settings.Measure)).Stringer("took", time.Since(began).Round(time.Millisecond)).
		Msgf("the history in %s runs from %s to %s", plan.Out, output.TimeIn(summary.First, zone), output.TimeIn(summary.Last, zone))
	return nil
}

func noteRebuild(log zerolog.Logger, plan *rebuild.Plan, s rebuild.Summary) {
	if s.Unplaced > 0 {
		log.Warn().Int("values", s.Unplaced).Int("segments", len(s.UnplacedIDs)).
			Msgf("left out what was stored for segments that the network lacks, such as %s", table.QuoteSome(slices.Sorted(maps.Keys(s.UnplacedIDs))))
	}
	if s.Late > 0 {
		log.Info().Int("readings", s.Late).Int("values_not_used", s.LateUnused).
			Msg("merged the readings that came too late to be tracked live, where their segment had no value in that tick")
	}
	if s.Same > 0 {
		log.Info().Int("values", s.Same).Msg("the logs repeat values that were stored")
	}
	if r := s.FirstReplaced; s.Replaced > 0 {
		log.Warn().Int("values", s.Replaced).Msgf("the logs replace stored values (first: the %s of segment %q in tick %s was %.6g, and is %.6g)",
			r.Measure, r.Segment, output.TimeIn(r.Time, plan.Settings.Location()), r.Stored, r.New)
	}
	if s.LevelsOnly > 0 {
		log.Warn().Int("ticks", s.LevelsOnly).Msg("ticks that have no values are derived from their stored levels, and still have none; " +
			"to give them values, rebuild with their logs")
	}
	if s.NotKept > 0 {
		log.Warn().Int("readings", s.NotKept).Msg("readings are tracked but not stored as values, because their ticks also have levels that no reading accounts for")
	}
}

// progressEvery is how often progress is logged where no bar can be drawn.
const progressEvery = 10 * time.Second

// tickProgress shows how many ticks are done.
type tickProgress struct {
	log    zerolog.Logger
	doing  string
	bar    replayBar
	done   int
	total  int // -1 if not known
	logged time.Time
}

func newTickProgress(log zerolog.Logger, doing string, total int) *tickProgress {
	return &tickProgress{log: log, doing: doing, bar: newReplayBar(doing, total), total: total, logged: time.Now()}
}

func (p *tickProgress) reach(done int) {
	p.bar.add(done - p.done)
	p.done = done
	if p.bar.bar != nil || time.Since(p.logged) < progressEvery {
		return
	}
	p.logged = time.Now()
	event := p.log.Info().Int("ticks", done)
	if p.total >= 0 {
		event = event.Int("of", p.total)
	}
	event.Msg(p.doing)
}

// showStoredDefault has the help say that a flag's default is the history's setting.
func showStoredDefault(f *pflag.Flag) {
	usage, _, _ := strings.Cut(f.Usage, " (default")
	f.Usage = usage + " (default: as in --data)"
	f.DefValue = map[string]string{"int": "0", "float64": "0", "duration": "0s", "bool": "false"}[f.Value.Type()] // the zero, which is not shown
}

func sameFolder(a, b string) bool {
	one, err1 := os.Stat(a)
	other, err2 := os.Stat(b)
	return err1 == nil && err2 == nil && os.SameFile(one, other)
}
