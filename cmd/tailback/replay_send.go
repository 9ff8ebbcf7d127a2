package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tailback/tailback/internal/input"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/internal/tracker"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
)

// send is replay --brokers.
func (r *replayCommand) send(ctx context.Context, paths []string) error {
	settings, err := r.sendingSettings()
	if err != nil {
		return err
	}
	net, err := r.network.read(r.log)
	if err != nil {
		return err
	}
	log, err := r.read(ctx, paths, settings)
	if err != nil {
		return err
	}
	defer log.Close()
	if err := r.checkBeforeSending(log, net); err != nil {
		return err
	}
	r.noteTimes(log.Report, settings)

	feed, err := stream.NewFeed(ctx, stream.Cluster{Brokers: r.brokers}, settings.Name)
	if err != nil {
		return err
	}
	sent, repeats, err := r.pour(ctx, log, feed)
	if closing := feed.Close(); err == nil {
		err = closing
	}
	r.noteFaults(log.Report)
	r.noteRepeats(repeats)
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted after %d of %d readings", sent, log.Report.Usable)
	} else if err != nil {
		return err
	}
	r.log.Info().Int("readings", sent).Int("missing", log.Report.Missing).Int("unusable", log.Report.Unusable.Total()).
		Msgf("sent the readings of network %s", settings.Name)
	return nil
}

// sendingSettings returns the settings for reading and sending. The others are
// for whoever tracks the topic to choose.
func (r *replayCommand) sendingSettings() (tracker.Settings, error) {
	settings, err := r.tracking.over(tracker.Defaults(road.Density))
	for _, f := range r.tracking.fields(&settings) {
		if f.flag != "name" && f.flag != "measure" && f.flag != "timezone" && r.tracking.flags.Changed(f.flag) {
			r.log.Warn().Msgf("--%s has no effect with --brokers; give it to tailback serve", f.flag)
		}
	}
	return settings, err
}

// checkBeforeSending refuses a log that is mostly unusable. A network, if there
// is one, serves only for this check.
func (r *replayCommand) checkBeforeSending(log *input.Log, net *road.Network) error {
	if net == nil {
		return log.Report.Check()
	}
	joined, err := log.Join(net)
	if err == nil && joined.Report.Usable < log.Report.Usable {
		r.log.Warn().Int("readings", log.Report.Usable-joined.Report.Usable).
			Msg("some readings have ids that are not in the network; they are sent, and the tracker will reject them")
	}
	return err
}

func (r *replayCommand) pour(ctx context.Context, log *input.Log, feed *stream.Feed) (sent int, repeats road.Repeats, err error) {
	bar := newReplayBar("sending", log.Report.Usable)
	defer bar.close()
	pace := replay.Pace{Speed: r.speed}
	repeats, err = log.Each(func(t time.Time, ids []string, values []float64) error {
		if wait := pace.Until(t); wait > time.Hour {
			r.log.Warn().Msgf("waiting %v for the log's next time, %s", wait.Round(time.Second), t.Format(time.RFC3339))
		}
		if err := pace.Wait(ctx, t); err != nil {
			return err
		}
		if err := feed.Send(ctx, t, ids, values); err != nil {
			return err
		}
		sent += len(ids)
		bar.add(len(ids))
		return nil
	})
	return sent, repeats, err
}
