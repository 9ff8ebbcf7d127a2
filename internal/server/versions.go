package server

import (
	"net/url"
	"slices"
	"strconv"
	"sync"

	"github.com/tailback/tailback/internal/cells/zoning"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/server/frame"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/tracker"
)

// maxPrepared is how many versions of one network stay prepared: that of the last tick,
// and the two on either side of a past change, which a map's slider may cross often.
const maxPrepared = 3

// prepared is what the Server keeps for one version of a network. Each part is made
// when a request first needs it.
type prepared struct {
	*store.Roads

	geometry func() (taggedBody, error)
	packer   func() *frame.Packer
	routing  *onceJob[*routing]
	cuts     map[zoning.Method]*onceJob[cut]
}

func newPrepared(roads *store.Roads, s tracker.Settings) *prepared {
	p := &prepared{
		Roads:    roads,
		geometry: sync.OnceValues(func() (taggedBody, error) { return encodeGeometry(roads) }),
		packer:   sync.OnceValue(func() *frame.Packer { return frame.NewPacker(roads.Network(), roads.Version, s) }),
		routing:  newOnceJob[*routing](errStillPreparing),
		cuts:     map[zoning.Method]*onceJob[cut]{},
	}
	for _, method := range zoning.Methods {
		p.cuts[method] = newOnceJob[cut](errStillCutting)
	}
	return p
}

// preparedFor returns what is kept for a version. To make room, it forgets the version
// that was used longest ago, but never that of the last tick.
func (h *hosted) preparedFor(roads *store.Roads) *prepared {
	h.mu.Lock()
	defer h.mu.Unlock()
	var p *prepared
	if i := slices.IndexFunc(h.prepared, func(p *prepared) bool { return p.Roads == roads }); i >= 0 {
		p = h.prepared[i]
		h.prepared = slices.Delete(h.prepared, i, i+1)
	} else {
		p = newPrepared(roads, h.History.Settings())
	}
	if len(h.prepared) == maxPrepared {
		current := query.CurrentRoads(h.History)
		i := slices.IndexFunc(h.prepared, func(p *prepared) bool { return p.Roads != current })
		h.prepared = slices.Delete(h.prepared, i, i+1)
	}
	h.prepared = append(h.prepared, p)
	return p
}

var errVersionWithTime = param.Errorf("version", "does not go with a time in at, because a tick has its own version")

// requestedRoads returns the version of the network that the parameter version or at
// names, or else that of the last tick.
func requestedRoads(h *store.History, values url.Values) (*store.Roads, error) {
	switch {
	case values.Has("version") && values.Has("at"):
		return nil, errVersionWithTime
	case values.Has("version"):
		all := h.Versions()
		version, err := strconv.Atoi(values.Get("version"))
		if err != nil || version < 0 || version >= len(all) {
			return nil, param.Errorf("version", "%q is not a version of this network; they run from 0 to %d", values.Get("version"), len(all)-1)
		}
		return all[version], nil
	case values.Has("at"):
		t, err := query.ParseTime("at", values.Get("at"), h.Zone())
		if err != nil {
			return nil, err
		}
		return query.RoadsAt(h, t)
	}
	return query.CurrentRoads(h), nil
}
