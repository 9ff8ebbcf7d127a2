package server

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/rs/zerolog"
)

func accept(context.Context, []byte) error { return nil }

func TestWhoMayReadAndPost(t *testing.T) {
	s := New(zerolog.Nop())
	s.Add(Network{History: street(t, "n", 1), Post: accept, Ready: func() error { return errors.New("kafka-1 is down") }})
	both, open := Access{ReadToken: "r", PostToken: "p"}, Access{Open: true, Hosts: []string{"Proxy.example:443"}}
	for _, c := range []struct {
		access       Access
		host, header string
		read, post   int
	}{
		{both, "any.example", "", 401, 401},
		{both, "any.example", "Authorization: Bearer r", 200, 401},
		{both, "any.example", "Authorization: bearer p", 401, 202},
		{both, "localhost", "Authorization: Bearer rr", 401, 401},
		{both, "localhost", "Authorization: Bearer", 401, 401},
		{both, "localhost", "Authorization: Basic r", 401, 401},
		{Access{ReadToken: "r"}, "localhost", "Authorization: Bearer r", 200, 403},
		{Access{PostToken: "p"}, "localhost", "Authorization: Bearer ", 403, 401},
		{Access{PostToken: "p", Open: true}, "localhost", "", 200, 401},
		{Access{PostToken: "p", Open: true}, "rebound.example", "Authorization: Bearer p", 403, 202},
		{open, "127.0.0.1:8080", "", 200, 202},
		{open, "[::1]:8080", "", 200, 202},
		{open, "proxy.example.", "", 200, 202},
		{open, "rebound.example:8080", "", 403, 403},
		{open, "localhost.rebound.example", "", 403, 403},
		{open, "localhost", "Sec-Fetch-Site: cross-site", 200, 403},
		{open, "localhost", "Sec-Fetch-Site: same-site", 200, 403},
		{open, "localhost:8080", "Origin: http://localhost:3000", 200, 403},
		{open, "localhost:8080", "Origin: http://localhost:8080", 200, 202},
	} {
		s.SetAccess(c.access)
		for _, route := range []struct {
			method, path string
			want         int
		}{
			{"GET", "/v1/networks/n/blocks", c.read}, {"GET", "/v1/networks/n/backup", c.read}, {"GET", "/metrics", c.read},
			{"POST", "/v1/networks/n/readings", c.post}, {"GET", "/healthz", 200}, {"GET", "/readyz", 503}, {"GET", "/", 200},
		} {
			w, r := httptest.NewRecorder(), httptest.NewRequest(route.method, route.path, strings.NewReader("{}"))
			r.Host = c.host
			if name, value, ok := strings.Cut(c.header, ": "); ok {
				r.Header.Set(name, value)
			}
			s.ServeHTTP(w, r)
			if w.Code != route.want || w.Header().Get("Access-Control-Allow-Origin") != "" {
				t.Errorf("%+v: %s: %d %v, want %d", c, route.path, w.Code, w.Header(), route.want)
			}
			if route.path == "/readyz" && strings.Contains(w.Body.String(), "kafka-1") != (c.read == 200) {
				t.Errorf("%+v: /readyz says %s", c, w.Body)
			}
		}
	}
}

func TestClientTakesItsTokenToTheOwnerOnly(t *testing.T) {
	owner, other := New(zerolog.Nop()), New(zerolog.Nop())
	owner.SetAccess(Access{ReadToken: "r"})
	other.SetAccess(Access{ReadToken: "r"})
	owner.Add(Network{History: street(t, "n", 1)})
	// Under another host name, net/http by itself would drop the token.
	ownerURL := strings.Replace(start(t, owner).url, "127.0.0.1", "localhost", 1)
	other.Redirect("n", ownerURL+"/")
	login := httptest.NewServer(http.RedirectHandler(ownerURL+"/v1/networks", http.StatusFound))
	defer login.Close()
	ask := func(address, token string) error {
		client, err := NewClient(address, token)
		check(t, err)
		names, err := client.Names(t.Context())
		if err == nil {
			_, _, err = client.Ask(t.Context(), io.Discard, append(names, "segments", "x//y/"), nil)
		}
		return err
	}
	otherURL := start(t, other).url
	check(t, ask(otherURL, "r"))
	for _, c := range [][3]string{{otherURL, "", "got none"}, {otherURL, "wrong", "got another"}, {login.URL, "r", "got none"}} {
		if err := ask(c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: %v", c, err)
		}
	}
	other.Redirect("n", otherURL)
	if err := ask(otherURL, "r"); err == nil || !strings.Contains(err.Error(), "do not agree") {
		t.Errorf("a loop of redirects: %v", err)
	}
}
