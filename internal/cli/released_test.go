package cli

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// A history stored by any release must open, whole, in every later one.
func TestReleasedHistoriesOpenWhole(t *testing.T) {
	files, _ := filepath.Glob("../../fixtures/testdata/released/*/history.db")
	if len(files) == 0 {
		t.Fatal("found no released history")
	}
	for _, file := range files {
		release := filepath.Dir(file)
		t.Run(filepath.Base(release), func(t *testing.T) {
			data := t.TempDir()
			if err := os.WriteFile(filepath.Join(data, "history.db"), readReleased(t, file), 0o600); err != nil {
				t.Fatal(err)
			}
			liveOutput(t, "verify", "--data", data)
			export := string(readReleased(t, filepath.Join(release, "export.csv.gz")))
			if liveOutput(t, "export", "--data", data) != export {
				t.Error("the export has changed")
			}
			const moment, period = "--at=2026-03-02T08:00:00Z", "--from=2026-03-02T07:00:00Z"
			questions := map[string]string{"partitions": moment, "jams": period, "health": period}
			if filepath.Base(release) != "1" { // which stored none of these
				questions["queues"], questions["incidents"] = moment, period
				if liveOutput(t, "export", "--data", data, "--with=speed,volume", period) != string(readReleased(t, filepath.Join(release, "values.csv.gz"))) {
					t.Error("the values have changed")
				}
			}
			for question, when := range questions {
				answer := liveOutput(t, "query", question, "--data", data, when, "--format=json")
				if !holds(parseJSON(t, []byte(answer)), parseJSON(t, readReleased(t, filepath.Join(release, question+".json")))) {
					t.Errorf("the %s have changed:\n%s", question, answer)
				}
			}

			// It carries on, too: the ticks that were open at the stop now close.
			s := startServe(t, "--data", data, "--broker-listen=127.0.0.1:0", "--grace=50ms")
			for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
				if _, body := s.request(t, "GET", "/v1/networks/default", ""); strings.Contains(body, "2026-03-02T08:19:00Z") {
					break
				} else if time.Now().After(deadline) {
					t.Fatalf("the open ticks never closed: %s", body)
				}
			}
			s.stop(t)
			if longer := liveOutput(t, "export", "--data", data); !strings.HasPrefix(longer, export) || len(longer) == len(export) {
				t.Error("carrying on changed the stored ticks, or added none")
			}
		})
	}
}

func readReleased(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err == nil && filepath.Ext(path) == ".gz" {
		var unpacked *gzip.Reader
		if unpacked, err = gzip.NewReader(bytes.NewReader(content)); err == nil {
			content, err = io.ReadAll(unpacked)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func parseJSON(t *testing.T, text []byte) (value any) {
	t.Helper()
	if err := json.Unmarshal(text, &value); err != nil {
		t.Fatal(err)
	}
	return value
}

// holds reports whether got is want, but for fields that its objects have gained.
func holds(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key, value := range want {
			if own, ok := object[key]; !ok || !holds(own, value) {
				return false
			}
		}
		return object != nil
	case []any:
		list, ok := got.([]any)
		ok = ok && len(list) == len(want)
		for i := 0; ok && i < len(want); i++ {
			ok = holds(list[i], want[i])
		}
		return ok
	default:
		return got == want
	}
}
