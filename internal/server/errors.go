package server

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/server/osrm"
	"github.com/tailback/tailback/internal/store"
)

// BadRequest marks an error that Network.Post returns as the sender's fault.
func BadRequest(err error) error {
	if err == nil {
		return nil
	}
	return statusError{http.StatusBadRequest, err}
}

type statusError struct {
	code int
	error
}

func (e statusError) Unwrap() error { return e.error }

// errorBody is the body of every error.
type errorBody struct {
	Error     string `json:"error"`
	Parameter string `json:"parameter,omitempty"` // the one at fault, if any

	// OSRM's clients read these two, which only its routes have.
	Code    string `json:"code,omitempty"`
	Message string `json:"message,omitempty"`
}

func (s *Server) fail(w http.ResponseWriter, r *http.Request, err error) {
	code, body := http.StatusInternalServerError, errorBody{Error: err.Error()}
	if known, ok := errors.AsType[statusError](err); ok {
		code = known.code
	} else if wrong, ok := errors.AsType[*param.Error](err); ok {
		code, body.Parameter = http.StatusBadRequest, wrong.Name
	} else if refused, ok := errors.AsType[*osrm.Error](err); ok {
		code, body.Code, body.Parameter, body.Message = http.StatusBadRequest, refused.Code, refused.Option, refused.Message
	} else if errors.Is(err, store.ErrNoTick) || errors.Is(err, query.ErrNoSegment) || errors.Is(err, query.ErrNoPartition) {
		code = http.StatusNotFound
	} else if r.Context().Err() == nil {
		s.log.Error().Err(err).Str("path", r.URL.Path).Msg("request failed")
	}
	if r.PathValue("profile") != "" {
		body.Code, body.Message = cmp.Or(body.Code, osrmCode(code)), cmp.Or(body.Message, body.Error)
	}
	switch code {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", `Bearer realm="tailback"`)
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		w.Header().Set("Retry-After", "2")
	}
	_ = reply(w, code, body) // strings always encode
}

// osrmCode names a failure for which the services have no code of their own.
func osrmCode(status int) string {
	if status == http.StatusBadRequest {
		return osrm.InvalidQuery
	}
	return strings.ReplaceAll(http.StatusText(status), " ", "")
}

func reply(w http.ResponseWriter, code int, value any) error {
	body, err := json.Marshal(value)
	if err == nil {
		send(w, code, output.JSON, append(body, '\n'))
	}
	return err
}

func send(w http.ResponseWriter, code int, f output.Format, body []byte) {
	w.Header().Set("Content-Type", f.ContentType())
	w.Header().Set("Content-Length", strconv.Itoa(len(body))) // some clients, such as VROOM, cannot read chunks
	w.WriteHeader(code)
	_, _ = w.Write(body) // if the client has gone, there is no one to tell
}
