package typical

import "slices"

// Row is every segment's mean reading in one half hour.
type Row struct {
	At    HalfHour
	Codes []byte // a cell for each segment; 0 is no reading
}

// tableSize is how many rows a Table has room for.
const tableSize = Reach + 1

// Table holds the latest rows, as far back as the typical reaches. The zero value is empty.
type Table struct {
	rows   [tableSize]Row
	spare  []byte // room for new rows; making one at a time would waste up to an eighth
	made   int    // rows that it has made room for
	newest HalfHour
	added  int
}

func (t *Table) place(h HalfHour) *Row { return &t.rows[(h%tableSize+tableSize)%tableSize] }

// Add copies a row that is later than the others, in place of one that is too old to be needed.
func (t *Table) Add(r Row) { copy(t.add(r.At, len(r.Codes)), r.Codes) }

// add returns the codes of a new row, for the caller to fill.
func (t *Table) add(h HalfHour, segments int) []byte {
	r := t.place(h)
	if len(r.Codes) != segments {
		if len(t.spare) < segments {
			rows := max(1, min(t.made, perDay, int(tableSize)-t.made))
			t.spare, t.made = make([]byte, rows*segments), t.made+rows
		}
		r.Codes, t.spare = t.spare[:segments:segments], t.spare[segments:]
	}
	r.At, t.newest, t.added = h, h, t.added+1
	return r.Codes
}

// Added returns how many rows have been added.
func (t *Table) Added() int { return t.added }

// Newest returns a copy of the last row that was added.
func (t *Table) Newest() Row { return Row{t.newest, slices.Clone(t.codes(t.newest))} }

// codes returns those of a half hour, or nil.
func (t *Table) codes(h HalfHour) []byte {
	if r := t.place(h); r.At == h {
		return r.Codes
	}
	return nil
}

// inOrder lists the rows that can still be needed.
func (t *Table) inOrder() (rows []Row) {
	for h := t.newest - Reach; h <= t.newest; h++ {
		if codes := t.codes(h); codes != nil {
			rows = append(rows, Row{h, codes})
		}
	}
	return rows
}
