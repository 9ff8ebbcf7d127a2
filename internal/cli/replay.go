package cli

import (
	"cmp"
	"context"
	"errors"
	"math"
	"os"
	"time"

	"github.com/rs/zerolog"
	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// replayCommand holds the flags of replay.
type replayCommand struct {
	awaitNetwork func() error // set while the network is read beside the logs

	log      zerolog.Logger
	network  *networkFlags
	joining  *joinFlags
	reading  *logFlags
	tracking *trackingFlags
	data     string
	brokers  []string
	kafka    *kafkaFlags
	speed    float64

	// inputs say how logs are read and joined. withLog starts from what the history
	// remembers or, for a new one, from what is here. It leaves what is to be remembered.
	inputs remembered.Inputs
}

func newReplayCommand() *cobra.Command {
	r := &replayCommand{log: newLogger()}
	cmd := &cobra.Command{
		Use:   "replay LOG... (--data DIR | --brokers ADDRESSES)",
		Short: "Track logs into a history, or send them to Kafka",
		Long: `Replay tracks logs into the history in --data, as fast as it can and with no broker.
Run again, it resumes; given later logs, it appends. The history remembers its
network, its settings and how its logs are read, so only the first run needs them.
Every measure that a log has is stored; --measure names the one that levels come from.

With --brokers it sends the readings to the readings topic instead.

A log is a SCATS file, DATEX II, SUMO edgeData, or any table that is long
(time,segment,value) or wide (time,<id>,<id>,...), as CSV, xlsx, Parquet, JSON or XML,
with its rows in any order.
LOG may be a file, a folder, a gzip, a zip, or - for standard input;
"tailback inspect" shows how it will be read.
All logs are read and checked before anything is stored or sent.`,
		Example: `  # Start a history, then add the next day
  tailback replay monday.csv --network city --measure speed --timezone Europe/Dublin --data history
  tailback replay tuesday.csv.gz --data history

  # Feed a running "tailback serve" an hour of readings every minute
  tailback replay monday.csv --brokers 127.0.0.1:9092 --speed 60`,
		RunE: r.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&r.data, "data", "", "the `folder` of the history")
	r.network = addNetworkFlags(flags)
	r.network.addUpdateFlag(flags)
	r.joining = addJoinFlags(flags, r.log)
	r.reading = addLogFlags(flags)
	flags.StringSliceVar(&r.brokers, "brokers", nil, "send the readings to these Kafka `addresses` instead of tracking them")
	flags.Float64Var(&r.speed, "speed", 0, "with --brokers, send this many `times` faster than life (default: as fast as it can)")
	r.kafka = addKafkaFlags(flags)
	r.tracking = addTrackingFlags(flags)
	return cmd
}

func (r *replayCommand) run(cmd *cobra.Command, paths []string) error {
	switch sending, paced := len(r.brokers) > 0, cmd.Flags().Changed("speed"); {
	case len(paths) == 0:
		return usagef("name at least one log to replay")
	case sending && r.data != "":
		return usagef("give --data to track the logs or --brokers to send them, not both")
	case !sending && r.data == "":
		return usagef("give --data DIR to track the logs into a history, or --brokers to send them to Kafka")
	case paced && !sending:
		return usagef("--speed goes with --brokers; into --data, a replay runs as fast as it can")
	case paced && (!(r.speed > 0) || math.IsInf(r.speed, 0)):
		return usagef("--speed must be a number above 0; leave it out to send as fast as possible")
	case sending && r.network.update:
		return usagef("--update-network goes with --data; with --brokers, give it to the serve that tracks the readings")
	case sending:
		return r.send(cmd.Context(), paths)
	default:
		return r.track(cmd.Context(), paths)
	}
}

// read reads the logs. Settings that no history remembers yet take their measure.
func (r *replayCommand) read(ctx context.Context, paths []string, s *tracker.Settings, stored bool) (*logs.Log, error) {
	options, err := r.reading.options(*s, stored)
	if err != nil {
		return nil, err
	}
	log, err := r.readWith(ctx, paths, options)
	if err != nil || stored {
		return log, err
	}
	if err := r.adoptMeasure(log, s); err != nil {
		log.Close()
		return nil, err
	}
	return log, nil
}

const densityNotice = "the log does not say what it measures, so it is taken as density; --measure sets it"

// adoptMeasure gives new settings the measure of a log, unless its values are not understood.
func (r *replayCommand) adoptMeasure(log *logs.Log, s *tracker.Settings) error {
	if err := log.CheckMeasure(); err != nil {
		return err
	}
	if _, named := log.Measure(); !named {
		r.log.Info().Msg(densityNotice) // no warning, as it is the documented meaning of a plain table
	}
	r.reading.adoptMeasure(log, s)
	return nil
}

func (r *replayCommand) readWith(ctx context.Context, paths []string, options logs.Options) (*logs.Log, error) {
	spinner := newReplayBar("reading", -1)
	options.Progress = spinner.add
	log, err := logs.Read(ctx, paths, options)
	spinner.close()
	if r.awaitNetwork != nil {
		if failure := r.awaitNetwork(); failure != nil {
			if err == nil {
				log.Close()
			}
			return nil, failure
		}
	}
	if errors.Is(err, context.Canceled) {
		return nil, errors.New("interrupted while reading; nothing was stored or sent")
	} else if err != nil {
		return nil, err
	}
	r.noteDoubts(log.Report, options.Remembered)
	return log, nil
}

// noteDoubts tells what was guessed in reading a log. An assumed unit is no news to a
// history that exists, and so no warning.
func (r *replayCommand) noteDoubts(report logs.Report, stored bool) {
	for _, doubt := range report.Warnings {
		r.log.Warn().Msg(doubt)
	}
	level := zerolog.WarnLevel
	if stored {
		level = zerolog.InfoLevel
	}
	for _, doubt := range report.Assumed {
		r.log.WithLevel(level).Msg(doubt)
	}
}

const twiceNotice = "in the hour that came twice when the clocks went back, a detector's first reading of a time is taken as the first pass, " +
	"and its second as the second"

// noteTimes tells of the times that the log alone does not settle.
func (r *replayCommand) noteTimes(log *logs.Log, s tracker.Settings) {
	report := log.Report
	for _, other := range log.Others { // they may come from other files
		report.Local, report.Ambiguous = cmp.Or(report.Local, other.Report.Local), cmp.Or(report.Ambiguous, other.Report.Ambiguous)
	}
	if c := report.Local; c.Readings > 0 && s.Timezone == "UTC" && !r.tracking.flags.Changed("timezone") {
		r.log.Warn().Int("readings", c.Readings).Stringer("first", c.First).
			Msg("times with no offset are taken as UTC; name their zone with --timezone if they are local")
	}
	if c := report.Ambiguous; c.Readings > 0 {
		r.log.Warn().Int("readings", c.Readings).Stringer("first", c.First).Int("second_pass", report.SecondPass).Msg(twiceNotice)
	}
}

// noteFaults tells of the readings that were left out, by reason.
func (r *replayCommand) noteFaults(report logs.Report) {
	for _, f := range report.Unusable {
		r.log.Warn().Str("reason", f.Reason).Int("readings", f.Readings).
			Msgf("left out unusable readings, such as %s at %v", f.Example, f.First)
	}
}

// noteOther tells what became of a measure that levels do not come from.
func (r *replayCommand) noteOther(m road.Measure, report logs.Report, done string) {
	for _, f := range report.Unusable {
		r.log.Warn().Str("of", string(m)).Str("reason", f.Reason).Int("values", f.Readings).
			Msgf("left out unusable values of %s, such as %s at %v", m, f.Example, f.First)
	}
	r.log.Info().Str("of", string(m)).Int("values", report.Usable).Int("missing_values", report.Missing).
		Int("unusable_values", report.Unusable.Total()).Msgf("%s is %s too", m, done)
}

func (r *replayCommand) noteRepeats(repeats road.Repeats) {
	if n := repeats.Same; n > 0 {
		r.log.Warn().Int("readings", n).Msg("readings that repeat the segment, time and value of another count once")
	}
	if n := repeats.Conflicting; n > 0 {
		r.log.Warn().Int("readings", n).Msg("readings conflict with another of the same segment and time; the highest value counts")
	}
}

// replayBar shows progress through the readings of a log. It shows nothing
// unless stderr is a terminal, and failing to draw is never an error.
type replayBar struct{ bar *progressbar.ProgressBar }

// newReplayBar returns a bar, or a spinner if total is -1.
func newReplayBar(doing string, total int) replayBar {
	if !isTerminal(os.Stderr) {
		return replayBar{}
	}
	return replayBar{progressbar.NewOptions(total,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetDescription(doing),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetSpinnerChangeInterval(0), // turn on progress, with no goroutine
		progressbar.OptionClearOnFinish(),
	)}
}

func (b replayBar) add(readings int) {
	if b.bar != nil {
		_ = b.bar.Add(readings)
	}
}

func (b replayBar) close() {
	if b.bar != nil {
		_ = b.bar.Clear()
	}
}
