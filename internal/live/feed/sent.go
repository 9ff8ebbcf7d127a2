package feed

import (
	"cmp"
	"encoding/binary"
	"hash/fnv"
	"maps"
	"math"
	"slices"

	"github.com/tailback/tailback/road"
)

// These bound what is remembered. To forget is safe: a reading that is sent twice counts once.
const (
	maxHashes      = 4 << 20 // 32 MiB: twenty hours of 3,500 readings a minute
	maxGroups      = 1 << 17
	maxSavedGroups = 2048
)

// group stands for the readings of one time and measure.
type group struct {
	Time    int64        `json:"time"` // in Unix milliseconds
	Measure road.Measure `json:"measure,omitempty"`
}

// groupDigest is the sum of the hashes of a group's readings, as a snapshot last had them.
// It is small enough to save, and tells whether a later snapshot has just the same.
type groupDigest struct {
	group
	Digest uint64 `json:"digest"`
}

type sentGroup struct {
	groupDigest
	hashes   []uint64 // of each reading that was sent, sorted; nil if forgotten
	snapshot int      // the number of the last one that had the group
}

// sentReadings remembers which readings have been sent.
type sentReadings struct {
	groups   map[group]*sentGroup
	snapshot int
}

func newSentReadings(saved []groupDigest) *sentReadings {
	s := &sentReadings{groups: map[group]*sentGroup{}}
	for _, d := range saved {
		s.groups[d.group] = &sentGroup{groupDigest: d}
	}
	return s
}

// filter returns copies of the readings that have not been sent, and from now on takes them
// as sent. A reading whose value has been revised is a new one.
func (s *sentReadings) filter(g group, ids []string, values []float64) (newIDs []string, newValues []float64) {
	hashes, digest := make([]uint64, len(ids)), uint64(0)
	for i, id := range ids {
		hashes[i] = hashReading(id, values[i])
		digest += hashes[i]
	}
	known, met := s.groups[g]
	if !met {
		known = &sentGroup{groupDigest: groupDigest{group: g}}
		s.groups[g] = known
	}
	same, before := met && known.Digest == digest, known.hashes
	for i, hash := range hashes {
		if _, found := slices.BinarySearch(before, hash); found {
			continue
		}
		known.hashes = append(known.hashes, hash)
		if !same {
			newIDs, newValues = append(newIDs, ids[i]), append(newValues, values[i])
		}
	}
	slices.Sort(known.hashes)
	known.Digest, known.snapshot = digest, s.snapshot+1
	return newIDs, newValues
}

// hashReading is the same in every process, since digests are saved.
func hashReading(id string, value float64) uint64 {
	h := fnv.New64a()
	_, _ = h.Write(binary.LittleEndian.AppendUint64([]byte(id), math.Float64bits(value)))
	// FNV is nearly linear in the last bytes, so values that swap places could give the same
	// sum. The final steps of SplitMix64 prevent that.
	x := h.Sum64()
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// endSnapshot forgets what is beyond the bounds, starting with what snapshots have lacked
// for longest. It returns the digests to save.
func (s *sentReadings) endSnapshot() (saved []groupDigest) {
	s.snapshot++
	recentFirst := slices.SortedFunc(maps.Values(s.groups), func(a, b *sentGroup) int {
		return cmp.Or(b.snapshot-a.snapshot, cmp.Compare(b.Time, a.Time), cmp.Compare(a.Measure, b.Measure))
	})
	hashes := 0
	for i, g := range recentFirst {
		hashes += cap(g.hashes)
		if hashes > maxHashes {
			g.hashes = nil
		}
		if i < maxSavedGroups {
			saved = append(saved, g.groupDigest)
		} else if i >= maxGroups {
			delete(s.groups, g.group)
		}
	}
	return saved
}
