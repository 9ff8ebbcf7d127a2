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

// Access says who may read and who may post. The zero value allows no one.
type Access struct {
	ReadToken, PostToken string
	Open                 bool     // reading or posting that has no token is allowed, not refused
	Hosts                []string // the host names, besides localhost, that a request may use where it needs no token
	Origins              []string // whose pages may read, as scheme://host[:port] or *
}

// SetAccess replaces the default, which is open to every host name. Call it
// before serving.
func (s *Server) SetAccess(a Access) { s.access = &a }

// guard returns why a request is refused, if it is.
type guard func(*http.Request) error

func allowAnyone(*http.Request) error { return nil }

func (s *Server) checkRead(r *http.Request) error {
	if s.access == nil {
		return nil
	}
	return s.access.admit(r, "read", s.access.ReadToken)
}

var sameOrigin = http.NewCrossOriginProtection()

func (s *Server) checkPost(r *http.Request) error {
	if sameOrigin.Check(r) != nil {
		return statusError{http.StatusForbidden, errors.New("another site's page may not post here")}
	}
	if s.access == nil {
		return nil
	}
	return s.access.admit(r, "post", s.access.PostToken)
}

func (a *Access) admit(r *http.Request, action, token string) error {
	switch {
	case token != "":
		return checkToken(r, action, token)
	case a.Open:
		return a.checkHost(r)
	default:
		return statusError{http.StatusForbidden,
			fmt.Errorf("this server has no %s token, so no one may %[1]s; start it with TAILBACK_%s_TOKEN", action, strings.ToUpper(action))}
	}
}

func checkToken(r *http.Request, action, token string) error {
	scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return statusError{http.StatusUnauthorized, fmt.Errorf("this needs the %s token, as Authorization: Bearer TOKEN", action)}
	}
	// Comparing digests, which all have one length, keeps the time taken from revealing the token's length.
	got, want := sha256.Sum256([]byte(strings.TrimSpace(given))), sha256.Sum256([]byte(token))
	if subtle.ConstantTimeCompare(got[:], want[:]) != 1 {
		return statusError{http.StatusUnauthorized, fmt.Errorf("that is not the %s token", action)}
	}
	return nil
}

// allowOrigin lets the pages of the allowed origins read the answer. It reports whether
// it has answered: a browser asks first, and without the token, before it sends one.
func (a *Access) allowOrigin(w http.ResponseWriter, r *http.Request) (answered bool) {
	if len(a.Origins) == 0 {
		return false
	}
	header, origin, method := w.Header(), r.Header.Get("Origin"), r.Method
	header.Add("Vary", "Origin")
	if method == http.MethodOptions {
		method = r.Header.Get("Access-Control-Request-Method")
	}
	switch {
	case origin == "" || method != http.MethodGet && method != http.MethodHead:
		return false
	case slices.Contains(a.Origins, "*"):
		header.Set("Access-Control-Allow-Origin", "*")
	case slices.Contains(a.Origins, origin):
		header.Set("Access-Control-Allow-Origin", origin)
	default:
		return false
	}
	if r.Method != http.MethodOptions {
		header.Set("Access-Control-Expose-Headers", "*")
		return false
	}
	header.Set("Access-Control-Allow-Headers", "Authorization, *") // the star does not cover Authorization
	header.Set("Access-Control-Max-Age", "600")
	w.WriteHeader(http.StatusNoContent)
	return true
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
