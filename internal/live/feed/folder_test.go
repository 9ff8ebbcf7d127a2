package feed

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"
)

// drop writes a file, with the time of the bubble's clock.
func drop(t *testing.T, dir, name, text string) {
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600), os.Chtimes(path, time.Now(), time.Now())); err != nil {
		t.Error(err)
	}
}

func watch(dir string) *Folder { return &Folder{Dir: dir, Settle: 2 * time.Second, Limit: 1 << 10} }

func TestFileThatIsBeingWrittenWaits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, dir := newRig(t), t.TempDir()
		for _, name := range []string{".hidden", "a.csv.part", "b.TMP", "~$c.csv", ".cache/d.csv"} {
			drop(t, dir, name, timed("07:00,x,9"))
		}
		drop(t, dir, "grows.csv", timed("08:00,a,1"))
		go func() {
			time.Sleep(time.Second)
			drop(t, dir, "grows.csv", timed("08:00,a,1")+"2000-01-01 08:00,b,4")
			time.Sleep(time.Minute + 5*time.Second) // past the second poll and the settling time
			drop(t, dir, "grows.csv", timed("08:00,a,1", "08:00,b,45"))
		}()
		r.expect(r.run(watch(dir), time.Hour), "08:00 a=1, 08:00 b=45")
		r.expectCounts(map[Outcome]int{New: 1})
	})
}

func TestRestartNeitherRepeatsNorSkipsAFile(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, dir := newRig(t), t.TempDir()
		for _, f := range [][2]string{{"z.csv", "a,1"}, {"sub/y.csv", "a,2"}, {"x.csv", "a,3"}} {
			drop(t, dir, f[0], "id,speed\n"+f[1]+"\n")
			time.Sleep(time.Minute)
		}
		r.onSend = func() error {
			if len(r.sent) == 2 {
				return Fatal{errors.New("killed")}
			}
			return nil
		}
		if r.run(watch(dir), time.Hour) == nil {
			t.Fatal("the poller was not stopped")
		}
		r.onSend = nil
		r.expect(nil, "00:00 a=1, 00:01 a=2")
		r.expect(r.run(watch(dir), 10*time.Minute), "00:01 a=2, 00:02 a=3")
		r.expect(r.run(watch(dir), 10*time.Minute), "")

		// A file is replaced, one leaves, and one comes with an old date.
		drop(t, dir, "z.csv", "id,speed\na,4\n")
		drop(t, dir, "old.csv", "id,speed\na,5\n")
		old := time.Now().Add(-time.Hour)
		if err := errors.Join(os.Chtimes(filepath.Join(dir, "old.csv"), old, old), os.Remove(filepath.Join(dir, "x.csv"))); err != nil {
			t.Fatal(err)
		}
		r.expect(r.run(watch(dir), time.Hour), "23:23 a=5, 00:23 a=4")
		if s, err := loadState(r.config.StatePath); err != nil || len(s.Files) != 3*fileIDSize {
			t.Errorf("the state has %d bytes for 3 files: %v", len(s.Files), err)
		}
		r.expectCounts(map[Outcome]int{New: 5})
	})
}

func TestBadFileIsReportedOnceInEachRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, dir := newRig(t), t.TempDir()
		drop(t, dir, "1.csv", "")
		drop(t, dir, "2.csv", string(make([]byte, 2<<10)))
		drop(t, dir, "3.csv", timed("08:00,a,1"))
		r.expect(r.run(watch(dir), time.Hour), "08:00 a=1")
		r.expect(r.run(watch(dir), time.Hour), "")
		r.expect(r.run(watch(filepath.Join(dir, "gone")), 90*time.Second), "")
		r.expectCounts(map[Outcome]int{New: 1, Empty: 2, TooLarge: 2, Unreachable: 2})
	})
}
