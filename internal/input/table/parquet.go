package table

import (
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table/parquetfile"
)

// readParquet reads a Parquet file. Its rows are numbered from 2, as if below a header.
func readParquet(f source.File, o Options) (*Reader, error) {
	stored, closer, err := f.RandomAccess()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	file, err := parquetfile.Open(stored)
	if err != nil {
		_ = closer.Close()
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	names, fixed := partitionsOf(f, file.Columns)
	rows := func(visit func(int, []string) error) error {
		line := 1
		err := file.Each(func(cells []string) error {
			line++
			return visit(line, append(cells, fixed...))
		})
		if err != nil {
			return Place{f.Name, line + 1}.Errorf("%w", err)
		}
		return nil
	}
	r, err := newReader(f.Name, pushedFormat("Parquet", Row{Place{f.Name, 1}, names}, "UTF-8", rows), o)
	if err != nil {
		_ = closer.Close()
		return nil, err
	}
	r.stored = closer
	if len(file.Skipped) > 0 {
		r.warnings.addf("%s: columns of lists, maps, intervals or geometry are not read: %s", f.Name, QuoteSome(file.Skipped))
	}
	return r, nil
}

// partitionsOf adds the columns that only the folders above a file give, as in
// segment=a-12/part-0.parquet. It returns the names of all, and the values of those added.
func partitionsOf(f source.File, columns []string) (names, values []string) {
	names = slices.Clone(columns)
	for folder := range strings.SplitSeq(filepath.ToSlash(filepath.Dir(f.Name)), "/") {
		name, value, ok := strings.Cut(folder, "=")
		if plain, err := url.PathUnescape(value); err == nil {
			value = plain
		}
		if value == "__HIVE_DEFAULT_PARTITION__" {
			value = ""
		}
		if ok && name != "" && f.Listed && !slices.Contains(names, name) {
			names, values = append(names, name), append(values, value)
		}
	}
	return names, values
}
