package tree

import (
	"fmt"
	"slices"
)

// maxHeldBytes bounds the rows that wait for the end of their parent, which may have more
// fields after them. It holds some 50,000 rows.
const maxHeldBytes = 16 << 20

// Rows reads the document again, and calls visit with each record's cells, in the order of
// Names. The slice may be reused.
func (r *Records) Rows(d Document, visit func(line int, cells []string) error) error {
	w := &rowWriter{visit: visit, record: r.at, open: []*path{r.root}, columns: map[*path]int{}, levels: map[*path]*level{}}
	for _, records := range r.lineage() {
		l := &level{from: len(w.cells), to: len(w.cells) + len(records.fields)}
		for _, f := range records.fields {
			if records.Count == 1 {
				w.cells = append(w.cells, f.first)
			} else {
				w.columns[f.path], w.cells = len(w.cells), append(w.cells, "")
			}
		}
		if records.Count > 1 && l.to > l.from || records == r {
			w.levels[records.at] = l
		}
	}
	if r.Parent == nil {
		return visit(1, w.cells)
	}
	return d(w)
}

// level is a record, or a parent whose fields differ from one to the next.
type level struct {
	from, to int // its columns
	line     int
	firstRow int // the number of rows before it
}

type heldRow struct {
	line  int
	cells []string
}

type rowWriter struct {
	visit   func(line int, cells []string) error
	record  *path
	columns map[*path]int
	levels  map[*path]*level

	open      []*path // nil for a part that the shape has no path for
	parents   []*level
	cells     []string
	held      []heldRow
	heldBytes int
	visited   int // rows
}

func (w *rowWriter) Open(name string, kind Kind, line int) error {
	var p *path
	parent := w.open[len(w.open)-1]
	if parent != nil {
		p = parent.child(name, kind)
	}
	w.open = append(w.open, p)
	if l := w.levels[p]; l != nil {
		l.line, l.firstRow = line, w.visited+len(w.held)
		w.parents = append(w.parents, l)
	}
	if p != nil && p == parent.keyed {
		return w.set(p.children[0], name)
	}
	return nil
}

func (w *rowWriter) set(p *path, text string) error {
	at, wanted := w.columns[p]
	if !wanted || text == "" {
		return nil
	} else if w.parents[len(w.parents)-1].firstRow < w.visited {
		return fmt.Errorf("%.60q comes after more than %d MB of the records that it belongs to; save the file with it before them", p.name, maxHeldBytes>>20)
	}
	w.cells[at] = text
	return nil
}

func (w *rowWriter) Close(text string) error {
	p := w.open[len(w.open)-1]
	w.open = w.open[:len(w.open)-1]
	l := w.levels[p]
	if err := w.set(p, text); err != nil || l == nil {
		return err
	}
	w.parents = w.parents[:len(w.parents)-1]
	if p == w.record {
		w.hold(l)
	} else {
		for _, row := range w.held[max(0, l.firstRow-w.visited):] {
			copy(row.cells[l.from:l.to], w.cells[l.from:l.to])
		}
	}
	clear(w.cells[l.from:l.to])
	if len(w.parents) > 0 && w.heldBytes <= maxHeldBytes {
		return nil
	}
	return w.flush()
}

func (w *rowWriter) hold(record *level) {
	const bytesPerCell = 16
	w.held = append(w.held, heldRow{record.line, slices.Clone(w.cells)})
	w.heldBytes += bytesPerCell * len(w.cells)
	for _, cell := range w.cells[record.from:] {
		w.heldBytes += len(cell)
	}
}

func (w *rowWriter) flush() error {
	for _, row := range w.held {
		if err := w.visit(row.line, row.cells); err != nil {
			return err
		}
	}
	w.visited += len(w.held)
	w.held, w.heldBytes = w.held[:0], 0
	return nil
}
