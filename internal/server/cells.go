package server

import (
	"errors"
	"net/http"
	"sync"

	"github.com/tailback/tailback/internal/cells/zoning"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/road"
)

// cut is a network's cells by one method, with that method's defaults.
type cut struct {
	*zoning.Zoning
	drawing func() ([]byte, error) // gzipped; made when first asked for
}

var errStillCutting = statusError{http.StatusServiceUnavailable, errors.New("the network is still being cut into cells; ask again")}

func newCut(net *road.Network, options zoning.Options) (cut, error) {
	z, err := zoning.Cut(net, options)
	return cut{z, sync.OnceValues(func() ([]byte, error) { return compressJSON(z.Draw()) })}, err
}

func (s *Server) cells(w http.ResponseWriter, r *http.Request, n *hosted) error {
	c, format, err := s.requestedCut(r, n, "method", "format")
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", format.ContentType())
	_ = c.Write(w, format) // if the client has gone, there is no one to tell
	return nil
}

func (s *Server) drawnCells(w http.ResponseWriter, r *http.Request, n *hosted) error {
	c, _, err := s.requestedCut(r, n, "method")
	if err != nil {
		return err
	}
	body, err := c.drawing()
	if err != nil {
		return err
	}
	return sendGzipped(w, r, output.JSON.ContentType(), body)
}

// requestedCut returns the cut that a request names, and waits for it if it is not made yet.
func (s *Server) requestedCut(r *http.Request, n *hosted, allowed ...string) (c cut, format output.Format, err error) {
	values, err := parameters(r, append(allowed, "at", "version")...)
	if err != nil {
		return c, format, err
	}
	options, format, err := zoning.Parse(values)
	if err != nil {
		return c, format, err
	}
	roads, err := requestedRoads(n.History, values)
	if err != nil {
		return c, format, err
	}
	net := roads.Network()
	if err := zoning.CheckFormat(net, format); err != nil {
		return c, format, err
	}
	c, err = n.preparedFor(roads).cuts[options.Method].await(r.Context(), s.limits.heavyJobs, func() (cut, error) { return newCut(net, options) })
	return c, format, err
}
