// Package outlook finds the jams that follow from forecast levels. It plays the levels
// through the tracker's own rule for jams, from the jams of now. It does no I/O.
package outlook

import (
	"slices"
	"time"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Step is the levels at one time.
type Step struct {
	Time   time.Time
	Levels road.Levels // Unknown leaves a segment as it was, in a jam or out of one
}

// Jam is a jam that is expected.
type Jam struct {
	Segments []road.Segment // in rising order
	// From is the jams of now that it comes from, the main one first. It is empty for a new jam.
	From []logical.JamID
	// Split says that it broke off From[0], which goes on elsewhere or has ended.
	Split bool
	Start time.Time // of a new jam: the first step that has it
}

// Clearing is a jam of now of which nothing is expected to be left.
type Clearing struct {
	logical.JamState           // now
	By               time.Time // the first step without any of it
}

// Outlook is what is expected at the last step.
type Outlook struct {
	Jams     []Jam
	Clearing []Clearing // in order of id
}

// readingsPerStep bounds the ticks that are played for one step. The rule for jams
// looks at two readings in a row, so a third of the same level would change nothing.
const readingsPerStep = 2

// Of follows the jams that are alive now through some later steps, in order of time. A
// step's levels stand for each tick since the step before.
func Of(net *road.Network, g *road.Graph, s tracker.Settings, alive []logical.JamState, now Step, steps []Step) Outlook {
	last := steps[len(steps)-1].Time
	rule := logical.NewJams(net, g, logical.JamOptions{Threshold: s.Threshold, Patience: last.Sub(now.Time)})
	rule.StartFrom(now.Time, alive, now.Levels)
	f := follower{jams: map[logical.JamID]Jam{}, goneBy: map[logical.JamID]time.Time{}}
	for _, jam := range alive {
		f.jams[jam.ID] = Jam{From: []logical.JamID{jam.ID}}
	}
	var tick logical.JamTick
	before := now.Time
	for _, step := range steps {
		for range min(step.Time.Sub(before)/s.Interval, readingsPerStep) {
			tick = rule.Step(step.Time, step.Levels)
			f.follow(step.Time, tick.Events)
		}
		before = step.Time
	}
	return f.outlook(alive, tick.Alive)
}

// follower remembers where each jam comes from. Its ids are those of the rule, of which
// only the jams of now mean anything to a user.
type follower struct {
	jams   map[logical.JamID]Jam       // without segments
	goneBy map[logical.JamID]time.Time // by jam of now: when a part of it last cleared
}

func (f *follower) follow(t time.Time, events []logical.JamEvent) {
	for _, e := range events {
		jam, other := f.jams[e.Jam], f.jams[e.Other]
		switch e.Change {
		case logical.JamStarted:
			f.jams[e.Jam] = Jam{Start: t}
		case logical.JamSplit:
			f.jams[e.Jam] = Jam{From: other.From[:min(len(other.From), 1)], Split: len(other.From) > 0, Start: other.Start}
		case logical.JamMerged:
			f.jams[e.Other] = merged(other, jam)
		default:
			for _, id := range jam.From {
				f.goneBy[id] = t
			}
		}
	}
}

// merged returns what a jam comes from once another has joined it.
func merged(into, joined Jam) Jam {
	if len(into.From) == 0 && len(joined.From) > 0 {
		return joined
	}
	for _, id := range joined.From {
		if !slices.Contains(into.From, id) {
			into.From = append(slices.Clip(into.From), id)
		} else if id == into.From[0] && id == joined.From[0] {
			into.Split = into.Split && joined.Split
		}
	}
	return into
}

func (f *follower) outlook(now, then []logical.JamState) (o Outlook) {
	left := map[logical.JamID]bool{}
	for _, state := range then {
		jam := f.jams[state.ID]
		jam.Segments = state.Segments
		o.Jams = append(o.Jams, jam)
		for _, id := range jam.From {
			left[id] = true
		}
	}
	for _, jam := range now {
		if !left[jam.ID] {
			o.Clearing = append(o.Clearing, Clearing{jam, f.goneBy[jam.ID]})
		}
	}
	return o
}
