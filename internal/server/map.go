package server

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/klauspost/compress/gzip"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/server/frame"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// The default and the greatest value of a timeline's parameter max. They are round
// numbers, and were not measured.
const (
	defaultTimelineTicks = 2_000
	maxTimelineTicks     = 10_000
)

// taggedBody is a response body that never changes, with its ETag.
type taggedBody struct {
	etag    string
	gzipped []byte
}

func encodeGeometry(roads *store.Roads) (taggedBody, error) {
	geometry := frame.NewGeometry(roads.Network(), roads.Version)
	geometry.Joins = frame.Joins(roads.Network(), roads.Graph())
	body, err := json.Marshal(geometry)
	sum := sha256.Sum256(body)
	return taggedBody{fmt.Sprintf(`"%x"`, sum[:12]), compress(body)}, err
}

func (s *Server) geometry(w http.ResponseWriter, r *http.Request, n *hosted) error {
	roads, err := requestedRoads(n.History, r.URL.Query())
	if err != nil {
		return err
	}
	body, err := n.preparedFor(roads).geometry()
	if err != nil {
		return err
	}
	w.Header().Set("ETag", "W/"+body.etag) // weak, as it stands for either encoding
	// Even a numbered version is checked each time, since another history may have taken this name.
	w.Header().Set("Cache-Control", "no-cache")
	if strings.Contains(r.Header.Get("If-None-Match"), body.etag) {
		w.Header().Add("Vary", "Accept-Encoding")
		w.WriteHeader(http.StatusNotModified)
		return nil
	}
	return sendGzipped(w, r, output.JSON.ContentType(), body.gzipped)
}

func (s *Server) frame(w http.ResponseWriter, r *http.Request, n *hosted) error {
	values, err := parameters(r, "at", "k", "with", "shape", "min-size")
	if err != nil {
		return err
	}
	with := strings.Split(values.Get("with"), ",")
	for _, column := range with {
		if values.Has("with") && column != "speed" && column != "usual" && column != "places" {
			return param.Errorf("with", "%q is not a column of a frame; use speed, usual or places", column)
		}
	}
	values.Del("with")
	var at string
	var division query.Division
	if err := append(division.Parameters(), query.TimeParameter(&at, "at", "")).Parse(values); err != nil {
		return err
	}
	h := n.History
	tick, err := query.TickAt(h, at)
	if err != nil {
		return err
	}
	if !division.Tracked(h) {
		err := s.limits.computing.during(r.Context(), func() (err error) {
			tick, err = division.Apply(h, tick)
			return err
		})
		if err != nil {
			return err
		}
	}
	roads := h.RoadsAt(tick.Time)
	var columns frame.Columns
	if slices.Contains(with, "usual") {
		if columns.Usual, err = frame.AgainstUsual(h, tick.Time); err != nil {
			return err
		}
	}
	if slices.Contains(with, "places") {
		if columns.Places, err = query.Places(h, tick, division.Tracked(h), true); err != nil {
			return err
		}
	}
	if slices.Contains(with, "speed") {
		set, err := h.ValuesAt(tick.Time, road.Speed, road.TravelTime)
		if err != nil {
			return err
		}
		columns.Speeds = frame.Speeds(roads.Network(), h.Settings().Measure, tick, set)
	}
	body, err := n.preparedFor(roads).packer().Pack(tick, columns)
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
	if err := window.Ends().Parse(values); err != nil {
		return err
	}
	from, to, err := window.Times(n.History)
	if err != nil {
		return err
	}
	return s.sendComputed(w, r, func() (any, error) { return frame.NewTimeline(r.Context(), n.History, from, to, maxTicks) })
}

var compressors = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}

func compress(body []byte) []byte {
	var out bytes.Buffer
	z := compressors.Get().(*gzip.Writer)
	defer compressors.Put(z)
	z.Reset(&out)
	_, _ = z.Write(body) // a Buffer takes everything
	_ = z.Close()
	return out.Bytes()
}

func compressJSON(value any) ([]byte, error) {
	body, err := json.Marshal(value)
	return compress(body), err
}

// sendGzipped sends a compressed body, or unpacks it for a client that cannot.
func sendGzipped(w http.ResponseWriter, r *http.Request, contentType string, body []byte) error {
	if acceptsGzip(r) {
		w.Header().Set("Content-Encoding", "gzip")
	} else {
		z, err := gzip.NewReader(bytes.NewReader(body))
		if err != nil {
			return err
		}
		if body, err = io.ReadAll(z); err != nil {
			return err
		}
	}
	w.Header().Add("Vary", "Accept-Encoding")
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	_, _ = w.Write(body) // if the client has gone, there is no one to tell
	return nil
}

func acceptsGzip(r *http.Request) bool {
	for coding := range strings.SplitSeq(strings.ToLower(r.Header.Get("Accept-Encoding")), ",") {
		if name, weight, weighted := strings.Cut(coding, ";"); strings.TrimSpace(name) == "gzip" {
			return !weighted || strings.ContainsAny(weight, "123456789") // q=0 refuses it
		}
	}
	return false
}
