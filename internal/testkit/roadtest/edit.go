package roadtest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/tailback/tailback/road"
)

// Link is a segment whose nodes are named by id, so that it can move between networks.
type Link struct {
	ID, From, To, Name string
	Length, FreeSpeed  float64
	Lanes              uint8
}

// Links lists the segments of a network, to be edited and given to Build.
func Links(n *road.Network) []Link {
	links := make([]Link, n.NumSegments())
	for s, id := range n.SegmentIDs {
		links[s] = Link{id, n.NodeIDs[n.From[s]], n.NodeIDs[n.To[s]], n.Names[s], n.Lengths[s], n.FreeSpeeds[s], n.Lanes[s]}
	}
	return links
}

// Build makes a network without coordinates.
func Build(links []Link) *road.Network {
	b := road.NewBuilder()
	for _, l := range links {
		_, err := b.Add(road.Link{ID: l.ID, From: b.Node(l.From), To: b.Node(l.To), Name: l.Name, Length: l.Length, FreeSpeed: l.FreeSpeed, Lanes: l.Lanes})
		if err != nil {
			panic(err)
		}
	}
	return b.Build(road.Unplaced)
}

// Edit returns a network after this many random edits. Each adds, removes, renames or
// rewires a segment, closes a junction, or puts all the segments in another order.
func Edit(rng *rand.Rand, n *road.Network, edits int) *road.Network {
	links := Links(n)
	fresh := func() string { return fmt.Sprintf("new-%x", rng.Uint64()) }
	node := func() string {
		if rng.IntN(4) == 0 {
			return fresh()
		}
		return links[rng.IntN(len(links))].To
	}
	for range edits {
		i := rng.IntN(len(links))
		at, kept := links[i].From, links
		switch rng.IntN(7) {
		case 0, 1:
			kept = slices.Insert(links, i, Link{ID: fresh(), From: node(), To: node(), Length: float64(rng.IntN(500))})
		case 2:
			kept = slices.Delete(slices.Clone(links), i, i+1)
		case 3:
			kept = slices.DeleteFunc(slices.Clone(links), func(l Link) bool { return l.From == at || l.To == at })
		case 4:
			links[i].Name = fresh()
		case 5:
			links[i].From, links[i].To = node(), node()
		case 6:
			rng.Shuffle(len(links), func(i, j int) { links[i], links[j] = links[j], links[i] })
		}
		if len(kept) > 0 {
			links = kept
		}
	}
	return Build(links)
}
