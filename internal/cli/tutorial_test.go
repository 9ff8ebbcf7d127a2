package cli

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
)

// consoleBlock matches a command in the tutorial, and the output shown under it.
var consoleBlock = regexp.MustCompile("(?s)```console\n\\$ tailback ([^\n]*)\n(.*?)```")

// The tutorial's commands run in order, in one folder. Output that is shown must be what
// the command prints, or its beginning if it ends with "...".
func TestTutorial(t *testing.T) {
	need.Time(t)
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := consoleBlock.FindAllStringSubmatch(string(page), -1)
	if commands := strings.Count(string(page), "\n$ "); len(blocks) == 0 || len(blocks) != commands {
		t.Fatalf("found %d console blocks for %d commands", len(blocks), commands)
	}
	t.Chdir(t.TempDir())
	for _, block := range blocks {
		command, file, _ := strings.Cut(block[1], " > ")
		args, shown := strings.Fields(command), block[2]
		if args[0] == "serve" {
			s := startServe(t, args[1:]...)
			for _, path := range []string{"/", "/v1/networks/default/frame?at=2026-03-02T08:00"} {
				if status, body := s.request(t, http.MethodGet, path, ""); status != http.StatusOK {
					t.Errorf("the map's request for %s: %d %s", path, status, body)
				}
			}
			s.stop(t)
			continue
		}
		got := liveOutput(t, args...)
		if end, ok := map[string]string{".html": "</html>\n", ".svg": "</svg>\n"}[filepath.Ext(file)]; ok && !strings.HasSuffix(got, end) {
			t.Errorf("tailback %s does not write such a file:\n%.200s", block[1], got)
		}
		beginning, shortened := strings.CutSuffix(shown, "...\n")
		if shortened {
			got = got[:min(len(got), len(beginning))]
		}
		if shown != "" && got != beginning {
			t.Errorf("tailback %s prints\n%s\nbut the tutorial shows\n%s", block[1], got, shown)
		}
	}
}
