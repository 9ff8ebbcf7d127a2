package recorder

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// ChangeNetwork makes a history carry on under net from its next tick. No Recorder of the
// history may be open.
func ChangeNetwork(h *store.History, net *road.Network) error {
	before, err := Resume(h)
	if err != nil {
		return err
	}
	after, err := before.WithNetwork(net, tracker.ResumeOptions{Typical: new(tracker.TypicalTable)}) // the history has its rows
	if err != nil {
		return err
	}
	state, err := after.State()
	if err != nil {
		return err
	}
	return h.ChangeNetwork(net, state)
}

// checkRelated refuses a network that has lost over half of the last one's segments. It is
// more likely to be the wrong file, or one that was cut short. Many networks number their
// segments from 1, so an id does not count if it now joins other nodes in another place.
func checkRelated(d *netdiff.Diff, dir string) error {
	elsewhere := 0
	for _, c := range d.Changed {
		samePlace := d.After.Space != road.Unplaced && !slices.Contains(c.Properties, netdiff.Coordinates)
		if slices.Contains(c.Properties, netdiff.Nodes) && !samePlace {
			elsewhere++
		}
	}
	if 2*(d.Shared()-elsewhere) >= d.Before.NumSegments() {
		return nil
	}
	shares := fmt.Sprintf("shares only %d of the %d segment ids in %s", d.Shared(), d.Before.NumSegments(), dir)
	if elsewhere > 0 {
		shares = fmt.Sprintf("shares %d of the %d segment ids in %s, but %d of those join other nodes", d.Shared(), d.Before.NumSegments(), dir, elsewhere)
	}
	return fmt.Errorf("--update-network: the network %s, which is likely a mistake; nothing was changed. "+
		"If it is the right network, run: tailback rebuild --data %s --out NEW --network NET", shares, dir)
}

// reportUpdate logs the counts of a stored change, and examples of each kind.
func reportUpdate(log zerolog.Logger, d *netdiff.Diff) {
	log.Info().Int("added", len(d.Added)).Int("removed", len(d.Removed)).Int("changed", len(d.Changed)).
		Int("unchanged", d.Shared()-len(d.Changed)).Bool("reordered", d.Reordered).
		Msgf("updated the network: %d added, %d removed, %d changed; the history carries on under it from its next tick",
			len(d.Added), len(d.Removed), len(d.Changed))
	if len(d.Added) > 0 {
		log.Info().Int("segments", len(d.Added)).Msg("added " + someIDs(d.After, d.Added))
	}
	if len(d.Removed) > 0 {
		log.Info().Int("segments", len(d.Removed)).Msg("removed " + someIDs(d.Before, d.Removed))
	}
	var properties []netdiff.Property // in the order of their first segments
	changed := map[netdiff.Property][]road.Segment{}
	for _, c := range d.Changed {
		for _, p := range c.Properties {
			if changed[p] == nil {
				properties = append(properties, p)
			}
			changed[p] = append(changed[p], c.Segment)
		}
	}
	for _, p := range properties {
		log.Info().Int("segments", len(changed[p])).Msgf("changed the %s of %s: %s", p, someIDs(d.After, changed[p]), d.Describe(changed[p][0], p))
	}
}

// someIDs quotes the ids of the first few segments, and counts the rest.
func someIDs(net *road.Network, segments []road.Segment) string {
	const examples = 5
	var ids []string
	for _, s := range segments[:min(examples, len(segments))] {
		ids = append(ids, strconv.Quote(net.SegmentIDs[s]))
	}
	if len(segments) > examples {
		return fmt.Sprintf("%s and %d more", strings.Join(ids, ", "), len(segments)-examples)
	}
	return strings.Join(ids, ", ")
}
