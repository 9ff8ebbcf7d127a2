package replay

import (
	"errors"
	"slices"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/road"
)

// SupplyFreeSpeeds gives the segments that have no free speed the one that the log has
// for them, and returns how many got one. Nothing may have been tracked on net yet.
func SupplyFreeSpeeds(net *road.Network, log *join.Log) (supplied int, err error) {
	speeds, err := log.FreeSpeeds()
	if err != nil {
		return 0, err
	}
	for s, speed := range speeds {
		if net.FreeSpeeds[s] == 0 && speed > 0 {
			net.FreeSpeeds[s] = speed
			supplied++
		}
	}
	return supplied, nil
}

// KeepFreeSpeeds gives the segments of a network that was just read, where they have no
// free speed, the one that they have in the stored network.
func KeepFreeSpeeds(net, stored *road.Network) {
	for s, id := range net.SegmentIDs {
		if same, ok := stored.Segment(id); ok && net.FreeSpeeds[s] == 0 {
			net.FreeSpeeds[s] = stored.FreeSpeeds[same]
		}
	}
}

// CheckLanes counts the segments that have volumes but no lanes, from which no density
// can be derived. It fails if that is all of them.
func CheckLanes(net *road.Network, volumes *join.Log) (lacking int, err error) {
	measured := volumes.Measured()
	lacking = len(slices.DeleteFunc(slices.Clone(measured), func(s road.Segment) bool { return net.Lanes[s] > 0 }))
	if lacking == len(measured) {
		return lacking, errors.New("the log has no densities, and they cannot be derived from its volumes and speeds, " +
			"because no measured segment has a number of lanes; give a --network with lanes, or use --measure speed")
	}
	return lacking, nil
}
