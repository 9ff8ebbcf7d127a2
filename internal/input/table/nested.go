package table

import (
	"fmt"
	"io"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table/tree"
)

// Complete is the Options.Rate of a table that has all that is wanted.
const Complete = 3

func (o Options) rate(names []string) int {
	switch {
	case o.Rate != nil:
		return o.Rate(names)
	case o.accepts(names):
		return Complete
	}
	return 0
}

// document is a file of XML or JSON.
type document struct {
	file source.File
	walk func(text io.Reader, h tree.Handler) (line int, err error)
	last textCursor // of the latest pass
}

// read is a tree.Document.
func (d *document) read(h tree.Handler) error {
	text, err := d.file.Decode()
	if err != nil {
		return fmt.Errorf("%s: %w", d.file.Name, err)
	}
	d.last = textCursor{d.file.Name, text}
	defer d.last.close()
	if line, err := d.walk(text, h); err != nil {
		return Place{d.file.Name, line}.Errorf("%w", err)
	}
	return nil
}

// reader reads a table that is made from the document, which has been read to its end once.
func (d *document) reader(formatName string, names []string, rows rowSource, o Options) (*Reader, error) {
	whole := d.last
	f := pushedFormat(formatName, Row{Place{d.file.Name, 1}, names}, whole.encoding(), rows)
	r, err := newReader(d.file.Name, f, o)
	if err == nil {
		for _, warning := range whole.warnings() {
			r.warnings.addf("%s", warning)
		}
	}
	return r, err
}

// nestedTable is one kind of record in a document, with the fields of its parents.
type nestedTable struct {
	*tree.Records
	names  []string
	rating int
	others []string // that the user might have meant
}

// findRecords returns the records that are rated highest, or nil if there are none. Of
// equals it takes those with the most values, unless they lie within complete records.
func (d *document) findRecords(o Options) (*nestedTable, error) {
	shape, err := tree.Learn(d.read)
	if err != nil {
		return nil, err
	}
	kinds, err := shape.Records()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.file.Name, err)
	}
	hides := o.Hides
	if hides == nil {
		hides = func(string, []string) bool { return false }
	}
	var best *nestedTable
	var tables []*nestedTable
	complete := map[*tree.Records]bool{}
	for _, records := range kinds {
		t := &nestedTable{Records: records, names: records.Names(hides)}
		t.rating = o.rate(t.names)
		complete[records] = complete[records.Parent] || t.rating == Complete && records.Parent != nil
		if complete[records.Parent] {
			continue
		}
		tables = append(tables, t)
		if best == nil || t.rating > best.rating || t.rating == best.rating && (t.Values > best.Values || best.Parent == nil && t.rating < Complete) {
			best = t
		}
	}
	for _, t := range tables {
		if t != best && t.rating == best.rating && t.Parent == best.Parent {
			best.others = append(best.others, t.Name)
		}
	}
	return best, nil
}

func (d *document) readRecords(formatName string, t *nestedTable, o Options) (*Reader, error) {
	r, err := d.reader(formatName, t.names, func(visit func(int, []string) error) error { return t.Rows(d.read, visit) }, o)
	if err != nil {
		return nil, err
	}
	r.Nested = true
	if len(t.others) > 0 {
		r.warnings.addf("%s: read the records %s and not %s", d.file.Name, Quote(t.Name), QuoteSome(t.others))
	}
	if t.Keys() > 1 {
		r.warnings.addf("%s: its records are under several levels of keys, and those under every key are read; "+
			"if the keys are periods of different lengths, keep one", d.file.Name)
	}
	return r, nil
}
