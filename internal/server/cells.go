package server

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"sync"

	"github.com/tailback/tailback/internal/cells/zoning"
	"github.com/tailback/tailback/internal/query"
)

// cut is a network's cells by one method, with that method's defaults.
type cut struct {
	cutting *errand // sets the fields below

	zoning  *zoning.Zoning
	drawing func() ([]byte, error) // gzipped
	err     error
}

var errStillCutting = statusError{http.StatusServiceUnavailable, errors.New("the network is still being cut into cells; ask again")}

func newCuts() map[zoning.Method]*cut {
	cuts := map[zoning.Method]*cut{}
	for _, method := range zoning.Methods {
		cuts[method] = &cut{cutting: newErrand(errStillCutting)}
	}
	return cuts
}

func (s *Server) cells(w http.ResponseWriter, r *http.Request, n *hosted) error {
	c, format, err := s.askedCut(r, n, "method", "format")
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", format.ContentType())
	_ = c.zoning.Write(w, format) // if the client has gone, there is no one to tell
	return nil
}

func (s *Server) drawnCells(w http.ResponseWriter, r *http.Request, n *hosted) error {
	c, _, err := s.askedCut(r, n, "method")
	if err != nil {
		return err
	}
	body, err := c.drawing()
	if err != nil {
		return err
	}
	return sendGzipped(w, r, query.JSON.ContentType(), body)
}

// askedCut returns the finished cut that a request names.
func (s *Server) askedCut(r *http.Request, n *hosted, allowed ...string) (*cut, query.Format, error) {
	values, err := parameters(r, allowed...)
	if err != nil {
		return nil, "", err
	}
	options, format, err := zoning.Parse(values)
	if err != nil {
		return nil, "", err
	}
	net, c := n.History.Network(), n.cuts[options.Method]
	if err := zoning.CheckFormat(net, format); err != nil {
		return nil, "", err
	}
	return c, format, c.await(r.Context(), s.limits.cutting, func() (*zoning.Zoning, error) { return zoning.Cut(net, options) })
}

func (c *cut) await(ctx context.Context, g *gate, work func() (*zoning.Zoning, error)) error {
	err := c.cutting.await(ctx, g, func() {
		c.zoning, c.err = work()
		c.drawing = sync.OnceValues(func() ([]byte, error) {
			body, err := json.Marshal(c.zoning.Draw())
			return compress(body), err
		})
	})
	if err != nil {
		return err
	}
	return c.err
}
