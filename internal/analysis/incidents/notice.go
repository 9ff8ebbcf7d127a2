package incidents

import (
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// These are judgements, checked against weeks of real traffic on which they should stay silent.
const (
	sampleSize = 256 // of the measured segments; it gives a share to within about 3 points
	minSample  = 8

	slowedRatio = 0.85 // to a bad like day

	// The network has slowed if this share of the sample has, or the second share is slow by slowRatio.
	slowedShare, slowShare = 0.4, 0.2
	// One queue can fill much of a small network, so nearly all of one must have slowed.
	smallSample, smallShare = 50, 0.8
	// Once it has, these parts of the shares are enough.
	lingerPart = 0.6

	noticeEasesFor = 30 * time.Minute
)

// slowing is what is remembered of a slowdown of much of the network.
type slowing struct {
	pace  float64 // the slowed segments' median ratio to a bad like day; 0 if there is no such slowdown
	since int64
}

// allowance returns the ratio by which every segment may be slower than it otherwise could.
func (s slowing) allowance() float64 {
	if s.pace == 0 {
		return 1
	}
	return s.pace
}

// notice returns the open one, or nil.
func (f *Follower) notice() *open {
	if i := slices.IndexFunc(f.open, func(o *open) bool { return o.Wide }); i >= 0 {
		return f.open[i]
	}
	return nil
}

// followNotice raises, updates or ends the notice that much of the network is slow.
func (f *Follower) followNotice() {
	notice, seen := f.notice(), f.survey()
	if !seen.slowed(notice != nil) {
		if notice != nil && f.since(notice.lastSlow) < f.atLeastTwoTicks(noticeEasesFor) {
			return
		}
		f.slowing = slowing{}
		if notice != nil {
			f.endNotice(notice, seen)
		}
		return
	}
	if f.slowing.pace == 0 {
		f.slowing.since = f.now
	}
	f.slowing.pace = max(median(seen.toBadDay), 0.01)
	if notice == nil && f.since(f.slowing.since)+f.options.Interval >= f.atLeastTwoTicks(confirmSudden) {
		notice = f.add(f.slowing.since)
		notice.Wide = true
	}
	if notice != nil {
		notice.lastSlow, notice.Slowed, notice.Pace = f.now, 100*len(seen.toBadDay)/seen.judged, int(math.Round(100*median(seen.toUsual)))
	}
}

func (f *Follower) endNotice(notice *open, seen survey) {
	how := Cleared
	if seen.judged < minSample {
		how = Lost
	}
	f.end(notice, how, 0)
	f.open = slices.DeleteFunc(f.open, func(o *open) bool { return o == notice })
}

// survey is how a sample of the measured segments compares with the typical.
type survey struct {
	judged, slow      int
	toBadDay, toUsual []float64 // of those that have slowed
}

// survey leaves out the members of incidents, whose slowness has been explained.
func (f *Follower) survey() survey {
	f.measured = f.measured[:0]
	for s, value := range f.means {
		if !math.IsNaN(value) {
			f.measured = append(f.measured, road.Segment(s))
		}
	}
	size := min(sampleSize, len(f.measured))
	seen := survey{toBadDay: f.ratios[0][:0], toUsual: f.ratios[1][:0]}
	for i := range size {
		s := f.measured[i*len(f.measured)/size]
		allowed := f.typical.Allowed(s)
		if !allowed.Known() || f.owners[s] != nil {
			continue
		}
		seen.judged++
		ratio := f.compare.Ratio(f.means[s], allowed.BadDay)
		if ratio < slowedRatio {
			seen.toBadDay, seen.toUsual = append(seen.toBadDay, ratio), append(seen.toUsual, f.compare.Ratio(f.means[s], f.typical.Of(s).Usual))
		}
		if ratio < slowRatio {
			seen.slow++
		}
	}
	return seen
}

func (s survey) slowed(already bool) bool {
	all := float64(s.judged)
	if already {
		all *= lingerPart
	}
	if s.judged < smallSample {
		return s.judged >= minSample && float64(len(s.toBadDay)) >= smallShare*all
	}
	return float64(len(s.toBadDay)) >= slowedShare*all || float64(s.slow) >= slowShare*all
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}
