package output

import (
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
)

// ColumnType is the type of a column of a Parquet file.
type ColumnType int

// The types, each with the method of ParquetWriter that adds its cells.
const (
	TimeColumn    ColumnType = iota // Time
	TextColumn                      // Text
	IntegerColumn                   // Integer
	NumberColumn                    // Number
)

// TypedColumn is one column of a Parquet file.
type TypedColumn struct {
	Name string
	Type ColumnType
}

const (
	// groupRows is the size of a row group, which is held in memory, compressed, until it is
	// complete. It is what Apache Arrow writes.
	groupRows = 1 << 20
	// batchRows is how many rows go to the library at a time.
	batchRows = 1 << 10
)

// ParquetWriter writes a Parquet file with zstd, one row at a time: add a cell for
// each column in turn, and then call EndRow.
type ParquetWriter struct {
	file   *parquet.GenericWriter[any]
	batch  [][]parquet.Value // by column
	column int               // of the next cell
	rows   int
}

// NewParquetWriter starts a file with some metadata of its own. The caller must Close it.
func NewParquetWriter(w io.Writer, columns []TypedColumn, metadata map[string]string) *ParquetWriter {
	schema := orderedGroup{Group: parquet.Group{}}
	for _, c := range columns {
		schema.names = append(schema.names, c.Name)
		schema.Group[c.Name] = c.Type.node()
	}
	options := []parquet.WriterOption{parquet.NewSchema("rows", schema), parquet.Compression(&parquet.Zstd)}
	for key, value := range metadata {
		options = append(options, parquet.KeyValueMetadata(key, value))
	}
	return &ParquetWriter{file: parquet.NewGenericWriter[any](w, options...), batch: make([][]parquet.Value, len(columns))}
}

// node uses dictionaries throughout, since ids, times and readings all repeat.
func (t ColumnType) node() parquet.Node {
	leaf := []parquet.Node{parquet.Timestamp(parquet.Millisecond), parquet.String(), parquet.Int(64), parquet.Leaf(parquet.DoubleType)}[t]
	if t == NumberColumn {
		leaf = parquet.Optional(leaf)
	}
	return parquet.Encoded(leaf, &parquet.RLEDictionary)
}

// orderedGroup keeps columns in the order of names, where a parquet.Group sorts them.
type orderedGroup struct {
	parquet.Group
	names []string
}

func (g orderedGroup) Fields() []parquet.Field {
	fields := g.Group.Fields()
	slices.SortFunc(fields, func(a, b parquet.Field) int { return slices.Index(g.names, a.Name()) - slices.Index(g.names, b.Name()) })
	return fields
}

// Time adds an instant, to the millisecond.
func (p *ParquetWriter) Time(t time.Time) { p.add(parquet.Int64Value(t.UnixMilli()), 0) }

// Text adds text. Parquet allows only UTF-8, so other bytes become U+FFFD, as in JSON.
func (p *ParquetWriter) Text(text string) {
	p.add(parquet.ValueOf(strings.ToValidUTF8(text, "\uFFFD")), 0)
}

// Integer adds a whole number.
func (p *ParquetWriter) Integer(n int64) { p.add(parquet.Int64Value(n), 0) }

// Number adds a number, or null for NaN.
func (p *ParquetWriter) Number(x float64) {
	if math.IsNaN(x) {
		p.add(parquet.NullValue(), 0)
	} else {
		p.add(parquet.DoubleValue(x), 1)
	}
}

// add takes Parquet's definition level, which is 1 for a cell that may be null and is not.
func (p *ParquetWriter) add(v parquet.Value, definitionLevel int) {
	p.batch[p.column] = append(p.batch[p.column], v.Level(0, definitionLevel, p.column))
	p.column++
}

// EndRow follows the last cell of a row.
func (p *ParquetWriter) EndRow() error {
	p.column = 0
	p.rows++
	if p.rows%batchRows != 0 {
		return nil
	}
	if err := p.writeBatch(); err != nil || p.rows%groupRows != 0 {
		return err
	}
	return p.file.Flush()
}

func (p *ParquetWriter) writeBatch() error {
	for i, column := range p.file.ColumnWriters() {
		if _, err := column.WriteRowValues(p.batch[i]); err != nil {
			return err
		}
		p.batch[i] = p.batch[i][:0]
	}
	return nil
}

// Close writes the last rows and the footer, without which no program reads the file.
func (p *ParquetWriter) Close() error {
	if err := p.writeBatch(); err != nil {
		return err
	}
	return p.file.Close()
}
