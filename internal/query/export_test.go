package query

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/road"
)

func TestExportListsEachTicksOwnSegments(t *testing.T) {
	h := changingStreet(t)
	recordLevels(t, h, 8)
	var notices []string
	e := Export{
		Window: Window{From: "2026-03-02T00:15"}, With: []road.Measure{road.Volume, road.Occupancy, road.Density},
		Notice: func(sentence string) { notices = append(notices, sentence) },
	}
	var text, file bytes.Buffer
	check(t, e.Write(t.Context(), &text, h))
	rows := csvRows(text.Bytes(), 1, 5, 6, 7)
	if got, want := strings.Join(slices.Concat(rows[:6], rows[15:]), " "), "a,996,,6 b,,, d,996,,6 d,1008,,6 c,,, b,1008,,6 d,,, c,,, b,,,"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if want := []string{
		"This history has never had a value of occupancy; it has speed, volume and density.",
		"Only levels were stored, and no values, for 1 tick from 2026-03-02T00:40:00Z to 2026-03-02T00:40:00Z.",
	}; !slices.Equal(notices, want) {
		t.Errorf("got the notices %q", notices)
	}

	e.Parquet = true
	check(t, e.Write(t.Context(), &file, h))
	type row struct {
		Time      time.Time `parquet:"time,timestamp(millisecond)"`
		Segment   string    `parquet:"segment"`
		Level     *float64  `parquet:"level"`
		Block     int64     `parquet:"block"`
		Partition string    `parquet:"partition"`
		Volume    *float64  `parquet:"volume"`
		Occupancy *float64  `parquet:"occupancy"`
		Density   *float64  `parquet:"density"`
	}
	read, err := parquet.Read[row](bytes.NewReader(file.Bytes()), int64(file.Len()))
	check(t, err)
	number := func(x *float64) string { return output.Text(output.Optional(x)) }
	got := mapSlice(read, func(r row) string {
		return fmt.Sprintf("%s,%s,%s,%d,%s,%s,%s,%s", output.Time(r.Time.UTC()), r.Segment, number(r.Level), r.Block, r.Partition, number(r.Volume), number(r.Occupancy), number(r.Density))
	})
	if want := csvRows(text.Bytes(), 0, 1, 2, 3, 4, 5, 6, 7); !slices.Equal(got, want) {
		t.Errorf("Parquet has\n%q\nand CSV\n%q", got, want)
	}
}
