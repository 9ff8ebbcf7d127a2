package store

import (
	"bytes"
	"slices"
	"sort"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/internal/analysis/places"
	"github.com/tailback/tailback/road"
)

// Roads is one version of a history's network. Segments are numbered afresh in each
// version, and only their ids tell which are the same.
type Roads struct {
	Version int       // counts from 0
	Since   time.Time // its ticks are at or after this; zero in version 0

	network func() *road.Network
	graph   func() *road.Graph
	atlas   *places.Atlas
	index   atomic.Pointer[bin.Index] // shared with the tracker, so it may be ahead of the last commit
}

// Network returns the network. It is decoded at the first call.
func (r *Roads) Network() *road.Network { return r.network() }

// Graph returns the network's road graph. It is built at the first call.
func (r *Roads) Graph() *road.Graph { return r.graph() }

// Atlas returns what names and outlines the partitions of this network.
func (r *Roads) Atlas() *places.Atlas { return r.atlas }

// After returns the last tick before this version; ok is false if there was none.
func (r *Roads) After() (tick time.Time, ok bool) {
	return r.Since.Add(-time.Millisecond), r.Since.UnixMilli() > beforeAnyTick
}

func newRoads(version int, since time.Time, network func() *road.Network) *Roads {
	r := &Roads{Version: version, Since: since, network: sync.OnceValue(network)}
	r.graph = sync.OnceValue(func() *road.Graph { return road.NewGraph(r.Network()) })
	r.atlas = places.NewAtlas(r.Network, r.Graph)
	return r
}

// Versions returns every version of the network, oldest first. The caller must not
// write to the slice.
func (h *History) Versions() []*Roads { return *h.versions.Load() }

// Latest returns the version that the next tick will have. It may have no tick yet.
func (h *History) Latest() *Roads { return h.Versions()[len(h.Versions())-1] }

// RoadsAt returns the version of the tick at exactly t. For a time between ticks,
// find the tick first.
func (h *History) RoadsAt(t time.Time) *Roads {
	all := h.Versions()
	return all[sort.Search(len(all)-1, func(i int) bool { return all[i+1].Since.After(t) })]
}

// Network returns the network of the Latest version.
func (h *History) Network() *road.Network { return h.Latest().Network() }

// Graph returns the road graph of the Latest version.
func (h *History) Graph() *road.Graph { return h.Latest().Graph() }

// ChangeNetwork makes net the network of all later ticks. state is that of a tracker
// which has been moved to it; both are stored, or neither. No tracker of the old
// network may be used afterwards.
func (h *History) ChangeNetwork(net *road.Network, state []byte) error {
	h.writing.Lock()
	defer h.writing.Unlock()
	since := time.UnixMilli(beforeAnyTick)
	if _, last, ok := h.Span(); ok {
		since = last.Add(time.Millisecond)
	}
	next := newRoads(len(h.Versions()), since.In(h.zone), func() *road.Network { return net })
	err := h.write([]write{
		{networksBucket, numberKey(uint64(next.Version)), append(timeKey(since), encodeNetwork(net)...)},
		{stateBucket, currentKey, appendPacked(nil, state)},
	}, func(s *summary) { s.versions++ })
	if err == nil {
		h.versions.Store(new(append(slices.Clone(h.Versions()), next)))
	}
	return err
}

// beforeAnyTick is a time in Unix milliseconds, long before the year 1900.
const beforeAnyTick = -1 << 45

// loadVersions checks the records of all versions, but decodes only the latest, and
// not even that if it is given.
func (h *History) loadVersions(r reader, latest *road.Network) error {
	var versions []*Roads
	var encoded []byte
	add := func(since time.Time, value []byte) {
		own := slices.Clone(value)
		encoded = own
		// The checksum has passed, so only a fault in the program can make this fail.
		versions = append(versions, newRoads(len(versions), since, func() *road.Network { return must(decodeNetwork(own)) }))
	}
	err := r.get(metaBucket, networkKey, func(value []byte) error {
		add(time.Time{}, value)
		return nil
	})
	if err != nil {
		return err
	}
	err = r.scan(networksBucket, nil, func(key, value []byte) (bool, error) {
		if len(value) < 8 || !bytes.Equal(key, numberKey(uint64(len(versions)))) {
			return false, errPreviousMissing
		}
		add(h.timeOf(value[:8]), value[8:])
		return true, nil
	})
	if err == nil && latest == nil {
		latest, err = decodeNetwork(encoded)
		if err != nil {
			err = r.errorAt(metaBucket, networkKey, err)
		}
	}
	versions[len(versions)-1].network = func() *road.Network { return latest }
	h.versions.Store(&versions)
	return err
}

// indexOf returns the Bin index of a version's ticks.
func (h *History) indexOf(r *Roads) *bin.Index {
	if r.index.Load() == nil {
		r.index.CompareAndSwap(nil, must(bin.New(r.Network().NumSegments(), archive{h, r})))
	}
	return r.index.Load()
}

func (h *History) segmentsAt(t time.Time) int { return h.RoadsAt(t).Network().NumSegments() }
