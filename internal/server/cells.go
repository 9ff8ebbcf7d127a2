package server

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"sync"

	"github.com/tailback/tailback/internal/cells/zoning"
	"github.com/tailback/tailback/internal/output"
)

// cut is a network's cells by one method, with that method's defaults.
type cut struct {
	job *onceJob // sets the fields below

	zoning  *zoning.Zoning
	drawing func() ([]byte, error) // gzipped
	err     error
}

var errStillCutting = statusError{http.StatusServiceUnavailable, errors.New("the network is still being cut into cells; ask again")}

func newCuts() map[zoning.Method]*cut {
	cuts := map[zoning.Method]*cut{}
	for _, method := range zoning.Methods {
		cuts[method] = &cut{job: newOnceJob(errStillCutting)}
	}
	return cuts
}

func (s *Server) cells(w http.ResponseWriter, r *http.Request, n *hosted) error {
	c, format, err := s.requestedCut(r, n, "method", "format")
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", format.ContentType())
	_ = c.zoning.Write(w, format) // if the client has gone, there is no one to tell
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
func (s *Server) requestedCut(r *http.Request, n *hosted, allowed ...string) (*cut, output.Format, error) {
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
	return c, format, c.await(r.Context(), s.limits.heavyJobs, func() (*zoning.Zoning, error) { return zoning.Cut(net, options) })
}

func (c *cut) await(ctx context.Context, lim *limiter, work func() (*zoning.Zoning, error)) error {
	err := c.job.await(ctx, lim, func() {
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
