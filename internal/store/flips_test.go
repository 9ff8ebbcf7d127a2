package store

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/logical"
)

// digest sums all that a history holds.
func digest(h *History) (uint32, error) {
	sum := crc32.NewIEEE()
	first, last, _ := h.Span()
	var ids []logical.JamID
	for tick, err := range h.Ticks(first, last) {
		if err != nil {
			return 0, err
		}
		ids = append(ids, jamsOf(tick)...)
		_, _ = sum.Write(encodeDelta(tick.Delta, start))
		_, _ = sum.Write(appendColumn(appendColumn(nil, tick.Levels), tick.Blocks))
	}
	jams, err1 := h.Jams(ids)
	state, err2 := h.current(stateBucket)
	source, err3 := h.Source()
	outbox, err4 := unsent(h)
	_, _ = sum.Write(state)
	_, _ = fmt.Fprint(sum, ids, string(source), outbox)
	_, _ = sum.Write(encodeJams(h.originLength, jams))
	return sum.Sum32(), errors.Join(err1, err2, err3, err4)
}

// Most flips are aimed at the start of a page, where bbolt's structure lies.
func TestFlipsAndCutsAreLoudOrHarmless(t *testing.T) {
	need.Time(t)
	t.Parallel()
	city := fixtures.NewCity(40, 1)
	h, dir := create(t, city.Network)
	next := loop(t, h, city)
	for range 10 {
		c := next(8)
		c.Source, c.Outbox = []byte("offsets"), []Outgoing{{Topic: "events", Value: []byte("unsent")}}
		check(t, h.Commit(c))
	}
	want, err := digest(h)
	check(t, errors.Join(err, h.Close()))
	more := next(1)
	path := filepath.Join(dir, fileName)
	content, err := os.ReadFile(path)
	check(t, err)

	random, size, refused := rand.New(rand.NewPCG(1, 5)), os.Getpagesize(), 0
	const trials = 300
	for trial := range trials {
		damaged, at := bytes.Clone(content), random.IntN(len(content))
		if trial%4 > 1 {
			at = at/size*size + random.IntN(96)
		}
		if trial%20 == 0 {
			damaged = damaged[:at]
		} else {
			damaged[at] ^= []byte{1 << random.IntN(8), byte(1 + random.IntN(255))}[random.IntN(2)]
		}
		check(t, os.WriteFile(path, damaged, 0o600))
		report, verdict := Verify(dir, checkState)
		verdict = errors.Join(verdict, errors.Join(report.Damage...))
		for _, open := range []func(string) (*History, error){OpenReadOnly, Open} {
			var got uint32
			h, err := open(dir)
			if err == nil {
				if got, err = digest(h); err == nil && !h.file.db.IsReadOnly() {
					h.file.db.NoSync = true
					if err = h.Commit(more); err == nil {
						err = h.file.checkPages(checkBranches | checkLeaves)
					}
				}
				check(t, h.Close())
			}
			switch {
			case err == nil && got != want:
				t.Errorf("trial %d, byte %d: the history changed, and there was no error", trial, at)
			case err != nil && (verdict == nil || !strings.Contains(err.Error(), fileName)):
				t.Errorf("trial %d, byte %d: %v; Verify says %v", trial, at, err, verdict)
			case err != nil:
				refused++
			}
		}
	}
	if refused < trials/4 {
		t.Errorf("only %d reads failed, so the damage is badly aimed", refused)
	}
}
