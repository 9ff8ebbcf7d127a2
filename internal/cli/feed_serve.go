package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/live/feed"
	"github.com/tailback/tailback/internal/live/supervise"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/internal/server/metrics"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// feedStateName is the feed's state file, in the folder of its history.
const feedStateName = "feed.json"

// servedFeed is the supervise.Feed of serve --feed.
type servedFeed struct {
	flags  *liveFlags
	log    zerolog.Logger
	counts *feed.Counts

	// These are nil unless the feed is being described or polled.
	poller *feed.Poller
	reader *snapshotReader

	target recorder.Target // a copy, of which only the network and the settings are used
	steps  stepWatch
}

// newServedFeed checks the flags, so that a mistake shows before anything starts.
func newServedFeed(flags *liveFlags, dir string, log zerolog.Logger) (*servedFeed, error) {
	if _, _, err := flags.polling.config(zerolog.Nop()); err != nil {
		return nil, err
	}
	if _, err := flags.reading.options(tracker.Settings{}, false); err != nil {
		return nil, err
	}
	return &servedFeed{flags: flags, log: log, counts: &feed.Counts{}}, flags.polling.checkOutside("--data", dir)
}

// start makes the poller and the reader. A new history has had nothing, whatever a state file says.
func (f *servedFeed) start(t *recorder.Target) error {
	config, name, err := f.flags.polling.config(f.log)
	if err != nil {
		return err
	}
	config.Counts, config.StatePath = f.counts, filepath.Join(t.Dir, feedStateName)
	flags := replayCommand{log: f.log, network: f.flags.network, joining: f.flags.joining, reading: f.flags.reading, tracking: f.flags.tracking}
	f.reader = newSnapshotReader(flags, config.Every)
	if err := f.reader.recall(t); err != nil {
		return err
	}
	if f.poller, err = feed.NewPoller(config, t.History == nil); err != nil {
		return err
	}
	f.log.Info().Str("source", name).Stringer("every", config.Every).Msg("polling")
	return nil
}

// Describe gives a new history what the flags leave open, from the first snapshot that can be used.
func (f *servedFeed) Describe(ctx context.Context, t *recorder.Target) error {
	if err := f.start(t); err != nil {
		return err
	}
	f.log.Info().Msg("the history and the map start with the first snapshot")
	err := f.poller.First(ctx, func(ctx context.Context, content feed.Content) error {
		described := *t
		err := f.describe(ctx, content, &described)
		if err == nil {
			*t = described
		} else if errors.As(err, new(usageError)) {
			return feed.Fatal{Err: err}
		}
		return err
	})
	if err != nil {
		f.poller = nil
	}
	return err
}

func (f *servedFeed) describe(ctx context.Context, content feed.Content, t *recorder.Target) error {
	r := f.reader
	r.reading.network = t.Network
	log, err := r.read(ctx, content, &t.Settings, false)
	if err != nil {
		return err
	}
	defer log.Close()
	if t.Network == nil && feed.Untimed(log) && log.SensorIDs() != nil { // an error message in JSON looks just like this
		return fmt.Errorf("%s has no column of times and none of detectors, so no network is inferred from it; "+
			"if its columns are detectors, give --network, and otherwise --columns", content.Name)
	}
	_, after := r.network.aroundLog()
	if err := r.see(log, after); err != nil {
		return err
	}
	if err := after.setOn(t, r.log); err != nil {
		return err
	}
	joined, err := r.joining.joinTarget(log, t)
	if err != nil {
		return err
	}
	for _, u := range joined.Summary.Unjoined {
		r.notReported(u.Keys)
	}
	if err := f.inferGrid(joined, &t.Settings); err != nil {
		return err
	}
	return r.fit(joined, t)
}

