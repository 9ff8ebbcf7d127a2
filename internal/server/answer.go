package server

import (
	"bytes"
	"fmt"
	"net/http"
	"net/url"

	"github.com/tailback/tailback/internal/query"
)

// These repeat an answer's next and note, for the formats with no place for them.
const (
	nextHeader = "Tailback-Next"
	noteHeader = "Tailback-Note"
)

func (s *Server) answer(ask query.Question) networkHandler {
	return func(w http.ResponseWriter, r *http.Request, n *hosted) error {
		values, err := url.ParseQuery(r.URL.RawQuery)
		if err != nil {
			return BadRequest(fmt.Errorf("query string: %w", err))
		}
		request, err := query.Parse(values)
		if err != nil {
			return err
		}
		var answer *query.Answer
		var body bytes.Buffer
		err = s.limits.working.during(r.Context(), func() (err error) {
			if answer, err = ask(r.Context(), n.History, request); err != nil {
				return err
			}
			return answer.Write(&body, request.Format)
		})
		if err != nil {
			return err
		}
		for header, text := range map[string]string{nextHeader: answer.Next(), noteHeader: answer.About.Note} {
			if text != "" {
				w.Header().Set(header, text)
			}
		}
		send(w, http.StatusOK, request.Format, body.Bytes())
		return nil
	}
}
