package logical

import (
	"cmp"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// lineage relates the last tick's jams to this tick's pieces. A piece is a
// connected set of jammed segments. Both are known by their index.
type lineage struct {
	successor []int // by jam: the piece that holds most of it, or none
	continues []int // by piece: of the jams whose successor it is, the one with most in it, or none
	source    []int // by piece: of all jams, the one with most in it, or none
}

// findLineage finds the lineage. Ties go to the older jam, and to the earlier piece.
func (j *Jams) findLineage(pieces int) lineage {
	l := lineage{slices.Repeat([]int{none}, len(j.alive)), slices.Repeat([]int{none}, pieces), slices.Repeat([]int{none}, pieces)}
	shared, continuesShared, sourceShared := make([]int, pieces), make([]int, pieces), make([]int, pieces)
	for jam, old := range j.alive {
		for _, s := range old.Segments {
			if p := j.piece[s] - 1; p != none {
				shared[p]++
			}
		}
		most := 0
		for _, s := range old.Segments {
			p := int(j.piece[s] - 1)
			if p == none {
				continue
			}
			if shared[p] > most {
				l.successor[jam], most = p, shared[p]
			}
			if shared[p] > sourceShared[p] {
				l.source[p], sourceShared[p] = jam, shared[p]
			}
			shared[p] = 0
		}
		if p := l.successor[jam]; p != none && most > continuesShared[p] {
			l.continues[p], continuesShared[p] = jam, most
		}
	}
	return l
}

// nextJams makes this tick's jams of its pieces. A piece that continues no
// jam is a new jam, and a jam that no piece continues has ended.
func (j *Jams) nextJams(pieces [][]road.Segment, fresh road.Levels) JamTick {
	now, l := time.UnixMilli(j.now).UTC(), j.findLineage(len(pieces))
	old, tick := slices.Clone(j.alive), JamTick{Alive: make([]JamState, len(pieces))}
	for p, segments := range pieces {
		if l.continues[p] != none {
			continue
		}
		j.lastID++
		jam, event := Jam{ID: j.lastID, Start: now, Origin: Head(j.net, j.roads, fresh, segments)}, JamEvent{JamStarted, j.lastID, 0}
		if l.source[p] != none {
			parent := &old[l.source[p]].Jam
			event.Change, event.Other = JamSplit, parent.ID
			link(parent, &jam)
		}
		tick.Alive[p], tick.Events = JamState{jam, segments}, append(tick.Events, event)
	}
	for i := range old {
		jam, p := &old[i], l.successor[i]
		if p != none && l.continues[p] == i {
			continue
		}
		event := JamEvent{JamLost, jam.ID, 0}
		if p != none {
			into := &old[l.continues[p]].Jam
			event.Change, event.Other = JamMerged, into.ID
			link(&jam.Jam, into)
		} else if slices.ContainsFunc(jam.Segments, func(s road.Segment) bool { return j.cleared[s] }) {
			event.Change = JamCleared
		}
		jam.End, jam.Ending = now, event.Change
		tick.Ended, tick.Events = append(tick.Ended, *jam), append(tick.Events, event)
	}
	for p, segments := range pieces {
		if l.continues[p] != none {
			tick.Alive[p] = JamState{old[l.continues[p]].Jam, segments}
		}
		j.addToTotals(&tick.Alive[p], now)
	}
	slices.SortFunc(tick.Alive, func(a, b JamState) int { return cmp.Compare(a.ID, b.ID) })
	return tick
}

// maxRelatives bounds a jam's Parents, and its Children, so that one which never ends
// does not grow for ever.
const maxRelatives = 256

func link(parent, child *Jam) {
	parent.Children = addRelative(parent.Children, child.ID)
	child.Parents = addRelative(child.Parents, parent.ID)
}

// addRelative keeps the first of a full list, which may be where the jam came from,
// and the latest. It never appends in place, because earlier ticks share the lists.
func addRelative(relatives []JamID, id JamID) []JamID {
	if len(relatives) < maxRelatives {
		return append(slices.Clip(relatives), id)
	}
	return slices.Concat(relatives[:1], relatives[len(relatives)-maxRelatives+2:], []JamID{id})
}

// addToTotals adds this tick to a jam's peak and impact.
func (j *Jams) addToTotals(jam *JamState, now time.Time) {
	var length float64
	for _, s := range jam.Segments {
		length += j.net.Lengths[s]
	}
	size := len(jam.Segments)
	jam.MetreTicks += length
	jam.SegmentTicks += int64(size)
	if length > jam.PeakLength || length == jam.PeakLength && size > jam.PeakSize {
		jam.PeakTime, jam.PeakLength, jam.PeakSize = now, length, size
	}
}
