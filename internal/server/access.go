package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// Access says who may read and who may post. The zero value admits no one.
type Access struct {
	ReadToken, PostToken string
	Open                 bool     // a side that has no token is open, not closed
	Hosts                []string // names by which an open side may be reached, besides localhost
}

// SetAccess replaces the default, which is open to every host name. Call it
// before serving.
func (s *Server) SetAccess(a Access) { s.access = &a }

// guard returns why a request is refused, if it is.
type guard func(*http.Request) error

func anyone(*http.Request) error { return nil }

func (s *Server) reader(r *http.Request) error {
	if s.access == nil {
		return nil
	}
	return s.access.admit(r, "read", s.access.ReadToken)
}

var sameOrigin = http.NewCrossOriginProtection()

func (s *Server) poster(r *http.Request) error {
	if sameOrigin.Check(r) != nil {
		return statusError{http.StatusForbidden, errors.New("another site's page may not post here")}
	}
	if s.access == nil {
		return nil
	}
	return s.access.admit(r, "post", s.access.PostToken)
}

func (a *Access) admit(r *http.Request, side, token string) error {
	switch {
	case token != "":
		return checkToken(r, side, token)
	case a.Open:
		return a.checkHost(r)
	default:
		return statusError{http.StatusForbidden,
			fmt.Errorf("this server has no %s token, so no one may %[1]s; start it with TAILBACK_%s_TOKEN", side, strings.ToUpper(side))}
	}
}

func checkToken(r *http.Request, side, token string) error {
	scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return statusError{http.StatusUnauthorized, fmt.Errorf("this needs the %s token, as Authorization: Bearer TOKEN", side)}
	}
	// Digests are of one length, so the time taken does not tell the token's.
	got, want := sha256.Sum256([]byte(strings.TrimSpace(given))), sha256.Sum256([]byte(token))
	if subtle.ConstantTimeCompare(got[:], want[:]) != 1 {
		return statusError{http.StatusUnauthorized, fmt.Errorf("that is not the %s token", side)}
	}
	return nil
}

// checkHost stops DNS rebinding, in which a site points its own name at this
// server so that the browser takes the two for one origin. An IP address cannot
// be pointed elsewhere.
func (a *Access) checkHost(r *http.Request) error {
	host := hostName(r.Host)
	if _, err := netip.ParseAddr(host); err == nil || host == "" || host == "localhost" ||
		slices.ContainsFunc(a.Hosts, func(allowed string) bool { return hostName(allowed) == host }) {
		return nil
	}
	return statusError{http.StatusForbidden, fmt.Errorf("this server does not answer to the name %q; start it with --allow-host, or with a token", host)}
}

func hostName(hostPort string) string {
	return strings.TrimSuffix(strings.ToLower((&url.URL{Host: hostPort}).Hostname()), ".")
}