// inferGrid takes the interval from the snapshot, and else from --every.
func (f *servedFeed) inferGrid(log *join.Log, s *tracker.Settings) error {
	timing, err := log.Timing()
	if err != nil {
		return err
	}
	given := f.flags.tracking.flags.Changed
	if timing.Interval == 0 && !given("interval") {
		timing.Interval = f.flags.polling.every.Truncate(time.Millisecond)
		f.log.Warn().Msgf("the snapshot does not show how often detectors report, so the interval is taken as --every, %v; --interval sets it", timing.Interval)
	}
	// One odd time, such as that of a fetch, does not show where ticks start.
	keepOffset := given("tick-offset") || timing.Times == 1 && (feed.Untimed(log.Source()) || timing.First.UnixMilli()%time.Minute.Milliseconds() != 0)
	return asUsage(replay.InferGrid(s, timing, given("interval"), keepOffset))
}

// Open stores how snapshots are read, and returns the lateness to track with.
func (f *servedFeed) Open(t *recorder.Target) (lateness time.Duration, err error) {
	if f.poller == nil {
		if err := f.start(t); err != nil {
			return 0, err
		}
	}
	f.target, f.steps = recorder.Target{Network: t.Network, Settings: t.Settings}, stepWatch{}
	r := f.reader
	r.inputs = r.reading.remember(r.inputs)
	inputs, err := r.changedInputs(t.History)
	if err == nil && inputs != nil {
		err = t.History.Commit(store.Commit{Inputs: inputs})
	}
	if err != nil {
		f.poller = nil
		return 0, err
	}
	if f.flags.tracking.flags.Changed("lateness") {
		return f.flags.lateness, nil
	}
	lateness = feed.Lateness(f.flags.polling.every, t.Settings.Interval)
	if !f.flags.polling.isURL() {
		lateness += f.flags.polling.settle
	}
	f.log.Info().Stringer("lateness", lateness).Msgf("each tick waits %v for readings in later snapshots; if every snapshot has whole ticks, --lateness 0 shows them sooner", lateness)
	return lateness, nil
}

// Run polls until ctx ends.
func (f *servedFeed) Run(ctx context.Context, cluster stream.Cluster) error {
	defer func() { f.poller = nil }()
	return f.poller.Run(ctx, func(ctx context.Context, content feed.Content) (*logs.Log, []replay.Outgoing, error) {
		f.reader.reading.network = f.target.Network
		log, err := f.reader.read(ctx, content, &f.target.Settings, true)
		if err != nil {
			return nil, nil, err
		}
		out, err := f.prepare(log)
		if err != nil {
			log.Close()
			return nil, nil, fmt.Errorf("%s: %w", content.Name, err)
		}
		return log, out, nil
	}, feed.ToKafka(cluster, f.target.Settings.Name))
}

func (f *servedFeed) prepare(log *logs.Log) ([]replay.Outgoing, error) {
	r, s := f.reader, f.target.Settings
	joined, err := r.join(log, f.target.Network, s.Measure)
	if err != nil {
		return nil, err
	}
	if err := r.fitValues(joined, &f.target, false); err != nil {
		return nil, err
	}
	timing, err := joined.Timing()
	if step := f.steps.note(timing); step > s.Interval && !feed.Untimed(log) {
		r.log.Warn().Msgf("the feed's times are %v apart, but the history's ticks are %v, so jams may break up and counts be taken over too short a time; "+
			"\"tailback rebuild --interval %[1]v --count-period %[1]v\" makes a history that fits", step, s.Interval)
	}
	out := outgoingForTracker(log, joined)
	r.noteLeftOut(out)
	return out, err
}

// feedMetrics returns a function that gives the totals of the networks' feeds.
func feedMetrics(networks supervise.Networks) func() []metrics.Feed {
	counts := map[string]*feed.Counts{}
	for _, n := range networks {
		if f, ok := n.Feed.(*servedFeed); ok {
			counts[n.Name] = f.counts
		}
	}
	return func() (all []metrics.Feed) {
		for name, c := range counts {
			f := metrics.Feed{Network: name}
			f.Snapshots, f.Sent, f.LeftOut = c.Totals()
			all = append(all, f)
		}
		return all
	}
}
