package fetch

import (
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/live/feed"
)

const testKey = "key/for+tests"

func serve(t *testing.T, handle http.HandlerFunc) string {
	s := httptest.NewServer(handle)
	t.Cleanup(s.Close)
	return s.URL
}

func open(t *testing.T, address string, o Options) *URL {
	o.Timeout, o.Limit = cmp.Or(o.Timeout, time.Minute), 1<<20
	u, err := New(address, o)
	if err != nil {
		t.Fatal(err)
	}
	return u
}

func failureOf(t *testing.T, u *URL) *feed.Failure {
	t.Helper()
	_, err := u.Next(t.Context(), &feed.Position{})
	failure, ok := errors.AsType[*feed.Failure](err)
	if !ok {
		t.Fatalf("the error is %v, not a failure", err)
	}
	return failure
}

func TestConditionalRequests(t *testing.T) {
	past := time.Now().Add(-time.Hour)
	for _, c := range []struct {
		name, etag  string
		modified    time.Time
		conditional bool
	}{{"ETag", `"1"`, time.Time{}, true}, {"Last-Modified", "", past.Add(-time.Second), true}, {"modified in the second of the answer", "", past, false}} {
		u := open(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("ETag", c.etag)
			w.Header().Set("Date", past.UTC().Format(http.TimeFormat))
			http.ServeContent(w, r, "", c.modified, strings.NewReader("content"))
		}), Options{})
		var at feed.Position
		first, err := u.Next(t.Context(), &at)
		if err != nil || string(first.Data) != "content" {
			t.Fatalf("%s: %v, %v", c.name, first, err)
		}
		first.Advance(&at)
		if second, err := u.Next(t.Context(), &at); err != nil || (second == nil) != c.conditional {
			t.Errorf("%s: the second poll gives %v, %v", c.name, second, err)
		}
	}
}

func TestRetryAfter(t *testing.T) {
	for header, want := range map[string]time.Duration{
		"120": 2 * time.Minute, "Sat, 01 Jan 2000 00:05:00 GMT": 5 * time.Minute, "Fri, 31 Dec 1999 00:00:00 GMT": 0,
		"999999999999": maxRetryAfter, "-1": 0, "soon": 0,
	} {
		f := failureOf(t, open(t, serve(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Date", "Sat, 01 Jan 2000 00:00:00 GMT")
			w.Header().Set("Retry-After", header)
			w.WriteHeader(http.StatusTooManyRequests)
		}), Options{}))
		if f.RetryAfter != want || !f.BackOff || f.Outcome != feed.ErrorPage {
			t.Errorf("%q gives %+v, want a wait of %v", header, f, want)
		}
	}
}

func TestStalledAndCutBodies(t *testing.T) {
	address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Length", "100")
		_, _ = io.WriteString(w, "time,segment,speed\n")
		_ = http.NewResponseController(w).Flush()
		if r.URL.Path == "/stall" {
			<-r.Context().Done()
		}
	})
	if f := failureOf(t, open(t, address+"/stall", Options{Timeout: 200 * time.Millisecond})); !strings.Contains(f.Error(), "within 200ms") {
		t.Error(f)
	}
	if f := failureOf(t, open(t, address+"/cut", Options{})); f.Outcome != feed.Unreachable {
		t.Error(f)
	}
}

func TestLimitHoldsAfterUnpacking(t *testing.T) {
	address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		packed := gzip.NewWriter(w)
		_, _ = packed.Write(make([]byte, 1<<20+len(r.URL.RawQuery)))
		_ = packed.Close()
	})
	if s, err := open(t, address, Options{}).Next(t.Context(), &feed.Position{}); err != nil || len(s.Data) != 1<<20 {
		t.Errorf("at the limit: %v", err)
	}
	if f := failureOf(t, open(t, address+"?1", Options{})); f.Outcome != feed.TooLarge {
		t.Error(f)
	}
}

