package store

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
)

func wantSound(t *testing.T, dir string, first, last time.Time) {
	t.Helper()
	report, err := Verify(dir, checkState)
	check(t, errors.Join(err, errors.Join(report.Damage...)))
	if r := report.Readable; len(r) != 1 || !r[0].First.Equal(first) || !r[0].Last.Equal(last) {
		t.Errorf("readable: %v, want %v to %v", r, first, last)
	}
}

func TestCommitsGoOnBesideAStalledBackup(t *testing.T) {
	t.Parallel()
	city := fixtures.NewCity(100, 1)
	h, _ := create(t, city.Network)
	next := loop(t, h, city)
	c := next(70)
	c.Source, c.Outbox = []byte("offsets"), []Outgoing{{Topic: "events", Value: []byte("unsent")}}
	check(t, h.Commit(c))

	r, w := io.Pipe()
	go func() { w.CloseWithError(h.Backup(t.Context(), w)) }()
	head := make([]byte, 1)
	_, err := r.Read(head)
	check(t, err)
	for size := fileSize(t, h); fileSize(t, h) < 4*size; { // so that the mapping grows
		check(t, h.Commit(next(200)))
	}
	wantError(t, h.Backup(t.Context(), io.Discard), ErrBusy, "another backup")

	dir := t.TempDir()
	_, err = Receive(dir, checkState, func(w io.Writer) error {
		_, err := io.Copy(w, io.MultiReader(bytes.NewReader(head), r))
		return err
	})
	check(t, err)
	wantSound(t, dir, start, minute(69))
	copied, err := Open(dir)
	check(t, err)
	defer func() { check(t, copied.Close()) }()
	source, err := copied.Source()
	check(t, err)
	outbox, err := unsent(copied)
	if err != nil || string(source) != "offsets" || len(outbox) != 1 {
		t.Errorf("the copy has source %q and outbox %v: %v", source, outbox, err)
	}
	_, err = Receive(dir, checkState, func(w io.Writer) error { return h.Backup(t.Context(), w) })
	wantError(t, err, fs.ErrExist, "never replaces")
}

// Each copy carries on to the same jams as the history that it was taken from.
func TestBackupsBesideCommitsAreOfOneMoment(t *testing.T) {
	t.Parallel()
	city := fixtures.NewCity(100, 1)
	h, _ := create(t, city.Network)
	h.SetRetention(Retention{Keep: time.Hour, Now: time.Now})
	next := loop(t, h, city)
	var commits []Commit
	for range 100 {
		commits = append(commits, next(4))
	}
	check(t, h.Commit(commits[0]))
	var writer sync.WaitGroup
	defer writer.Wait()
	writer.Go(func() {
		for _, c := range commits[1:] {
			if err := h.Commit(c); err != nil {
				t.Error(err)
			}
		}
	})
	for range 5 {
		dir := t.TempDir()
		_, err := Receive(dir, checkState, func(w io.Writer) error { return h.Backup(t.Context(), w) })
		check(t, err)
		copied, err := Open(dir)
		check(t, err)
		_, last, _ := copied.Span()
		state, err := copied.current(stateBucket)
		if err != nil || !bytes.Equal(state, commits[last.Sub(start)/time.Minute/4].State) {
			t.Errorf("the state is not that of tick %v: %v", last, err)
		}
		check(t, copied.file.view(func(r reader) error {
			ended, err := copied.readChunk(r, 0)
			for _, jam := range ended {
				if jam.End.After(last) {
					t.Errorf("jam %d ends after the last tick, %v", jam.ID, last)
				}
			}
			return err
		}))
		check(t, copied.Close())
	}
}

func TestBrokenBackupIsNotKept(t *testing.T) {
	content, _ := sound(t)
	dir := t.TempDir()
	_, err := Receive(dir, checkState, func(w io.Writer) error {
		_, err := w.Write(content[:len(content)/2])
		return err
	})
	wantError(t, err, ErrDamaged, "was not kept")
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestVerifyFindsWhatIsStillReadable(t *testing.T) {
	content, ticks := sound(t)
	dir := t.TempDir()
	content[bytes.Index(content, encodeTick(ticks[7], false))] ^= 1
	check(t, os.WriteFile(filepath.Join(dir, fileName), content, 0o600))
	report, err := Verify(dir, checkState)
	check(t, err)
	sameRun := func(a, b Run) bool { return a.First.Equal(b.First) && a.Last.Equal(b.Last) && a.Ticks == b.Ticks }
	if !slices.EqualFunc(report.Readable, []Run{{start, minute(6), 7}, {minute(8), minute(39), 32}}, sameRun) || len(report.Damage) != 1 {
		t.Fatalf("got %v", report)
	}
	wantError(t, report.Damage[0], ErrChecksum, "ticks record 2026-03-02T07:07:00Z")
}

func TestDamagedHeaderIsLoudAndCanBeSalvaged(t *testing.T) {
	content, _ := sound(t)
	for page := range 2 {
		dir, damaged := t.TempDir(), bytes.Clone(content)
		damaged[page*os.Getpagesize()+pageHeader+20] ^= 1
		check(t, os.WriteFile(filepath.Join(dir, fileName), damaged, 0o600))
		_, err := OpenReadOnly(dir)
		wantError(t, err, ErrChecksum, "the last commit may be lost")
		h, err := Salvage(dir)
		check(t, err)
		if !h.Whole {
			t.Errorf("header %d: records are lost", page)
		}
		_, err = Receive(t.TempDir(), checkState, func(w io.Writer) error { return h.Backup(t.Context(), w) })
		check(t, errors.Join(err, h.Close()))
	}
}
