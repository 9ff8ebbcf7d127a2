package cli

import (
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tailback/tailback/internal/testkit/need"
)

// TestPublishedLogs replays logs as agencies published them. The scripts find them
// in $RAW.
func TestPublishedLogs(t *testing.T) {
	raw, err := filepath.Abs(need.Shared(t, "data/raw"))
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "raw"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Setenv("RAW", raw)
			return nil
		},
	})
}
