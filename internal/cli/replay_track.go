package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// ballastBytes are allocated and never touched, so that garbage is not collected until there is
// this much more of it. On a small network, whose heap is a few MB, that saves a twentieth of the time.
const ballastBytes = 32 << 20

// track is replay --data.
func (r *replayCommand) track(ctx context.Context, paths []string) (err error) {
	began := time.Now()
	defer runtime.KeepAlive(make([]byte, ballastBytes))
	if err := r.network.checkUpdate(); err != nil {
		return err
	}
	target, err := recorder.OpenTarget(r.data)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, target.Close()) }()
	target.MayUpdate = r.network.update
	return r.withLog(ctx, paths, target, func(log *join.Log) error {
		if err := target.Create(); err != nil {
			return err
		}
		if done, err := r.updateNetwork(log, target); done || err != nil {
			return err
		}
		return r.trackLog(ctx, log, target, began)
	})
}

// withLog reads the logs and joins them to the target's network, and then calls use.
// For a new history, it first sets the target's network and settings.
func (r *replayCommand) withLog(ctx context.Context, paths []string, target *recorder.Target, use func(*join.Log) error) error {
	if err := r.recall(target); err != nil {
		return err
	}
	before, after := r.network.aroundLog()
	log, err := r.readWithNetwork(ctx, paths, target, before)
	if err != nil {
		return err
	}
	defer log.Close()
	if err := r.see(log, after); err != nil {
		return err
	}
	if err := after.setOn(target, r.log); err != nil {
		return err
	}
	joined, err := r.joining.joinTarget(log, target)
	if err != nil {
		return err
	}
	r.noteTimes(log, target.Settings)
	if target.History == nil {
		if err := r.inferGrid(joined, &target.Settings); err != nil {
			return err
		}
	}
	if err := r.fit(joined, target); err != nil {
		return err
	}
	return use(joined)
}

// readWithNetwork configures the target, sets the network on it, and reads the logs. For a new history
// it reads both at once, as few logs need the network. An error in the network still comes first, and at once.
func (r *replayCommand) readWithNetwork(ctx context.Context, paths []string, target *recorder.Target, network *networkFlags) (*logs.Log, error) {
	if target.History != nil || network.path == "" || slices.Contains(paths, "-") {
		if err := r.tracking.configure(target, network, r.log); err != nil {
			return nil, err
		}
		r.reading.network = target.Network
		return r.read(ctx, paths, &target.Settings, target.History != nil)
	}
	if err := r.tracking.configure(target, &networkFlags{}, r.log); err != nil {
		return nil, err
	}
	reading, stop := context.WithCancel(ctx)
	defer stop()
	r.awaitNetwork = sync.OnceValue(func() error {
		err := network.setOn(target, r.log)
		if err != nil {
			stop()
			return err
		}
		target.Network.Segment("") // the first lookup of each kind builds an index
		target.Network.Node("")
		return nil
	})
	go func() { _ = r.awaitNetwork() }() // its error is taken below
	r.reading.readNetwork = func() *road.Network {
		_ = r.awaitNetwork()
		return target.Network
	}
	log, err := r.read(reading, paths, &target.Settings, false)
	err = cmp.Or(r.awaitNetwork(), err)
	r.reading.network = target.Network
	return log, err
}

func (r *replayCommand) trackLog(ctx context.Context, joined *join.Log, target *recorder.Target, began time.Time) error {
	inputs, err := r.changedInputs(target.History)
	if err != nil {
		return err
	}
	result, err := r.trackAndWarn(ctx, joined, target.History, inputs)
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted after storing %d ticks; run the same command again to carry on", result.Ticks)
	} else if err != nil {
		return err
	}
	if err := r.noteOverlap(result, target.History); err != nil {
		return err
	}
	if err := r.remember(inputs, result, target.History); err != nil {
		return err
	}
	first, last, _ := target.History.Span()
	zeros := 0
	if target.Settings.Measure == road.Speed {
		zeros = min(result.ZeroSpeeds.Total(), joined.Report.Usable)
	}
	r.log.Info().Int("ticks", result.Ticks).Int("already_stored", result.Overlap.Stored).
		Int("readings", joined.Report.Usable-zeros).Int("missing", joined.Report.Missing+zeros).Int("unusable", joined.Report.Unusable.Total()).
		Stringer("interval", target.Settings.Interval).Str("measure", string(target.Settings.Measure)).Stringer("took", time.Since(began).Round(time.Millisecond)).
		Msgf("the history in %s runs from %s to %s", r.data, output.Time(first), output.Time(last))
	return nil
}

// trackAndWarn tracks a log into a history, and tells of the readings that it could not use.
func (r *replayCommand) trackAndWarn(ctx context.Context, joined *join.Log, h *store.History, inputs []byte) (replay.Result, error) {
	bar := newReplayBar("tracking", joined.Report.Usable)
	result, err := replay.Track(ctx, joined, h, inputs, bar.add)
	bar.close()
	r.noteFaults(joined.Report)
	r.noteRepeats(result.Repeats)
	for _, other := range joined.Others {
		r.noteOther(other.Measure(), other.Report, "kept")
	}
	if n := result.OtherConflicts; n > 0 {
		r.log.Warn().Int("values", n).Msg("values of other measures differ from another of the same segment and time; the highest is kept")
	}
	if result.FailedDetectors > 0 {
		r.log.Warn().Int("times", result.FailedDetectors).
			Msg("detectors were found stuck or implausible, and their readings taken as missing; see query health, and --trust-detectors")
	}
	recorder.WarnOfZeroSpeeds(r.log, result.ZeroSpeeds)
	r.joining.notePooling(joined)
	return result, err
}

// inferGrid takes from the log the timing of a new history that no flag gives.
func (r *replayCommand) inferGrid(log *join.Log, s *tracker.Settings) error {
	timing, err := log.Timing()
	if err != nil {
		return err
	}
	given := r.tracking.flags.Changed
	if timing.Interval == 0 && !given("interval") {
		r.log.Warn().Msgf("no segment has readings at two times, so the interval is taken as %v; --interval sets it", s.Interval)
	}
	return asUsage(replay.InferGrid(s, timing, given("interval"), given("tick-offset")))
}

// noteOverlap tells of readings that came too late for the history. It is an
// error if the log had no tick to add and none that was stored.
func (r *replayCommand) noteOverlap(result replay.Result, history *store.History) error {
	o := result.Overlap
	if o.Unchecked > 0 {
		r.log.Warn().Int("readings", o.Unchecked).
			Msg("skipped readings in ticks that were already stored; their levels depend on earlier logs, so they could not be compared with those stored")
	}
	if o.OthersLost > 0 {
		r.log.Warn().Int("values", o.OthersLost).Msg("values of other measures are not in the history, which has passed their ticks; " +
			`"tailback rebuild" with these logs makes a history that has them`)
	}
	if o.Lost == 0 {
		return nil
	}
	_, last, _ := history.Span()
	problem := fmt.Sprintf("%d readings are not in the history, and cannot be added because it has passed their ticks "+
		"(first: segment %q in tick %s; the history ends at %s); to include them, give these logs to \"tailback rebuild\", "+
		"or replay all the logs together into a new --data folder",
		o.Lost, history.Network().SegmentIDs[o.FirstSegment], output.TimeIn(o.FirstTick, history.Zone()), output.Time(last))
	if result.Ticks == 0 && o.Stored == 0 {
		return errors.New(problem)
	}
	r.log.Warn().Int("readings", o.Lost).Msg(problem)
	return nil
}
