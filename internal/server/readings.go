package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"time"

	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
)

// maxBody bounds the memory that one request can take. It holds a whole tick of
// several hundred thousand segments.
const maxBody = 16_000_000

// Live returns a Network that a loop is tracking. It passes the posted messages
// that are well formed to post.
func Live(h *store.History, loop *live.Loop, post func(context.Context, []byte) error) Network {
	return Network{History: h, Ready: loop.Ready, Stats: loop.Stats, Post: func(ctx context.Context, body []byte) error {
		if _, err := stream.DecodeReadings(body, func([]byte, float64) {}); err != nil {
			return BadRequest(err)
		}
		return post(ctx, body)
	}}
}

func (s *Server) post(w http.ResponseWriter, r *http.Request, n *hosted) error {
	if n.Post == nil {
		return statusError{http.StatusConflict, fmt.Errorf("network %s is a stored history and takes no readings", r.PathValue("name"))}
	}
	if encoding := r.Header.Get("Content-Encoding"); encoding != "" && encoding != "identity" {
		return statusError{http.StatusUnsupportedMediaType, fmt.Errorf("the body is encoded as %q; send it uncompressed", encoding)}
	}
	body, err := readBody(w, r)
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return statusError{http.StatusRequestEntityTooLarge, fmt.Errorf("the body is over %d bytes; split the readings among several requests", maxBody)}
	case errors.Is(err, os.ErrDeadlineExceeded):
		return statusError{http.StatusRequestTimeout, fmt.Errorf("the body did not arrive within %v", requestWait)}
	case err != nil:
		return BadRequest(fmt.Errorf("reading the body: %w", err))
	case len(body) == 0:
		return BadRequest(errors.New("the body is empty; send a readings message as JSON or MessagePack"))
	}
	switch err := n.Post(r.Context(), body); {
	case errors.As(err, new(statusError)):
		return err
	case err != nil:
		s.log.Warn().Err(err).Str("network", r.PathValue("name")).Msg("posted readings were not accepted")
		return statusError{http.StatusServiceUnavailable, fmt.Errorf("the readings were not accepted; send them again: %w", err)}
	}
	return reply(w, http.StatusAccepted, status{"accepted"})
}

// readBody gives up when the request's context ends, even if the client has stalled.
func readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	interrupted := make(chan struct{})
	stop := context.AfterFunc(r.Context(), func() {
		defer close(interrupted)
		_ = http.NewResponseController(w).SetReadDeadline(time.Now()) // a body without deadlines does not block
	})
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	if !stop() {
		<-interrupted
		err = errors.Join(err, r.Context().Err())
	}
	if err != nil {
		w.Header().Set("Connection", "close")
	}
	return body, err
}
