package cli

import (
	"cmp"
	"fmt"

	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/analysis/layers"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// trackingFlags are the flags that a history remembers.
type trackingFlags struct {
	flags     *pflag.FlagSet
	given     tracker.Settings
	threshold float64
}

func addTrackingFlags(flags *pflag.FlagSet) *trackingFlags {
	t := &trackingFlags{flags: flags}
	s, d := &t.given, tracker.Defaults(road.Density)
	flags.StringVar(&s.Name, "name", d.Name, "the network's name in topics and routes")
	flags.StringVar((*string)(&s.Measure), "measure", string(d.Measure),
		"what is measured: density, occupancy, saturation, index, speed, travel-time or volume (default: what a log says, else density)")
	flags.Lookup("measure").DefValue = ""
	flags.DurationVar(&s.Interval, "interval", 0, "time from one tick to the next (default: inferred from files, 1m live)")
	flags.DurationVar(&s.Offset, "tick-offset", 0, "start ticks this long after a multiple of the interval (default: inferred from files, 0 live)")
	flags.DurationVar(&s.CountPeriod, "count-period", 0, "the time over which one volume is counted (default: inferred from files, the interval live)")
	flags.StringVar(&s.Timezone, "timezone", d.Timezone, "the `zone` of times that give no offset, and of output")
	flags.Float64Var(&t.threshold, "threshold", 0, "the `level` from which a road is congested (default: by measure)")
	flags.IntVar(&s.StaleAfter, "stale-after", d.StaleAfter, "the `ticks` for which a silent segment keeps its level")
	flags.BoolVar(&s.TrustDetectors, "trust-detectors", false, "use readings that look stuck or implausible too")
	flags.IntVar(&s.K, "k", d.K, "number of partitions")
	flags.IntVar(&s.Blocks, "blocks", 0, "number of blocks (default: by the network's size and its levels)")
	flags.Var((*shapeFlag)(&s.Shape), "shape", "of the partitions: free follows the congestion closely, and compact makes districts")
	flags.Var((*shareFlag)(&s.MinSize), "min-size", "the least `share` of the measured segments in a compact partition, such as 0.05 or 5% (default: 2%)")
	flags.IntVar(&s.CycleLength, "cycle-length", d.CycleLength, "the longest cycle that votes on a move, in `segments`")
	flags.Float64Var(&s.Stability, "stability", d.Stability, "segments at or below this stability, from 0 to 1, may move")
	flags.Var(&holidaysFlag{dates: &s.Holidays}, "holidays", "a `file` with a date on each line, of the days whose traffic is like a Sunday's")
	return t
}

// configure checks the flags against a target's history or, if there is none yet,
// takes its settings and network from them.
func (t *trackingFlags) configure(target *recorder.Target, network *networkFlags, log zerolog.Logger) (err error) {
	if target.History != nil {
		target.Holidays, err = t.given.Holidays, t.agreeWith(target.Settings, target.Dir)
	} else {
		target.Settings, err = t.over(tracker.Defaults(road.Density))
	}
	if err != nil {
		return err
	}
	return network.setOn(target, log)
}

// over returns base with the flags that the user gave laid over it. The
// threshold follows a change of measure unless it was given too. With no
// --interval, whoever chooses the interval must check the offset against it.
func (t *trackingFlags) over(base tracker.Settings) (tracker.Settings, error) {
	s := base
	for _, f := range t.fields(&s) {
		if t.flags.Changed(f.flag) {
			f.take()
		}
	}
	s.Holidays = cmp.Or(t.given.Holidays, s.Holidays) // not among the fields, since a history may be given new ones
	if !t.flags.Changed("threshold") && s.Measure != base.Measure {
		s.Threshold = s.Measure.Threshold()
	}
	if !t.flags.Changed("min-size") && s.Shape != tracker.Compact {
		s.MinSize = 0
	}
	if !t.flags.Changed("tick-offset") && s.Interval != base.Interval {
		s.Offset = 0
	}
	if err := road.Index.Check(t.threshold); err != nil {
		return s, usagef("--threshold: %w", err)
	}
	checked := s
	if !t.flags.Changed("interval") {
		checked.Offset = min(0, s.Offset)
	}
	return s, asUsage(checked.Validate())
}

// agreeWith refuses a flag that contradicts the settings of the history in dir.
func (t *trackingFlags) agreeWith(stored tracker.Settings, dir string) error {
	if t.given.CountPeriod != 0 {
		stored.CountPeriod = cmp.Or(stored.CountPeriod, stored.Interval)
	}
	if t.given.MinSize != 0 && stored.Shape == tracker.Compact {
		stored.MinSize = cmp.Or(stored.MinSize, layers.DefaultMinSize(stored.K))
	}
	for _, f := range t.fields(&stored) {
		if t.flags.Changed(f.flag) && f.given != f.current {
			return usagef("--%s is %v, but the history in %s was tracked with %q; leave the flag out, or choose another --data folder. "+
				"To track the stored readings again with it, run: tailback rebuild --data %[3]s --out NEW --%[1]s=%[2]v",
				f.flag, f.given, dir, fmt.Sprint(f.current))
		}
	}
	return nil
}

// field ties a flag to the setting that it stands for.
type field struct {
	flag           string
	given, current any
	take           func()
}

func newField[T comparable](flag string, given T, current *T) field {
	return field{flag, given, *current, func() { *current = given }}
}

func (t *trackingFlags) fields(s *tracker.Settings) []field {
	g := t.given
	return []field{
		newField("name", g.Name, &s.Name),
		newField("measure", g.Measure, &s.Measure),
		newField("interval", g.Interval, &s.Interval),
		newField("tick-offset", g.Offset, &s.Offset),
		newField("count-period", g.CountPeriod, &s.CountPeriod),
		newField("timezone", g.Timezone, &s.Timezone),
		newField("threshold", road.LevelOf(t.threshold), &s.Threshold),
		newField("stale-after", g.StaleAfter, &s.StaleAfter),
		newField("trust-detectors", g.TrustDetectors, &s.TrustDetectors),
		newField("k", g.K, &s.K),
		newField("shape", g.Shape, &s.Shape),
		newField("min-size", g.MinSize, &s.MinSize),
		newField("blocks", g.Blocks, &s.Blocks),
		newField("cycle-length", g.CycleLength, &s.CycleLength),
		newField("stability", g.Stability, &s.Stability),
	}
}
