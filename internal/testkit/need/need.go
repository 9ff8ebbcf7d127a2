// Package need finds what a test needs beyond Go itself. When it is absent the
// test is skipped with the reason, unless CI=true, where the test fails: a
// build must not pass by leaving tests out.
package need

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Time skips a long test under -short, which is how CI runs the race detector, once every
// test has run without it.
func Time(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("too long for -short")
	}
}

// Shared returns the absolute path of a file or folder under the folder
// "shared" that lies beside the module's root. rel uses forward slashes. Real data is
// large, so it needs Time too.
func Shared(t testing.TB, rel string) string {
	t.Helper()
	Time(t)
	path := filepath.Join(filepath.Dir(moduleRoot(t)), "shared", filepath.FromSlash(rel))
	if _, err := os.Stat(path); err != nil {
		lack(t, "needs the data in ../shared: "+err.Error())
	}
	return path
}

// Program returns the path of the first of the named programs that is on PATH.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	lack(t, "needs "+strings.Join(names, " or ")+" on PATH")
	return ""
}

// Env returns the value of an environment variable. what says what it holds.
func Env(t testing.TB, name, what string) string {
	t.Helper()
	value := os.Getenv(name)
	if value == "" {
		lack(t, "needs "+what+" in "+name)
	}
	return value
}

// Source returns the absolute path of a file of the module. rel uses forward
// slashes.
func Source(t testing.TB, rel string) string {
	t.Helper()
	return filepath.Join(moduleRoot(t), filepath.FromSlash(rel))
}

func lack(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(reason + " (with CI=true nothing may be skipped)")
	}
	t.Skip(reason)
}

// moduleRoot returns the nearest folder at or above the working directory that
// holds a go.mod.
func moduleRoot(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("the test does not run inside a Go module")
	return ""
}
