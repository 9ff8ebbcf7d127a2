//go:build linux

package store

import (
	"os"
	"os/exec"
	"syscall"
	"testing"

	"github.com/tailback/tailback/fixtures"
)

// A limit on the size of files stands for the disk. It binds a whole process,
// so the test runs itself in another.
func TestFullDiskLosesNothing(t *testing.T) {
	const inChild = "STORE_TEST_CHILD"
	if os.Getenv(inChild) == "" {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), inChild+"=1")
		if output, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		return
	}
	city := fixtures.NewCity(100, 1)
	h, dir := create(t, city.Network)
	next := loop(t, h, city)
	check(t, h.Commit(next(10)))
	var usual syscall.Rlimit
	check(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(2 * fileSize(t, h)), Max: usual.Max}))
	var c Commit
	var err error
	for i := 0; err == nil && i < 1000; i++ {
		c = next(10)
		err = h.Commit(c)
	}
	check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual))
	wantError(t, err, nil, "if the disk is full, make room")
	check(t, h.Close())
	wantSound(t, dir, start, c.Ticks[0].Time.Add(-h.settings.Interval))

	h, err = Open(dir)
	check(t, err)
	check(t, h.Commit(c))
	check(t, h.Close())
	wantSound(t, dir, start, c.Ticks[9].Time)
}
