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
	"time"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/server/frame"
	"github.com/tailback/tailback/internal/store"
)

// A timeline has this many ticks at most, unless max says otherwise.
const (
	usualTimeline = 2_000
	mostTimeline  = 10_000
)

// drawing is what the map's routes keep for one history. Each part is made
// when it is first asked for.
type drawing struct {
	geometry func() (tagged, error)
	packer   func() *frame.Packer
	chart    *frame.Chart
}

// tagged is a body that never changes.
type tagged struct {
	etag    string
	gzipped []byte
}

func newDrawing(h *store.History) *drawing {
	return &drawing{
		geometry: sync.OnceValues(func() (tagged, error) {
			body, err := json.Marshal(frame.NewGeometry(h.Network()))
			sum := sha256.Sum256(body)
			return tagged{fmt.Sprintf(`"%x"`, sum[:12]), compress(body)}, err
		}),
		packer: sync.OnceValue(func() *frame.Packer { return frame.NewPacker(h.Network(), h.Settings()) }),
		chart:  frame.NewChart(h),
	}
}

func (s *Server) geometry(w http.ResponseWriter, r *http.Request, n *hosted) error {
	body, err := n.drawing.geometry()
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
	return sendGzipped(w, r, query.JSON.ContentType(), body.gzipped)
}

func (s *Server) frame(w http.ResponseWriter, r *http.Request, n *hosted) error {
	values, err := parameters(r, "at", "k")
	if err != nil {
		return err
	}
	request, err := query.Parse(values)
	if err != nil {
		return err
	}
	h := n.History
	at, err := query.Moment(h, request)
	if err != nil {
		return err
	}
	tick, err := h.At(at)
	if err != nil {
		return err
	}
	if tick.Assignment, err = query.Assignment(h, tick, request.K); err != nil {
		return err
	}
	body, err := n.drawing.packer().Pack(tick)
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
	most, err := strconv.Atoi(cmp.Or(values.Get("max"), strconv.Itoa(usualTimeline)))
	if err != nil || most < 2 || most > mostTimeline {
		return &query.ParameterError{Name: "max", Reason: fmt.Sprintf("%q is not a whole number from 2 to %d", values.Get("max"), mostTimeline)}
	}
	values.Del("max")
	request, err := query.Parse(values)
	if err != nil {
		return err
	}
	var from, to time.Time
	if from, to, _ = n.History.Span(); len(values) > 0 {
		if from, to, err = query.Window(n.History, request); err != nil {
			return err
		}
	}
	var body []byte
	err = s.limits.working.during(r.Context(), func() error {
		timeline, err := n.drawing.chart.Timeline(r.Context(), from, to, most)
		if err == nil {
			body, err = json.Marshal(timeline)
		}
		return err
	})
	if err != nil {
		return err
	}
	return sendGzipped(w, r, query.JSON.ContentType(), compress(body))
}
