package typical

// Row is every segment's mean reading in one half hour. Its codes are never changed.
type Row struct {
	At    HalfHour
	Codes []byte // a cell for each segment; 0 is no reading
}

// Table holds the latest rows, as far back as the typical reaches. The zero value is empty.
type Table struct {
	rows   [Reach + 1]Row
	newest Row
}

func (t *Table) place(h HalfHour) *Row {
	const size = Reach + 1
	return &t.rows[(h%size+size)%size]
}

// Add adds a row that is later than the others, in place of one that is too old to be needed.
func (t *Table) Add(r Row) { *t.place(r.At), t.newest = r, r }

// Newest returns the last row that was added. Its Codes are nil if there is none.
func (t *Table) Newest() Row { return t.newest }

// Codes returns those of a half hour, or nil.
func (t *Table) Codes(h HalfHour) []byte {
	if r := t.place(h); r.At == h {
		return r.Codes
	}
	return nil
}

// inOrder lists the rows that can still be needed.
func (t *Table) inOrder() (rows []Row) {
	for h := t.newest.At - Reach; h <= t.newest.At; h++ {
		if codes := t.Codes(h); codes != nil {
			rows = append(rows, Row{h, codes})
		}
	}
	return rows
}
