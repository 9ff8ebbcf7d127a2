package store

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/tracker"
)

// sound returns the bytes of a history, and its ticks.
func sound(t *testing.T) ([]byte, []tracker.Tick) {
	city := fixtures.NewCity(100, 1)
	h, dir := create(t, city.Network)
	c := track(t, h, city, 40)
	check(t, h.Commit(c))
	check(t, h.Close())
	content, err := os.ReadFile(filepath.Join(dir, fileName))
	check(t, err)
	return content, c.Ticks
}

func readAll(t *testing.T, content []byte) (ticks []tracker.Tick, err error) {
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, fileName), content, 0o600))
	h, err := Open(dir)
	if err != nil {
		return nil, err
	}
	defer func() { check(t, h.Close()) }()
	first, last, _ := h.Span()
	for tick, err := range h.Ticks(first, last) {
		if err != nil {
			return nil, err
		}
		ticks = append(ticks, tick)
	}
	return ticks, nil
}

func TestEachFaultHasItsError(t *testing.T) {
	content, ticks := sound(t)
	replace := func(old, with string) []byte { return bytes.ReplaceAll(content, []byte(old), []byte(with)) }
	record := string(encodeTick(ticks[7], false))
	for _, c := range []struct {
		content []byte
		kind    error
		text    string
	}{
		{nil, ErrMagic, "only 0 bytes"},
		{bytes.Repeat([]byte("time,segment,value\n"), 1000), ErrMagic, fileName},
		{replace(magic, "SOMEBODY"), ErrMagic, fileName},
		{replace(magic+"\x00\x00\x00\x02", magic+"\x00\x00\x00\x03"), ErrVersion, "version 3; this build reads versions 1 to 2"},
		{replace(`"density"`, `"Density"`), ErrChecksum, `meta record "settings"`},
		{replace(record, "\x09"+record[1:]), ErrChecksum, "ticks record 2026-03-02T07:07:00Z"},
		{replace(string(timeKey(minute(7))), string(timeKey(minute(7).Add(1e6)))), ErrChecksum, "07:07:00.001Z"},
		{content[:4*os.Getpagesize()], ErrDamaged, fileName},
	} {
		_, err := readAll(t, c.content)
		wantError(t, err, c.kind, c.text)
	}
}

// Whichever page is lost, the ticks come back whole or an error names the file.
func TestRuinedPages(t *testing.T) {
	content, want := sound(t)
	size, noise, refused := os.Getpagesize(), rand.NewChaCha8([32]byte{}), 0
	for at := 2 * size; at+size <= len(content); at += size {
		for _, ruin := range []func([]byte){func(page []byte) { clear(page) }, func(page []byte) { _, _ = noise.Read(page) }} {
			ruined := bytes.Clone(content)
			ruin(ruined[at : at+size])
			got, err := readAll(t, ruined)
			if err != nil {
				refused++
				if !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrChecksum) || !strings.Contains(err.Error(), fileName) {
					t.Errorf("page %d: %v", at/size, err)
				}
			} else if !slices.EqualFunc(got, want, same) {
				t.Errorf("page %d: the ticks changed, and there was no error", at/size)
			}
		}
	}
	if refused == 0 {
		t.Error("no ruined page was noticed")
	}
}

func TestLostRecordIsNoticed(t *testing.T) {
	city := fixtures.NewCity(100, 1)
	for bucket, spoiled := range map[string][]int{ticksBucket: {2}, changesBucket: {2, 4}} {
		h, _ := create(t, city.Network)
		check(t, h.Commit(track(t, h, city, 5)))
		check(t, h.file.apply([]write{{bucket, timeKey(minute(2)), nil}}))
		_, _, err := h.TrackerState()
		check(t, err)
		for _, i := range spoiled {
			_, err = h.At(minute(i))
			wantError(t, err, ErrDamaged, "is missing")
		}
		var last error
		for _, err := range h.Ticks(minute(0), minute(4)) {
			last = err
		}
		wantError(t, last, ErrDamaged, "is missing")
	}
}

func TestALostHalfHourIsNoticed(t *testing.T) {
	city := fixtures.NewCity(100, 1)
	h, _ := create(t, city.Network)
	c, first := track(t, h, city, 1), h.TypicalOptions().Calendar.HalfHour(minute(0))-9
	for _, later := range []typical.HalfHour{0, 1, 5} {
		c.Typical = append(c.Typical, typical.Row{At: first + later, Codes: make([]byte, city.Network.NumSegments())})
	}
	check(t, h.Commit(c))
	check(t, h.verifyTypical())
	check(t, h.file.apply([]write{{typicalBucket, rowKey(first + 1), nil}}))
	wantError(t, h.verifyTypical(), ErrDamaged, "is missing")
	_, _, err := h.TrackerState()
	wantError(t, err, ErrDamaged, "is missing")
}
