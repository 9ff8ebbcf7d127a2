package table

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"
)

type parquetRow struct {
	Time  time.Time `parquet:"time,timestamp(microsecond)"`
	ID    string    `parquet:"id,dict"`
	Speed *float32  `parquet:"speed"`
	Count int64     `parquet:"count,delta"`
	Road  string    `parquet:"road,delta"`
}

func parquetOf[T any](t testing.TB, rows []T, options ...parquet.WriterOption) string {
	t.Helper()
	var file bytes.Buffer
	if err := parquet.Write(&file, rows, options...); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func parquetSamples(t testing.TB) (files []string) {
	at := time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC)
	rows := []parquetRow{{at, "a", new(float32(0.1)), -1, "High St"}, {at.Add(time.Second / 2), " b", nil, 7, "High Rd"}, {at, "a", nil, 0, ""}}
	for i, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Zstd, &parquet.Lz4Raw, &parquet.Brotli} {
		files = append(files, parquetOf(t, rows, parquet.Compression(codec), parquet.DataPageVersion(1+i%2), parquet.MaxRowsPerRowGroup(2)))
	}
	return files
}

func TestParquet(t *testing.T) {
	for _, file := range parquetSamples(t) {
		check(t, Options{}, tableCase{file,
			"time|id|speed|count|road / 2026-03-02T08:00:00Z|a|0.1|-1|High St / 2026-03-02T08:00:00.5Z|b||7|High Rd / 2026-03-02T08:00:00Z|a||0|", ""})
	}
	type place struct{ ID, Lat int32 }
	type types struct {
		ID    uint32
		At    place
		Tags  []string
		Day   int32            `parquet:"Day,date"`
		Cost  [2]byte          `parquet:"Cost,decimal(2:4)"`
		Spark deprecated.Int96 `parquet:"Spark"`
		Index int32            `parquet:"__index_level_0__"`
	}
	check(t, Options{}, tableCase{
		parquetOf(t, []types{{4e9, place{1, 2}, []string{"x", "y"}, 1, [2]byte{0xff, 0x85}, deprecated.Int96{1e9, 0, 2_440_589}, 5}}),
		"|ID|At.ID|Lat|Day|Cost|Spark / 5|4000000000|1|2|1970-01-02|-1.23|1970-01-02T00:00:01Z", `are not read: "Tags"`,
	})
}

func TestParquetFaults(t *testing.T) {
	file := parquetSamples(t)[0]
	checkErrors(t, map[string]string{
		file[:len(file)-20]: "t: the Parquet file is damaged or cut short",
		// The footer says that it lists two thousand million columns.
		"PAR1\x15\x02\x19\xfc\xff\xff\xff\xff\x07\x00\x0a\x00\x00\x00PAR1": "t: the Parquet file is damaged",
	})
}

func FuzzParquet(f *testing.F) {
	for _, file := range parquetSamples(f) {
		f.Add(file[4:])
	}
	f.Fuzz(func(t *testing.T, content string) {
		if _, _, err := dump("PAR1"+content, Options{}); err != nil && !strings.HasPrefix(err.Error(), "t:") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
