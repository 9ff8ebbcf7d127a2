package cli

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/pflag"
	"golang.org/x/net/http/httpguts"

	"github.com/tailback/tailback/internal/live/feed"
	"github.com/tailback/tailback/internal/live/feed/fetch"
)

// A key is never a flag's value, which every user of the machine can see.
const apiKeyVariable = "TAILBACK_API_KEY"

// pollFlags say where snapshots come from, and how they are fetched.
type pollFlags struct {
	source                       string // a URL or a folder. A URL may hold secrets, so no message quotes it.
	every, timeout, settle       time.Duration
	maxMiB                       int64
	keyFile, keyHeader, keyParam string
}

func addPollFlags(flags *pflag.FlagSet) *pollFlags {
	p := &pollFlags{}
	flags.DurationVar(&p.every, "every", time.Minute, "the time from one poll of the feed to the next")
	flags.DurationVar(&p.timeout, "fetch-timeout", 30*time.Second, "how long a URL may take to give its whole answer")
	flags.DurationVar(&p.settle, "settle", 2*time.Second, "how long a dropped file must stay unchanged before it is read")
	flags.Int64Var(&p.maxMiB, "max-snapshot", 64, "the most `MiB` that a snapshot may have, packed or unpacked")
	flags.StringVar(&p.keyFile, "api-key-file", "", "a `file` with the feed's API key (default: $"+apiKeyVariable+")")
	flags.StringVar(&p.keyHeader, "api-key-header", "", "send the key in the header of this `name`, such as X-Api-Key or 'Authorization: Bearer'")
	flags.StringVar(&p.keyParam, "api-key-param", "", "send the key in the query parameter of this `name`")
	return p
}

func (p *pollFlags) isURL() bool { return strings.Contains(p.source, "://") }

// config checks the flags, and returns all that a poller needs but its state file. The
// name is the source without any secrets.
func (p *pollFlags) config(log zerolog.Logger) (c feed.Config, name string, err error) {
	const mostMiB = 512
	switch {
	case p.every < time.Millisecond || p.timeout <= 0 || p.settle < 0:
		return c, "", usagef("--every must be 1ms or more, --fetch-timeout above 0, and --settle not negative")
	case p.maxMiB < 1 || p.maxMiB > mostMiB:
		return c, "", usagef("--max-snapshot: %d is not between 1 and %d MiB", p.maxMiB, mostMiB)
	}
	c = feed.Config{Every: p.every, Limit: p.maxMiB << 20, Counts: &feed.Counts{}, Log: log}
	id := p.source
	if p.isURL() {
		key, err := p.key(log)
		if err != nil {
			return c, "", err
		}
		url, err := fetch.New(p.source, fetch.Options{Key: key, Timeout: p.timeout, Limit: c.Limit})
		if err != nil {
			return c, "", asUsage(err)
		}
		c.Source, name = url, url.Name()
	} else {
		if err := p.checkFolder(); err != nil {
			return c, "", err
		}
		// Files are known by their paths within the folder, so it may be moved or named in another way.
		c.Source, name, id = &feed.Folder{Dir: p.source, Settle: p.settle, Limit: c.Limit, Log: log}, p.source, "folder"
	}
	c.SourceID = shortHash(id)
	return c, name, nil
}

func shortHash(text string) string { return fmt.Sprintf("%.6x", sha256.Sum256([]byte(text))) }

func (p *pollFlags) checkFolder() error {
	switch info, err := os.Stat(p.source); {
	case err != nil && strings.ContainsAny(p.source, "?@"):
		return usagef("the feed is no folder; if it is a URL, start it with https:// or http://")
	case errors.Is(err, fs.ErrNotExist):
		return usagef("there is no folder %s; a feed is a folder, or a URL that starts with https:// or http://", p.source)
	case err != nil:
		return err
	case !info.IsDir():
		return usagef("%s is a file; give the folder that holds it, or use tailback replay", p.source)
	}
	return nil
}

// checkOutside refuses a path that is written to, if it lies in the folder that is watched.
func (p *pollFlags) checkOutside(flag, path string) error {
	folder, _ := filepath.Abs(p.source) // if these fail, so does the use of the paths
	written, _ := filepath.Abs(path)
	inside, _ := filepath.Rel(folder, written) // "" if they are on different drives
	if p.isURL() || !filepath.IsLocal(inside) || inside != "." && strings.HasPrefix(inside, ".") {
		return nil
	}
	return usagef("%s is inside the folder that is watched, and would be read as a snapshot; give another %s", path, flag)
}

// key reads the API key. Its errors never quote it.
func (p *pollFlags) key(log zerolog.Logger) (key fetch.Key, err error) {
	text, from := os.Getenv(apiKeyVariable), apiKeyVariable
	switch {
	case p.keyHeader != "" && p.keyParam != "":
		return key, usagef("give --api-key-header or --api-key-param, not both")
	case p.keyHeader == "" && p.keyParam == "" && p.keyFile != "":
		return key, usagef("--api-key-file needs --api-key-header or --api-key-param, to say where the key goes")
	case p.keyHeader == "" && p.keyParam == "":
		if text != "" {
			log.Warn().Msg(apiKeyVariable + " is not sent, as neither --api-key-header nor --api-key-param says where it goes")
		}
		return key, nil
	case p.keyFile != "":
		content, err := os.ReadFile(p.keyFile)
		if err != nil {
			return key, usagef("--api-key-file: %w", err)
		}
		text, from = strings.TrimPrefix(string(content), "\ufeff"), "--api-key-file"
	case text == "":
		return key, usagef("the API key must be in %s or --api-key-file", apiKeyVariable)
	}
	key.Value, key.Param = strings.TrimSpace(text), p.keyParam
	if key.Value == "" || !httpguts.ValidHeaderFieldValue(key.Value) {
		return key, usagef("%s: an API key is one line of text", from)
	}
	key.Header, key.Prefix, _ = strings.Cut(p.keyHeader, ":")
	key.Prefix = strings.TrimLeft(strings.TrimSpace(key.Prefix)+" ", " ")
	if p.keyHeader != "" && (!httpguts.ValidHeaderFieldName(key.Header) || !httpguts.ValidHeaderFieldValue(key.Prefix)) {
		return key, usagef("--api-key-header must be a name such as X-Api-Key, or a name and a scheme such as 'Authorization: Bearer'")
	}
	return key, nil
}
