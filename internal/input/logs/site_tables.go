package logs

import (
	"maps"
	"os"
	"sync"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/internal/input/table/datex"
)

// SiteTable reads a DATEX II site table when data first needs it, and then keeps it: a
// national one has hundreds of megabytes, and a feed needs it for each snapshot.
type SiteTable struct {
	once  sync.Once
	sites datex.Sites
	err   error
}

// Of returns a value for Options.Sites. The path must be the same in each call. A table
// in any other format has no sites that DATEX II needs.
func (t *SiteTable) Of(path string) func() (datex.Sites, error) {
	return func() (datex.Sites, error) {
		t.once.Do(func() {
			if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() && !info.IsDir() {
				return // the reader of --sites reports it, and a pipe can be read only once
			}
			var set *source.Set
			set, t.err = source.Expand([]string{path}, nil)
			if t.err == nil {
				defer set.Close()
				t.sites, t.err = table.SiteTables(set.Files)
			}
		})
		return t.sites, t.err
	}
}

// withSitesIn adds the site tables among a log's files to those that were given, which may be nil.
func withSitesIn(files []source.File, given func() (datex.Sites, error)) func() (datex.Sites, error) {
	return sync.OnceValues(func() (datex.Sites, error) {
		beside, err := table.SiteTables(files)
		if err != nil || given == nil {
			return beside, err
		}
		sites, err := given()
		if len(beside) == 0 {
			return sites, err
		}
		maps.Copy(beside, sites)
		return beside, err
	})
}
