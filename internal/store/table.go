package store

import "encoding/binary"

// table is rows of 64-bit numbers, held by column because like numbers compress
// better together. One with no rows takes no bytes.
type table [][]int64

func (t *table) add(row ...int64) {
	if *t == nil {
		*t = make(table, len(row))
	}
	for i, x := range row {
		(*t)[i] = append((*t)[i], x)
	}
}

// append divides each column by its common unit, as times share the interval.
func (t table) append(b []byte) []byte {
	var plain []byte
	for _, column := range t {
		var unit int64
		for _, x := range column {
			for x != 0 && unit != 1 {
				unit, x = x, unit%x
			}
		}
		b = binary.AppendUvarint(b, uint64(max(unit, -unit)))
		if unit == 0 {
			continue
		}
		plain = plain[:0]
		for _, x := range column {
			plain = binary.AppendVarint(plain, x/max(unit, -unit))
		}
		b = appendPacked(b, plain)
	}
	return b
}

// readTable returns a table of the size asked for, even if the decoder fails.
func readTable(d *decoder, columns, rows int) table {
	t := make(table, columns)
	for i := 0; i < columns && rows > 0; i++ {
		t[i] = make([]int64, rows)
		unit := int64(d.Uint())
		if unit == 0 {
			continue
		}
		plain := newDecoder(d.packed())
		for row := range rows {
			t[i][row] = plain.Int() * unit
		}
		d.Require(plain.finish() == nil)
	}
	return t
}
