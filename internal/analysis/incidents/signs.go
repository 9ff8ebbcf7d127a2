package incidents

import (
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/road"
)

// sign is what a segment's reading says in this tick.
type sign uint8

const (
	silent   sign = iota // it has no reading
	ordinary             // it is not congested, or not far from the typical, or has too little history
	slow                 // it can be part of an incident
	alarming             // it can raise one
)

// A congested reading counts towards an incident if its ratio to another speed is under one of
// these limits. They were chosen on weeks of freeway speeds with generated incidents in them;
// docs/internals/performance.md says how. Raising a limit by 0.05 finds up to 1% more of those
// incidents, for 5 to 20% more alarms.
const (
	alarmingRatio = 0.5  // to a bad like day
	slowRatio     = 0.55 // likewise

	suddenRatio      = 0.5  // to the last reading at which traffic moved
	suddenFrontRatio = 0.6  // likewise, where traffic moves on beyond it
	suddenSlack      = 0.08 // is added to the two limits above, for the readings that follow such a fall
	suddenUsualRatio = 0.8  // to the usual: a sudden fall to what is usual is the daily jam
	suddenNoisyRatio = 0.6  // to a bad like day; a noisy detector uses it instead of suddenUsualRatio
	suddenWithin     = 15 * time.Minute

	// How much time alarming readings must cover to raise an incident.
	confirmSudden  = 10 * time.Minute
	confirmGradual = 20 * time.Minute
	confirmNoise   = 5 * time.Minute  // more, for each whole noiseStep
	longestSilence = 30 * time.Minute // after it, earlier readings no longer count

	// noiseStep is the noise from which a detector is noisy. Loop detectors on freeways stay under
	// half of it, and most Bluetooth readers on city streets are over it.
	noiseStep = 0.125
	// noiseReadings is about how many readings the noise is a mean of.
	noiseReadings = 128
)

// watch is what is remembered of one segment.
type watch struct {
	readAt, movingAt int64   // the ticks of last and moving
	alarmedAt        int64   // that of the first of its alarms
	last, moving     float32 // its last reading, and its last at which traffic had moved for two in a row
	noise            float32 // the running mean of the distance between one reading and the next
	alarms           uint16  // its alarming readings, less four for each ordinary one
	flags            watchFlags
}

type watchFlags uint8

const (
	wasRead  watchFlags = 1 << iota // ever
	moved                           // at its last reading
	repeated                        // that equals the one before
	sudden                          // one of its alarms was a sudden fall
)

func (w *watch) has(flag watchFlags) bool { return w.flags&flag != 0 }

// readSigns judges every reading, and lists the segments that have been alarming for long enough.
func (f *Follower) readSigns() {
	f.confirmed = f.confirmed[:0]
	moves := f.options.Threshold / 4 * 3 // for speeds, 70% of the free speed
	for s, value := range f.means {
		if math.IsNaN(value) {
			f.signs[s] = silent
			continue
		}
		w, sign, fell := &f.watches[s], ordinary, false
		if f.levels[s] >= f.options.Threshold {
			sign, fell = f.judge(road.Segment(s))
		}
		f.signs[s] = sign
		if sign == alarming || w.alarms > 0 {
			f.countAlarms(road.Segment(s), fell)
		}
		f.note(w, float32(value), f.levels[s] <= moves)
	}
	f.confirmed = slices.DeleteFunc(f.confirmed, f.mayBeStuck)
}

func (f *Follower) note(w *watch, value float32, moves bool) {
	flags := w.flags&sudden | wasRead
	if value == w.last {
		flags |= repeated
	} else if w.has(wasRead) {
		w.noise += float32((float32(f.compare.Distance(float64(value), float64(w.last))) - w.noise) / noiseReadings)
	}
	if moves {
		flags |= moved
		if w.has(moved) {
			w.moving, w.movingAt = value, f.now
		}
	}
	w.last, w.readAt, w.flags = value, f.now, flags
}

// judge returns the sign of a congested reading, and whether it is a sudden fall.
func (f *Follower) judge(s road.Segment) (_ sign, fell bool) {
	allowed := f.typical.Allowed(s)
	if !allowed.Known() {
		return ordinary, false
	}
	w, toBadDay := &f.watches[s], f.compare.Ratio(f.means[s], allowed.BadDay)/f.slowing.allowance()
	low := f.isFarBelowMoving(s, allowed)
	fell = low && f.since(w.movingAt) <= f.atLeastTwoTicks(suddenWithin)
	switch {
	case fell || toBadDay < alarmingRatio:
		return alarming, fell
	case toBadDay < slowRatio, low && w.has(sudden) && f.owners[s] != nil: // it has not recovered from its fall
		return slow, false
	}
	return ordinary, false
}

// isFarBelowMoving reports whether a reading is far worse than the last at which traffic moved,
// and that is not how the daily jam begins.
func (f *Follower) isFarBelowMoving(s road.Segment, allowed typical.Range) bool {
	w, value := &f.watches[s], f.means[s]
	unusual := f.compare.Ratio(value, allowed.Usual) < suddenUsualRatio && !f.typical.OftenDips(s)
	if w.noise >= noiseStep {
		unusual = f.compare.Ratio(value, allowed.BadDay) < suddenNoisyRatio
	}
	if !unusual || w.movingAt == 0 || f.slowing.pace != 0 {
		return false
	}
	fall := f.compare.Ratio(value, float64(w.moving))
	if w.alarms > 0 && w.has(sudden) {
		fall -= suddenSlack
	}
	return fall < suddenRatio || fall < suddenFrontRatio &&
		!slices.ContainsFunc(f.roads.Next(s), func(u road.Segment) bool { return f.levels[u] >= f.options.Threshold })
}

// countAlarms takes this tick's sign into a segment's count, and confirms it if that is enough.
func (f *Follower) countAlarms(s road.Segment, fell bool) {
	w := &f.watches[s]
	if f.since(w.readAt) > f.atLeastTwoTicks(longestSilence) {
		w.alarms = 0
	}
	if f.signs[s] == ordinary {
		w.alarms -= min(w.alarms, 4)
	}
	if f.signs[s] != alarming {
		return
	}
	if w.alarms == 0 {
		w.alarmedAt, w.flags = f.now, w.flags&^sudden
	}
	if fell {
		w.flags |= sudden
	}
	needed := confirmGradual
	if w.has(sudden) {
		needed = confirmSudden
	}
	needed = f.atLeastTwoTicks(needed + time.Duration(w.noise/noiseStep)*confirmNoise)
	if time.Duration(w.alarms)*f.options.Interval < needed && w.alarms < math.MaxUint16 {
		w.alarms++
	}
	if time.Duration(w.alarms)*f.options.Interval >= needed || w.alarms == math.MaxUint16 {
		f.confirmed = append(f.confirmed, s)
	}
}

// mayBeStuck reports whether a detector repeats its value while no neighbour is alarming. The
// health checks need longer to be sure of that.
func (f *Follower) mayBeStuck(s road.Segment) bool {
	if !f.watches[s].has(repeated) || f.Believed != nil && f.Believed(s) {
		return false
	}
	return !slices.ContainsFunc(f.roads.Adjacent(s), func(u road.Segment) bool { return f.signs[u] == alarming })
}
