package source

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"

	"google.golang.org/protobuf/encoding/protowire"
)

// ErrBinary is the error of reading as text a file that is not.
var ErrBinary = errors.New("this is not text")

const (
	toTable   = "save its table as CSV or Parquet"
	asNetwork = "give it as --network or --sites, or convert its table to CSV, as with ogr2ogr"
)

// binaryFormats says what to do with binary files that are often mistaken for tables.
var binaryFormats = []struct {
	at              int
	signature, text string
}{
	{0, "\xd0\xcf\x11\xe0", "a legacy .xls workbook, or one with a password; save it as .xlsx or CSV, with no password"},
	{0, zipSignature, "an office document; save it as .xlsx or CSV"},
	{0, "%PDF-", "a PDF; export the data as CSV"},
	{0, "PAR1\x15", "Parquet, which is read only as a table"},
	{0, "PARE\x00", "encrypted Parquet; save it without encryption"},
	{0, "\x89HDF\r\n", "HDF5 or NetCDF 4; " + toTable + ", as with pandas.read_hdf(FILE).to_csv(NEW)"},
	{0, "CDF\x01", "NetCDF; " + toTable},
	{0, "CDF\x02", "NetCDF; " + toTable},
	{0, "\x93NUMPY", "a NumPy array; save it as CSV with numpy.savetxt, with a row for each time and a column for each sensor"},
	{0, "MATLAB 5.0 MAT", "a MATLAB file; save its matrix as CSV with writematrix"},
	{0, "MATLAB 7.3 MAT", "a MATLAB file; save its matrix as CSV with writematrix"},
	{0, "ARROW1\x00", "an Arrow or Feather file; " + toTable},
	{0, "FEA1\x00", "a Feather file; " + toTable},
	{0, "\xff\xff\xff\xff", "an Arrow stream; " + toTable},
	{0, "Obj\x01", "an Avro file; " + toTable},
	{0, "ORC\n", "an ORC file; " + toTable},
	{0, "ORC\x11", "an ORC file; " + toTable},
	{0, "X\n\x00\x00", "R data; " + toTable},
	{0, "RDX2\n", "R data; " + toTable},
	{0, "RDX3\n", "R data; " + toTable},
	{8, "DUCK\x40\x00", "a DuckDB database; " + toTable},
	{4, "Standard Jet DB\x00", "an Access database; " + toTable},
	{4, "Standard ACE DB\x00", "an Access database; " + toTable},
	{68, "GPKG", "a GeoPackage; " + asNetwork},
	{0, "SQLite format 3\x00", "an SQLite database; " + toTable},
	{0, "\x00\x00\x27\x0a", "part of a shapefile; " + asNetwork},
	{0, "fgb\x03", "FlatGeobuf; convert it to GeoJSON or CSV, as with ogr2ogr"},
	{4, "\n\tOSMHeader", "OpenStreetMap PBF; give it as --network"},
	{0, "\x89PNG", "a PNG picture; export the data as CSV"},
	{0, "\xff\xd8\xff", "a JPEG picture; export the data as CSV"},
	{0, "7z\xbc\xaf", "a 7z archive; unpack it first"},
	{0, "Rar!\x1a", "a RAR archive; unpack it first"},
	{0, "\xfd7zXZ", "an xz file; unpack it first"},
	{0, "\x28\xb5\x2f\xfd", "a zstd file; unpack it first"},
	{0, "\x04\x22\x4d\x18", "an LZ4 file; unpack it first"},
	{4, "1AY&SY", "a bzip2 file; unpack it first"},
	{257, "ustar\x00", "a tar archive; unpack it first"},
	{257, "ustar  \x00", "a tar archive; unpack it first"},
}

// oldPickle is the start of a list, a dictionary or an object in Python 2's default protocol.
var oldPickle = regexp.MustCompile(`^(\([ld]p[01]\n|c(numpy\.core\.multiarray|copy_reg)\n)`)

// knownBinary names the format of a file that starts with head, if it has a signature.
func knownBinary(head []byte) error {
	for _, a := range binaryFormats {
		if len(head) > a.at && bytes.HasPrefix(head[a.at:], []byte(a.signature)) {
			return fmt.Errorf("%w but %s", ErrBinary, a.text)
		}
	}
	switch {
	case len(head) > 2 && head[0] == 0x80 && head[1] >= 2 && head[1] <= 5, oldPickle.Match(head):
		return fmt.Errorf("%w but a Python pickle; if you trust it, load it in Python and %s", ErrBinary, toTable)
	case isDBase(head):
		return fmt.Errorf("%w but a dBASE table, as a shapefile has; give the .shp as --network or --sites, or save the table as CSV", ErrBinary)
	}
	return nil
}

// isDBase goes by the version, the month and day of the last change, and the first column's type.
func isDBase(head []byte) bool {
	const firstType = 43
	return len(head) > firstType && head[0]&7 == 3 && head[2] <= 12 && head[3] <= 31 && head[firstType-1] == 0 &&
		bytes.IndexByte([]byte("CNFDL"), head[firstType]) >= 0
}

// checkText refuses a file that has no signature and is in no wide encoding, if it is not text.
func checkText(head []byte) error {
	switch {
	case isProtobuf(head):
		return fmt.Errorf("%w, and seems to be Protocol Buffers, such as GTFS Realtime or a vector tile; decode it with its schema and save it as JSON or CSV", ErrBinary)
	case bytes.IndexByte(head, 0) >= 0:
		return fmt.Errorf("%w, as it has NUL bytes; save it as CSV in UTF-8", ErrBinary)
	}
	return nil
}

// isProtobuf reports whether head has control characters, as no text has, and starts with a
// field of a low number that holds a message.
func isProtobuf(head []byte) bool {
	const highestField = 4
	number, kind, n := protowire.ConsumeTag(head)
	if n < 0 || number > highestField || kind != protowire.BytesType || !bytes.ContainsFunc(head, func(r rune) bool { return r > 0 && r < '\t' }) {
		return false
	}
	size, m := protowire.ConsumeVarint(head[n:])
	if m < 0 || size == 0 {
		return false
	}
	_, _, inner := protowire.ConsumeField(head[n+m:])
	return inner > 0 && uint64(inner) <= size
}
