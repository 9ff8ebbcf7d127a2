package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/query/param"
)

// responseTimeout bounds the wait for a server to begin its answer. It is a round number,
// well above the time for which a busy server keeps a request waiting.
const responseTimeout = 2 * time.Minute

// Client asks questions of a Server.
type Client struct {
	base  string
	token string
	http  *http.Client
}

// NewClient returns a client for the server at an address, which is taken to be
// plain HTTP if it names no scheme. The read token may be empty.
func NewClient(address, token string) (*Client, error) {
	full := address
	if !strings.Contains(full, "://") {
		full = "http://" + full
	}
	u, err := url.Parse(full)
	if err != nil || u.Host == "" || u.RawQuery != "" || u.Fragment != "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil, fmt.Errorf("%q is not an address such as http://127.0.0.1:8080", address)
	}
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, ResponseHeaderTimeout: responseTimeout, DisableKeepAlives: true}
	return &Client{strings.TrimRight(u.String(), "/"), token, &http.Client{Transport: transport, CheckRedirect: followToOwner}}, nil
}

// followToOwner decides whether a redirect carries the token. net/http would drop
// it when the domain changes, but the instance that has the network needs it, and
// the server that names that instance has been trusted with it already. Only a 307
// carries it, so a proxy's redirect to a login page does not. It is never sent from
// HTTPS to plain HTTP.
func followToOwner(next *http.Request, via []*http.Request) error {
	first := via[0]
	if len(via) >= 5 {
		return errors.New("the instances do not agree on which has the network")
	}
	token := first.Header.Get("Authorization")
	next.Header.Del("Authorization")
	if token == "" || next.Response.StatusCode != http.StatusTemporaryRedirect || next.Response.Request.Header.Get("Authorization") == "" {
		return nil
	}
	if next.Response.Request.URL.Scheme == "https" && next.URL.Scheme != "https" {
		return errors.New("redirected from HTTPS to plain HTTP, which would expose the token")
	}
	next.Header.Set("Authorization", token)
	return nil
}

// Names lists the server's networks, including those on other instances.
func (c *Client) Names(ctx context.Context) (names []string, err error) {
	err = c.get(ctx, "/v1/networks", func(response *http.Response) error {
		var body listing
		if json.NewDecoder(response.Body).Decode(&body) != nil || body.Networks == nil {
			return notTailback(response)
		}
		for _, n := range body.Networks {
			names = append(names, n.Name)
		}
		for _, n := range body.Elsewhere {
			names = append(names, n.Name)
		}
		return nil
	})
	return names, err
}

// Ask copies to w the answer from a network's route, given as the network's
// name and the parts that follow it. It returns the answer's next and note. A
// mistake in values comes back as a *param.Error.
func (c *Client) Ask(ctx context.Context, w io.Writer, route []string, values url.Values) (next, note string, err error) {
	path := "/v1/networks"
	for _, part := range route {
		path += "/" + strings.ReplaceAll(url.PathEscape(part), ".", "%2E") // or the id ".." would mean the parent path
	}
	err = c.get(ctx, path+"?"+values.Encode(), func(response *http.Response) error {
		next, note = response.Header.Get(nextHeader), response.Header.Get(noteHeader)
		_, err := io.Copy(w, response.Body)
		return err
	})
	return next, note, err
}

func (c *Client) get(ctx context.Context, path string, read func(*http.Response) error) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, c.base+path, nil)
	if err != nil {
		return err
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	response, err := c.http.Do(request)
	if err != nil && response != nil { // a redirect was refused
		return err
	} else if err != nil {
		return fmt.Errorf("%w; is tailback serve running there?", err)
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode == http.StatusOK {
		return read(response)
	}
	var body errorBody
	switch err := json.NewDecoder(io.LimitReader(response.Body, maxBody)).Decode(&body); {
	case err != nil || body.Error == "":
		return notTailback(response)
	case response.StatusCode == http.StatusUnauthorized:
		sent := "another"
		if response.Request.Header.Get("Authorization") == "" {
			sent = "none"
		}
		return fmt.Errorf("%s wants its read token, and got %s; set TAILBACK_READ_TOKEN or give --read-token-file", response.Request.URL.Host, sent)
	case body.Parameter != "":
		return &param.Error{Name: body.Parameter, Reason: strings.TrimPrefix(body.Error, body.Parameter+": ")}
	default:
		return errors.New(body.Error)
	}
}

func notTailback(response *http.Response) error {
	return fmt.Errorf("%s answered %s, but not as a Tailback server does", response.Request.URL.Redacted(), response.Status)
}
