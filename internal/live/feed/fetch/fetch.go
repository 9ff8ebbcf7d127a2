// Package fetch gets the snapshots of a feed over HTTP.
package fetch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/tailback/tailback/internal/live/feed"
)

const (
	maxRedirects = 10
	// maxRetryAfter keeps one mistaken header from ending a feed for good.
	maxRetryAfter = 6 * time.Hour
)

// Options say how to fetch.
type Options struct {
	Key     Key
	Timeout time.Duration // for one poll, from connecting to the last byte
	Limit   int64         // of an answer's bytes, after any Content-Encoding is undone
}

// URL is the feed.Source for an address. No error of it holds the key, the query or the user.
type URL struct {
	Options
	address   *url.URL
	name      string
	transport http.RoundTripper
}

// New checks an address. It does not connect.
func New(address string, o Options) (*URL, error) {
	parsed, err := url.Parse(address)
	if err != nil || !isHTTP(parsed) {
		return nil, errors.New("the feed's URL must be of the form https://host/path, or the same with http")
	}
	return &URL{o, parsed, publicName(parsed), http.DefaultTransport}, nil
}

func isHTTP(u *url.URL) bool {
	return (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != ""
}

// Name returns the address without its user and query.
func (u *URL) Name() string { return u.name }

// Waiting reports false: each snapshot takes a poll.
func (u *URL) Waiting() bool { return false }

// Next fetches the address. It returns nil if the server says that nothing has changed.
func (u *URL) Next(ctx context.Context, after *feed.Position) (*feed.Snapshot, error) {
	ctx, cancel := context.WithTimeout(ctx, u.Timeout)
	defer cancel()
	began := time.Now()
	answer, err := u.get(ctx, after)
	if err != nil {
		return nil, u.unreachable(ctx, err)
	}
	defer func() { _ = answer.Body.Close() }()
	switch status := answer.StatusCode; {
	case status == http.StatusNotModified:
		return nil, nil
	case status < 200 || status > 299 || status == http.StatusPartialContent:
		return nil, u.refused(answer)
	}
	data, err := io.ReadAll(io.LimitReader(answer.Body, u.Limit+1))
	if err != nil {
		return nil, u.unreachable(ctx, err)
	}
	if int64(len(data)) > u.Limit {
		failure := feed.OverLimit(u.name, u.Limit)
		failure.BackOff = true
		return nil, failure
	}
	etag, modified := answer.Header.Get("ETag"), lastModified(answer.Header)
	return &feed.Snapshot{
		Name: u.name, Data: u.Key.removeFrom(data), Time: began,
		Advance: func(p *feed.Position) { p.ETag, p.LastModified = etag, modified },
	}, nil
}

// get follows redirects by itself. An http.Client would pass on the key's header, put the
// query in Referer, and quote addresses in its errors.
func (u *URL) get(ctx context.Context, after *feed.Position) (*http.Response, error) {
	at, trusted := u.address, true
	for range maxRedirects + 1 {
		request, err := u.request(ctx, at, trusted)
		if err != nil {
			return nil, err
		}
		for name, value := range map[string]string{"User-Agent": "tailback", "If-None-Match": after.ETag, "If-Modified-Since": after.LastModified} {
			if value != "" {
				request.Header.Set(name, value)
			}
		}
		answer, err := u.transport.RoundTrip(request)
		if err != nil || answer.StatusCode/100 != 3 || answer.StatusCode == http.StatusNotModified || answer.Header.Get("Location") == "" {
			return answer, err
		}
		_ = answer.Body.Close()
		next, err := at.Parse(answer.Header.Get("Location"))
		if err != nil || !isHTTP(next) {
			return nil, errors.New("it redirects to an address that is not an http or https URL")
		}
		at, trusted = next, trusted && sameServer(at, next)
	}
	return nil, fmt.Errorf("it redirects more than %d times", maxRedirects)
}

func (u *URL) unreachable(ctx context.Context, cause error) error {
	reason := u.Redact(cause.Error())
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		reason = fmt.Sprintf("no whole answer within %v (--fetch-timeout)", u.Timeout)
	}
	return &feed.Failure{Outcome: feed.Unreachable, BackOff: true, Err: fmt.Errorf("fetching %s: %s", u.name, reason)}
}

// refused quotes neither the body nor the server's own words for the status: they may repeat the key.
func (u *URL) refused(answer *http.Response) error {
	err := fmt.Errorf("%s answers %d %s", u.name, answer.StatusCode, http.StatusText(answer.StatusCode))
	if answer.StatusCode == http.StatusUnauthorized || answer.StatusCode == http.StatusForbidden {
		err = fmt.Errorf("%w (check the API key, and --api-key-header or --api-key-param; no key follows a redirect to another host)", err)
	}
	return &feed.Failure{Outcome: feed.ErrorPage, Err: err, BackOff: true, RetryAfter: retryAfter(answer.Header)}
}

// retryAfter reads seconds or a date. A date is compared with the server's own clock.
func retryAfter(h http.Header) time.Duration {
	text := h.Get("Retry-After")
	if seconds, err := strconv.ParseUint(text, 10, 64); err == nil {
		return time.Duration(min(seconds, uint64(maxRetryAfter/time.Second))) * time.Second
	}
	until, err := http.ParseTime(text)
	if err != nil {
		return 0
	}
	return min(max(until.Sub(serverTime(h)), 0), maxRetryAfter)
}

// lastModified returns "" for a time in the second of the answer. The content could change
// again within that second, and the server would then call it not modified.
func lastModified(h http.Header) string {
	text := h.Get("Last-Modified")
	if modified, err := http.ParseTime(text); err != nil || serverTime(h).Sub(modified) < time.Second {
		return ""
	}
	return text
}

func serverTime(h http.Header) time.Time {
	if date, err := http.ParseTime(h.Get("Date")); err == nil {
		return date
	}
	return time.Now()
}
