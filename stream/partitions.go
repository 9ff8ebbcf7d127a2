package stream

import (
	"cmp"
	"strconv"
	"time"
)

// Partitions is a message of the partitions topic: the partitions of one tick.
//
// A tick that is too large for one message comes in several parts. Each has the
// same Time, Parts, Full and Follows, and the next piece of the three lists.
// A [Membership] puts them together.
type Partitions struct {
	Version int       `json:"version"`
	ID      string    `json:"id"`      // depends only on the other fields
	Network string    `json:"network"` // its name
	Time    time.Time `json:"time"`    // the start of the tick
	Part    int       `json:"part"`    // from 1 to Parts
	Parts   int       `json:"parts"`

	// Follows is the time of the tick before, or zero at the start of a history.
	Follows time.Time `json:"follows,omitzero"`
	// Full says that Membership lists every segment. Otherwise it lists those
	// that have moved since the tick that this one Follows.
	Full bool `json:"full"`

	Partitions []Region  `json:"partitions"` // in order of id
	Islands    []Region  `json:"islands"`    // in order of id
	Membership []Members `json:"membership"`
}

// Region describes a partition or an island at one tick. Partitions and islands
// are numbered apart, each from 1.
type Region struct {
	ID        uint32      `json:"id"`
	Level     *float64    `json:"level"` // the mean over the measured segments; nil if there are none
	Congested bool        `json:"congested"`
	Size      int         `json:"size"`     // segments
	Measured  int         `json:"measured"` // those of them whose level is known
	BBox      *[4]float64 `json:"bbox"`     // west, south, east, north; nil without coordinates
}

// Members lists segments that are in one partition or in one island.
type Members struct {
	Partition uint32   `json:"partition,omitzero"` // 0 for an island
	Island    uint32   `json:"island,omitzero"`    // 0 for a partition
	Segments  []string `json:"segments"`
}

// Label names the partition or island as an export does: "7" or "island-2".
func (m Members) Label() string {
	if m.Partition == 0 {
		return "island-" + strconv.FormatUint(uint64(m.Island), 10)
	}
	return strconv.FormatUint(uint64(m.Partition), 10)
}

func (p Partitions) sealed() (_ any, err error) {
	p.Version = cmp.Or(p.Version, Version)
	p.Partitions, p.Islands, p.Membership = orEmpty(p.Partitions), orEmpty(p.Islands), orEmpty(p.Membership)
	if p.ID == "" {
		p.ID, err = contentID(p)
	}
	return p, err
}

// orEmpty makes a list with nothing in it encode as [] and not as null.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
