package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// track is replay --data.
func (r *replayCommand) track(ctx context.Context, paths []string) (err error) {
	began := time.Now()
	if err := r.joining.load(r.log); err != nil {
		return err
	}
	before, after := r.network.aroundLog()
	target, err := openTarget(r.data, before, r.tracking, r.log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, target.close()) }()

	log, err := r.read(ctx, paths, &target.settings, target.history != nil)
	if err != nil {
		return err
	}
	defer log.Close()
	after.sensorIDs = log.SensorIDs
	if err := target.adopt(after, r.log); err != nil {
		return err
	}
	joined, err := r.joining.joinTarget(log, target)
	if err != nil {
		return err
	}
	r.noteTimes(joined.Report, target.settings)
	if target.history == nil {
		if err := r.inferGrid(joined, &target.settings); err != nil {
			return err
		}
		if err := target.create(); err != nil {
			return err
		}
	}

	bar := newReplayBar("tracking", joined.Report.Usable)
	result, err := replay.Track(ctx, joined, target.history, bar.add)
	bar.close()
	r.noteFaults(joined.Report)
	r.noteRepeats(result.Repeats)
	if result.Distrusted > 0 {
		r.log.Warn().Int("times", result.Distrusted).
			Msg("detectors were found stuck or implausible, and their readings taken as missing; see query health, and --trust-detectors")
	}
	r.joining.notePooling(joined.Pooling)
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted after storing %d ticks; run the same command again to carry on", result.Ticks)
	} else if err != nil {
		return err
	}
	if err := r.noteOverlap(result, target.history); err != nil {
		return err
	}
	first, last, _ := target.history.Span()
	r.log.Info().Int("ticks", result.Ticks).Int("already_stored", result.Overlap.Stored).
		Int("readings", joined.Report.Usable).Int("missing", joined.Report.Missing).Int("unusable", joined.Report.Unusable.Total()).
		Stringer("interval", target.settings.Interval).Str("measure", string(target.settings.Measure)).Stringer("took", time.Since(began).Round(time.Millisecond)).
		Msgf("the history in %s runs from %s to %s", r.data, target.history.Stamp(first), target.history.Stamp(last))
	return nil
}

// inferGrid sets the interval, offset and count period of a new history from the
// log, where no flag gives them.
func (r *replayCommand) inferGrid(log *join.Log, s *tracker.Settings) error {
	timing, err := log.Timing()
	if err != nil {
		return err
	}
	switch {
	case r.tracking.flags.Changed("interval"):
	case timing.Interval > 0:
		s.Interval = timing.Interval
	default:
		r.log.Warn().Msgf("no segment has readings at two times, so the interval is taken as %v; --interval sets it", s.Interval)
	}
	if !r.tracking.flags.Changed("tick-offset") {
		s.Offset = timing.Offset(s.Interval)
	}
	if s.Measure == road.Volume && s.CountPeriod == 0 {
		s.CountPeriod = timing.Interval // a longer tick averages counts; it does not sum them
	}
	if err := s.Validate(); err != nil {
		return usageError{err}
	}
	return nil
}

// noteOverlap tells of readings that came too late for the history. It is an
// error if the log had no tick to add and none that was stored.
func (r *replayCommand) noteOverlap(result replay.Result, history *store.History) error {
	o := result.Overlap
	if o.Unchecked > 0 {
		r.log.Warn().Int("readings", o.Unchecked).
			Msg("skipped readings in ticks that were already stored; their levels depend on earlier logs, so they could not be compared with those stored")
	}
	if o.Lost == 0 {
		return nil
	}
	_, last, _ := history.Span()
	problem := fmt.Sprintf("%d readings are not in the history, and cannot be added because it has passed their ticks "+
		"(first: segment %q in tick %s; the history ends at %s); to include them, replay all the logs together into a new --data folder",
		o.Lost, history.Network().SegmentIDs[o.FirstSegment], history.Stamp(o.FirstTick), history.Stamp(last))
	if result.Ticks == 0 && o.Stored == 0 {
		return errors.New(problem)
	}
	r.log.Warn().Int("readings", o.Lost).Msg(problem)
	return nil
}