func TestKeyStaysWithItsServer(t *testing.T) {
	for _, key := range []Key{{Value: testKey, Header: "X-Key", Prefix: "Token "}, {Value: testKey, Param: "key"}} {
		seen := make(chan string, 4)
		note := func(r *http.Request) {
			dump, _ := httputil.DumpRequest(r, false)
			seen <- string(dump)
		}
		other := serve(t, func(w http.ResponseWriter, r *http.Request) {
			note(r)
			http.Redirect(w, r, r.URL.Query().Get("back"), http.StatusFound)
		})
		own := serve(t, func(w http.ResponseWriter, r *http.Request) {
			note(r)
			switch r.URL.Path {
			case "/first":
				http.Redirect(w, r, "/second", http.StatusMovedPermanently)
			case "/second":
				http.Redirect(w, r, other+"?back=http://"+r.Host+"/last&"+r.URL.RawQuery, http.StatusTemporaryRedirect)
			}
		})
		u := open(t, strings.Replace(own, "//", "//user:password@", 1)+"/first", Options{Key: key})
		if _, err := u.Next(t.Context(), &feed.Position{}); err != nil {
			t.Fatal(err)
		}
		for hop, want := range []bool{true, true, false, false} {
			request := <-seen
			hasKey := strings.Contains(request, "X-Key: Token "+testKey) || strings.Contains(request, "key="+url.QueryEscape(testKey))
			if hasKey != want || strings.Contains(request, "Authorization: Basic") != want || strings.Contains(request, "Referer") {
				t.Errorf("request %d should have the secrets: %v\n%s", hop, want, request)
			}
		}
	}
}

func TestSameServer(t *testing.T) {
	for pair, want := range map[string]bool{
		"https://a.test https://A.test:443/x": true, "http://a.test https://a.test": true,
		"https://a.test http://a.test": false, "https://a.test:8443 http://a.test:8443": false,
		"https://a.test https://b.a.test": false, "https://a.test https://a.test:8443": false,
	} {
		from, _ := url.Parse(strings.Fields(pair)[0])
		to, _ := url.Parse(strings.Fields(pair)[1])
		if sameServer(from, to) != want {
			t.Errorf("%s: want %v", pair, want)
		}
	}
}

func TestErrorsHoldNoSecret(t *testing.T) {
	other := serve(t, func(http.ResponseWriter, *http.Request) { t.Error("an address with the key in it was followed") })
	address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		query := r.URL.RawQuery
		answer := map[string]string{
			"/status":   "HTTP/1.1 403 " + query + "\r\n\r\n" + query,
			"/garbage":  query + "\r\n\r\n",
			"/location": "HTTP/1.1 302 Found\r\nLocation: ://" + query + "\r\n\r\n",
			"/loop":     "HTTP/1.1 302 Found\r\nConnection: close\r\nLocation: /loop?" + query + "\r\n\r\n",
			"/in-path":  "HTTP/1.1 302 Found\r\nLocation: " + other + "/" + query + "\r\n\r\n",
			"/echo":     "HTTP/1.1 200 OK\r\n\r\nwrong key " + testKey,
		}[r.URL.Path]
		conn, _, _ := http.NewResponseController(w).Hijack()
		_, _ = io.WriteString(conn, answer)
		_ = conn.Close()
	})
	for _, path := range []string{"/status", "/garbage", "/location", "/loop", "/in-path", "/closed", "/echo"} {
		u := open(t, strings.Replace(address, "//", "//someone:password@", 1)+path+"?account=customer17", Options{Key: Key{Value: testKey, Param: "key"}})
		s, err := u.Next(t.Context(), &feed.Position{})
		said := fmt.Sprint(err)
		if err == nil {
			said = s.Name + string(s.Data)
		}
		for _, secret := range []string{"tests", "customer17", "someone", "password"} {
			if strings.Contains(said, secret) || !strings.Contains(said, path) || (err == nil) != (path == "/echo") {
				t.Errorf("%s: %s", path, said)
			}
		}
	}
	if _, err := New("http://someone:password@bad host/?key=1", Options{}); err == nil || strings.Contains(err.Error(), "password") {
		t.Error(err)
	}
}
