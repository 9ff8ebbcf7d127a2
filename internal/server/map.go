package server

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/server/frame"
	"github.com/tailback/tailback/internal/store"
)

// The default and the greatest value of a timeline's parameter max. They are round
// numbers: the default is about one tick for each pixel across a screen.
const (
	defaultTimelineTicks = 2_000
	maxTimelineTicks     = 10_000
)

// mapCache is what the map's routes keep for one history. Each part is made
// when it is first asked for.
type mapCache struct {
	geometry func() (taggedBody, error)
	packer   func() *frame.Packer
}

// taggedBody is a response body that never changes, with its ETag.
type taggedBody struct {
	etag    string
	gzipped []byte
}

func newMapCache(h *store.History) *mapCache {
	return &mapCache{
		geometry: sync.OnceValues(func() (taggedBody, error) {
			body, err := json.Marshal(frame.NewGeometry(h.Network()))
			sum := sha256.Sum256(body)
			return taggedBody{fmt.Sprintf(`"%x"`, sum[:12]), compress(body)}, err
		}),
		packer: sync.OnceValue(func() *frame.Packer { return frame.NewPacker(h.Network(), h.Settings()) }),
	}
}

func (s *Server) geometry(w http.ResponseWriter, r *http.Request, n *hosted) error {
	body, err := n.mapCache.geometry()
	if err != nil {
		return err
	}
	w.Header().Set("ETag", "W/"+body.etag) // weak, as it stands for either encoding
	w.Header().Set("Cache-Control", "no-cache")
	if strings.Contains(r.Header.Get("If-None-Match"), body.etag) {
		w.Header().Set("Vary", "Accept-Encoding")
		w.WriteHeader(http.StatusNotModified)
		return nil
	}
	return sendGzipped(w, r, output.JSON.ContentType(), body.gzipped)
}

func (s *Server) frame(w http.ResponseWriter, r *http.Request, n *hosted) error {
	values, err := parameters(r, "at", "k")
	if err != nil {
		return err
	}
	var at string
	var k int
	if err := (param.List{query.TimeParameter(&at, "at", ""), query.KParameter(&k)}).Parse(values); err != nil {
		return err
	}
	h := n.History
	tick, err := query.TickAt(h, at)
	if err != nil {
		return err
	}
	if tick.Assignment, err = query.Assignment(h, tick, k); err != nil {
		return err
	}
	body, err := n.mapCache.packer().Pack(tick)
	if err != nil {
		return err
	}
	return sendGzipped(w, r, "application/octet-stream", compress(body))
}

func (s *Server) timeline(w http.ResponseWriter, r *http.Request, n *hosted) error {
	values, err := parameters(r, "from", "to", "max")
	if err != nil {
		return err
	}
	maxTicks, err := strconv.Atoi(cmp.Or(values.Get("max"), strconv.Itoa(defaultTimelineTicks)))
	if err != nil || maxTicks < 2 || maxTicks > maxTimelineTicks {
		return param.Errorf("max", "%q is not a whole number from 2 to %d", values.Get("max"), maxTimelineTicks)
	}
	values.Del("max")
	var window query.Window
	if err := window.Parameters().Parse(values); err != nil {
		return err
	}
	from, to, _ := n.History.Span()
	if window.Given() {
		if from, to, err = window.Times(n.History); err != nil {
			return err
		}
	}
	var body []byte
	err = s.limits.computing.during(r.Context(), func() error {
		timeline, err := frame.NewTimeline(r.Context(), n.History, from, to, maxTicks)
		if err == nil {
			body, err = json.Marshal(timeline)
		}
		return err
	})
	if err != nil {
		return err
	}
	return sendGzipped(w, r, output.JSON.ContentType(), compress(body))
}
