package cli

import (
	"encoding/csv"
	"encoding/json"
	"math/big"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/testkit/need"
)

func TestExportGivesBackEveryValueOfARealLog(t *testing.T) {
	set, data := need.Shared(t, "data/weeks/orange-i405"), t.TempDir()
	file := filepath.Join(set, "readings.csv.gz")
	liveOutput(t, "replay", file, "--network", set, "--data", data, "--measure", "speed", "--timezone", "America/Los_Angeles")
	export := []string{"export", "--data", data, "--with", "speed,volume,occupancy"}
	rows := csvRecords(t, liveOutput(t, export...))

	// The log has time,segment,speed_mph,volume,occupancy, with counts of five minutes.
	want := map[[2]string][]string{}
	for _, r := range csvRecords(t, string(readReleased(t, file)))[1:] {
		want[[2]string(r)] = []string{exactProduct(t, r[2], "1.609344"), exactProduct(t, r[3], "12"), exactProduct(t, r[4], "1")}
	}
	if len(want) < 60_000 {
		t.Fatalf("the log has only %d rows", len(want))
	}
	for _, r := range rows[1:] {
		values, logged := want[[2]string(r)]
		if !logged {
			values = make([]string, 3)
		}
		if !slices.Equal(r[5:], values) {
			t.Fatalf("got %q, want the values %q", r, values)
		}
		delete(want, [2]string(r))
	}
	if len(want) > 0 {
		t.Errorf("%d rows of the log are not in the export", len(want))
	}

	for reader, types := range map[string]string{
		"duckdb": "TIMESTAMP WITH TIME ZONE;VARCHAR;DOUBLE;BIGINT;VARCHAR;DOUBLE;DOUBLE;DOUBLE",
		"pandas": "datetime64[ms, UTC];object;float64;int64;object;float64;float64;float64",
	} {
		t.Run(reader, func(t *testing.T) {
			python := need.Env(t, "TAILBACK_TEST_PYTHON", "a Python that has duckdb, pandas and pyarrow")
			dir := t.TempDir()
			writeFiles(t, dir, map[string]string{"export.parquet": liveOutput(t, append(export, "--format", "parquet")...)})
			got := readParquet(t, python, reader, filepath.Join(dir, "export.parquet"))
			if !slices.Equal(got.Columns, rows[0]) || strings.Join(got.Types, ";") != types || !slices.Equal(got.Codecs, []string{"ZSTD"}) {
				t.Errorf("got the columns %q, of types %q, compressed with %q", got.Columns, got.Types, got.Codecs)
			}
			if !strings.Contains(got.About, `"units":{"occupancy":"%","speed":"km/h","volume":"veh/h"}`) {
				t.Errorf("got the metadata %s", got.About)
			}
			compareRows(t, got.Rows, rows[1:])
		})
	}
}

func csvRecords(t *testing.T, text string) [][]string {
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return records
}

// exactProduct multiplies two decimal numbers without rounding. An empty one stays empty.
func exactProduct(t *testing.T, number, factor string) string {
	if number == "" {
		return ""
	}
	a, ok := new(big.Rat).SetString(number)
	if !ok {
		t.Fatalf("%q is not a number", number)
	}
	b, _ := new(big.Rat).SetString(factor)
	decimals, _ := a.Mul(a, b).FloatPrec()
	return a.FloatString(decimals)
}

type parquetContent struct {
	Columns, Types, Codecs []string
	About                  string
	Rows                   [][]any // with times in Unix milliseconds
}

func readParquet(t *testing.T, python, reader, path string) (content parquetContent) {
	cmd := exec.CommandContext(t.Context(), python, "testdata/read_parquet.py", reader, path)
	cmd.Stderr = t.Output()
	text, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(text, &content)
	}
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func compareRows(t *testing.T, got [][]any, want [][]string) {
	if len(got) != len(want) {
		t.Fatalf("got %d rows, want %d", len(got), len(want))
	}
	for i, row := range want {
		at, err := time.Parse(time.RFC3339, row[0])
		cells := append([]string{strconv.FormatInt(at.UnixMilli(), 10)}, row[1:]...)
		if err != nil || !slices.EqualFunc(got[i], cells, func(cell any, text string) bool { return output.Text(cell) == text }) {
			t.Fatalf("row %d is %v, and in CSV %q", i, got[i], row)
		}
	}
}
