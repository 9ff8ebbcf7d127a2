package server

import (
	"bytes"
	"fmt"
	"net/http"
	"net/url"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/report"
)

func (s *Server) report(w http.ResponseWriter, r *http.Request, n *hosted) error {
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return BadRequest(fmt.Errorf("query string: %w", err))
	}
	request, err := report.Parse(values)
	if err != nil {
		return err
	}
	var note string
	var body bytes.Buffer
	err = s.limits.computing.during(r.Context(), func() (err error) {
		note, err = request.Write(r.Context(), n.History, &body)
		return err
	})
	if err != nil {
		return err
	}
	if note != "" {
		w.Header().Set(noteHeader, note)
	}
	w.Header().Set("Content-Security-Policy", report.Policy)
	send(w, http.StatusOK, output.HTML, body.Bytes())
	return nil
}
