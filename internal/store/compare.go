package store

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/road"
)

// CheckNetwork returns nil if net is the latest network, and otherwise names
// the first difference.
func (h *History) CheckNetwork(net *road.Network) error {
	diff := netdiff.Compare(h.Network(), net)
	if diff.Same() {
		return nil
	}
	return fmt.Errorf("the network is not the one in %s: %s; leave out --network, or choose another --data folder. "+
		"If the roads have changed, give replay or serve --update-network; to track the past on this network too, "+
		"run: tailback rebuild --data %s --out NEW --network NET", h.file.path, firstDifference(diff), filepath.Dir(h.file.path))
}

// HadNetwork reports whether net is one of the versions before the latest. A segment that
// has since been removed may lack its free speed, which a log may have supplied.
func (h *History) HadNetwork(net *road.Network) bool {
	versions := h.Versions()
	return slices.ContainsFunc(versions[:len(versions)-1], func(r *Roads) bool {
		diff := netdiff.Compare(r.Network(), net)
		diff.Changed = slices.DeleteFunc(diff.Changed, func(c netdiff.Change) bool {
			_, remains := h.Network().Segment(net.SegmentIDs[c.Segment])
			return !remains && net.FreeSpeeds[c.Segment] == 0 && slices.Equal(c.Properties, []netdiff.Property{netdiff.FreeSpeed})
		})
		return diff.Same()
	})
}

func firstDifference(d *netdiff.Diff) string {
	sizes := fmt.Sprintf("(%d segments given, %d stored)", d.After.NumSegments(), d.Before.NumSegments())
	switch {
	case len(d.Added) > 0:
		return fmt.Sprintf("segment %q is new %s", d.After.SegmentIDs[d.Added[0]], sizes)
	case len(d.Removed) > 0:
		return fmt.Sprintf("segment %q is missing %s", d.Before.SegmentIDs[d.Removed[0]], sizes)
	case d.Reordered:
		return "its segments come in another order"
	case len(d.Changed) == 0:
		return "its coordinates are of another kind"
	}
	switch first := d.Changed[0]; first.Properties[0] {
	case netdiff.Passages:
		return "traffic passes between other segments"
	case netdiff.Cost:
		return "its segments have other costs"
	case netdiff.OSMNodes:
		return "its segments pass other OpenStreetMap nodes"
	default:
		return d.Describe(first.Segment, first.Properties[0])
	}
}
