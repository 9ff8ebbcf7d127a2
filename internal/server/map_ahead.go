package server

import (
	"cmp"
	"fmt"
	"net/http"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/server/frame"
)

// sendComputed sends, as JSON, an answer that counts against the limit on computing.
func (s *Server) sendComputed(w http.ResponseWriter, r *http.Request, compute func() (any, error)) error {
	var body []byte
	err := s.limits.computing.during(r.Context(), func() error {
		answer, err := compute()
		if err == nil {
			body, err = compressJSON(answer)
		}
		return err
	})
	if err != nil {
		return err
	}
	return sendGzipped(w, r, output.JSON.ContentType(), body)
}

func (s *Server) typicalTimeline(w http.ResponseWriter, r *http.Request, n *hosted) error {
	values, err := parameters(r, "from", "to")
	if err != nil {
		return err
	}
	var window query.Window
	if err := window.Ends().Parse(values); err != nil {
		return err
	}
	from, to, err := window.Times(n.History)
	if err != nil {
		return err
	}
	return s.sendComputed(w, r, func() (any, error) { return frame.NewTypicalTimeline(r.Context(), n.History, from, to) })
}

func (s *Server) drawnForecast(w http.ResponseWriter, r *http.Request, n *hosted) error {
	values, err := parameters(r, "at", "ahead")
	if err != nil {
		return err
	}
	var at string
	var ahead time.Duration
	if err := (param.List{query.TimeParameter(&at, "at", ""), query.AheadParameter(&ahead, "")}).Parse(values); err != nil {
		return err
	}
	moment, err := query.Moment(n.History, at)
	if err != nil {
		return err
	}
	return s.sendComputed(w, r, func() (any, error) {
		f := s.forecaster(n)
		scene, err := query.ForecastSceneAt(r.Context(), n.History, f, moment, cmp.Or(ahead, query.DefaultAhead(f)))
		if err != nil {
			return nil, err
		}
		return frame.NewForecast(n.History, scene), nil
	})
}

func (s *Server) segmentForecast(w http.ResponseWriter, r *http.Request, n *hosted) error {
	values, err := parameters(r, "at")
	if err != nil {
		return err
	}
	var at string
	if err := (param.List{query.TimeParameter(&at, "at", "")}).Parse(values); err != nil {
		return err
	}
	moment, err := query.Moment(n.History, at)
	if err != nil {
		return err
	}
	return s.sendComputed(w, r, func() (any, error) {
		f, id := s.forecaster(n), r.PathValue("id")
		issue, err := f.At(r.Context(), moment, f.Horizons()...)
		if err != nil {
			return nil, err
		}
		segment, ok := issue.Roads.Network().Segment(id)
		if !ok {
			return nil, fmt.Errorf("%w %q in the network at %s", query.ErrNoSegment, id, output.TimeIn(issue.Issued, n.History.Zone()))
		}
		return frame.NewSegmentForecast(n.History, issue, segment)
	})
}
