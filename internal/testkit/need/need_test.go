package need_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
)

// outcome stands in for a test, to record how it ends.
type outcome struct {
	testing.TB
	text string
}

func (o *outcome) Skip(args ...any)  { o.end("skip: ", args) }
func (o *outcome) Fatal(args ...any) { o.end("fail: ", args) }

func (o *outcome) end(how string, args []any) {
	o.text = how + fmt.Sprint(args...)
	runtime.Goexit()
}

func run(t *testing.T, find func(testing.TB) string) string {
	o, done := &outcome{TB: t}, make(chan struct{})
	go func() {
		defer close(done)
		o.text = find(o)
	}()
	<-done
	return o.text
}

func TestFindsSkipsOrFails(t *testing.T) {
	need.Time(t) // as Shared does
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	top := t.TempDir()
	for _, dir := range []string{"module/a/b", "shared/data"} {
		if err := os.MkdirAll(filepath.Join(top, dir), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.WriteFile(filepath.Join(top, "module/go.mod"), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	t.Chdir(filepath.Join(top, "module/a/b"))
	t.Setenv("PATH", filepath.Dir(self))

	shared := func(rel string) func(testing.TB) string {
		return func(t testing.TB) string { return need.Shared(t, rel) }
	}
	program := func(names ...string) func(testing.TB) string {
		return func(t testing.TB) string { return need.Program(t, names...) }
	}
	for _, c := range []struct {
		ci   string
		find func(testing.TB) string
		want string
	}{
		{"true", shared("data"), filepath.Join(top, "shared", "data")},
		{"", shared("absent"), "skip: needs the data in ../shared"},
		{"true", shared("absent"), "fail: needs the data in ../shared"},
		{"true", program("absent", filepath.Base(self)), self},
		{"", program("a", "b"), "skip: needs a or b on PATH"},
		{"true", program("a", "b"), "fail: needs a or b on PATH"},
	} {
		t.Setenv("CI", c.ci)
		if got := run(t, c.find); !strings.HasPrefix(got, c.want) {
			t.Errorf("CI=%s: got %q, want %q", c.ci, got, c.want)
		}
	}
}
