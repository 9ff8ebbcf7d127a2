package table

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/input/source"
)

// repeated returns a maker of a text that has n records, each with its number.
func repeated(start, record, end string) func(testing.TB, int) string {
	return func(_ testing.TB, n int) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, record, i)
		}
		return start + strings.TrimSuffix(text.String(), ",") + end
	}
}

func generatedParquet(t testing.TB, n int) string {
	rows := make([]parquetRow, 10*n) // it is read far faster than the others
	for i := range rows {
		rows[i] = parquetRow{time.Unix(int64(i), 0), fmt.Sprint(i % 1000), new(float32(i % 90)), int64(i), "High St"}
	}
	return parquetOf(t, rows)
}

// BenchmarkFormatGrowth reports how much longer ten times the records take, and the live heap
// near the end of each file. The sizes take turns, so that a busy machine slows both.
func BenchmarkFormatGrowth(b *testing.B) {
	const small = 10_000
	for name, generate := range map[string]func(testing.TB, int) string{
		"XML":         repeated(`<feed time="8">`, `<r id="%d"><speed>40</speed></r>`, "</feed>"),
		"nested-JSON": repeated("[", `{"r":[{"id":%d,"speed":40}],"time":8},`, "]"),
		"keyed-JSON":  repeated(`{"time":8,`, `"a%d":{"speed":40},`, "}"),
		"Esri-JSON":   repeated(`{"spatialReference":{"wkid":3857},"features":[`, `{"attributes":{"id":%d},"geometry":{"x":1,"y":2}},`, "]}"),
		"DATEX":       repeated("<d2LogicalModel>", datexSite("%d", datexPairs(60, 50)), "</d2LogicalModel>"),
		"Parquet":     generatedParquet,
	} {
		b.Run(name, func(b *testing.B) {
			var files [2]source.File
			for i, n := range []int{small, 10 * small} {
				files[i], _ = fileOf("t", generate(b, n)) // reading reports a failure
				rows := eachRow(b, files[i], func(int) {})
				before := liveHeap()
				eachRow(b, files[i], func(row int) {
					if row == rows-1 {
						b.Logf("%d rows: %.1f MB", rows, (liveHeap()-before)/1e6)
					}
				})
			}
			var took [2]time.Duration
			for b.Loop() {
				for i, times := range []int{10, 1} {
					start := time.Now()
					for range times {
						eachRow(b, files[i], func(int) {})
					}
					took[i] += time.Since(start) / time.Duration(times)
				}
			}
			b.ReportMetric(float64(took[1])/float64(took[0]), "times-longer")
		})
	}
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // empties the pools
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func eachRow(b *testing.B, f source.File, visit func(row int)) (rows int) {
	r, err := Read(f, asLog)
	if err != nil {
		b.Fatal(err)
	}
	defer r.Close()
	err = r.Each(func(Row) error {
		rows++
		visit(rows)
		return nil
	})
	if err != nil {
		b.Fatal(err)
	}
	return rows
}
