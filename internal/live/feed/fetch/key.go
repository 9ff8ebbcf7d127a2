package fetch

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

const (
	redacted = "[hidden]"
	// minSecret is the length from which a value is looked for in what a server sends. A
	// shorter one, such as "json" or "2026", would be found in ordinary text and readings.
	minSecret = 8
)

// Key is an API key, and where it goes. The zero value is no key.
type Key struct {
	Value  string
	Header string // its name
	Prefix string // comes before the key in the header, such as "Bearer "
	Param  string // the name of a query parameter
}

// spellings returns the key as it is, and as a URL has it.
func (k Key) spellings() []string {
	if len(k.Value) < minSecret {
		return nil
	}
	return []string{k.Value, url.QueryEscape(k.Value), url.PathEscape(k.Value)}
}

// removeFrom hides the key in an answer that repeats it, since errors quote parts of answers.
func (k Key) removeFrom(data []byte) []byte {
	for _, spelling := range k.spellings() {
		if bytes.Contains(data, []byte(spelling)) {
			data = bytes.ReplaceAll(data, []byte(spelling), []byte(redacted))
		}
	}
	return data
}

// request returns the request for an address. Only a trusted one gets the key and the login.
func (u *URL) request(ctx context.Context, address *url.URL, trusted bool) (*http.Request, error) {
	at, key := *address, u.Key
	at.User = nil
	var query []string // as written, since a signed address breaks if it is put in another order
	for pair := range strings.SplitSeq(at.RawQuery, "&") {
		name, value, _ := strings.Cut(pair, "=")
		name, _ = url.QueryUnescape(name)
		value, _ = url.QueryUnescape(value)
		isKey := trusted && key.Param != "" && name == key.Param || !trusted && key.Value != "" && value == key.Value
		if pair != "" && !isKey {
			query = append(query, pair)
		}
	}
	if trusted && key.Param != "" {
		query = append(query, url.QueryEscape(key.Param)+"="+url.QueryEscape(key.Value))
	}
	at.RawQuery = strings.Join(query, "&")
	if !trusted && slices.ContainsFunc(key.spellings(), func(s string) bool { return strings.Contains(at.String(), s) }) {
		return nil, errors.New("it redirects to another host, with the API key in the address")
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, at.String(), http.NoBody)
	if err != nil {
		return nil, errors.New("its address is not valid") // err quotes it
	}
	if user := u.address.User; trusted && user != nil {
		password, _ := user.Password()
		request.SetBasicAuth(user.Username(), password)
	}
	if trusted && key.Header != "" {
		request.Header.Set(key.Header, key.Prefix+key.Value)
	}
	return request, nil
}

// sameServer reports whether a redirect stays with a server. It may move from http to
// https on the standard ports, but not back.
func sameServer(from, to *url.URL) bool {
	if !strings.EqualFold(from.Hostname(), to.Hostname()) {
		return false
	}
	if from.Scheme == to.Scheme {
		return port(from) == port(to)
	}
	return to.Scheme == "https" && port(from) == "80" && port(to) == "443"
}

func port(u *url.URL) string {
	switch {
	case u.Port() != "":
		return u.Port()
	case u.Scheme == "https":
		return "443"
	default:
		return "80"
	}
}

func publicName(u *url.URL) string {
	return (&url.URL{Scheme: u.Scheme, Host: u.Host, Path: u.Path}).String()
}

// Redact hides the key, the login and the values of the query, where a message quotes a
// server that has repeated them.
func (u *URL) Redact(message string) string {
	password, _ := u.address.User.Password()
	secrets := []string{u.address.RawQuery, u.Key.Value, password, u.address.User.Username()}
	for _, values := range u.address.Query() {
		secrets = append(secrets, values...)
	}
	slices.SortFunc(secrets, func(a, b string) int { return len(b) - len(a) }) // one may be part of another
	for _, secret := range secrets {
		if len(secret) >= minSecret || secret != "" && (secret == u.Key.Value || secret == password) {
			message = strings.NewReplacer(secret, redacted, url.QueryEscape(secret), redacted).Replace(message)
		}
	}
	return message
}
