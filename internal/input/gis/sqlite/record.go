package sqlite

import (
	"encoding/binary"
	"math"
	"regexp"
	"slices"
	"strings"
)

// maxColumns is SQLite's own upper limit.
const maxColumns = 32767

// varint reads SQLite's big-endian form, whose ninth byte has eight bits. It returns -1 if
// the bytes end early.
func varint(b []byte) (x int64, rest []byte) {
	for i, c := range b {
		if i == 8 {
			return x<<8 | int64(c), b[9:]
		}
		x = x<<7 | int64(c&0x7f)
		if c < 0x80 {
			return x, b[i+1:]
		}
	}
	return -1, nil
}

// decodeRecord reads a list of types, and then the values that they describe.
func decodeRecord(record []byte) (values []any, err error) {
	end, rest := varint(record)
	if end < int64(len(record)-len(rest)) || end > int64(len(record)) {
		return nil, errDamaged
	}
	for types, body := record[len(record)-len(rest):end], record[end:]; len(types) > 0; {
		var kind, size int64
		kind, types = varint(types)
		if kind >= 12 {
			size = (kind - 12) / 2
		} else if kind >= 0 {
			size = [12]int64{0, 1, 2, 3, 4, 6, 8, 8}[kind]
		}
		if kind < 0 || size > int64(len(body)) || len(values) == maxColumns {
			return nil, errDamaged
		}
		values, body = append(values, decodeValue(kind, body[:size])), body[size:]
	}
	return values, nil
}

func decodeValue(kind int64, data []byte) any {
	switch {
	case kind >= 1 && kind <= 6:
		x := int64(int8(data[0]))
		for _, c := range data[1:] {
			x = x<<8 | int64(c)
		}
		return x
	case kind == 7:
		return math.Float64frombits(binary.BigEndian.Uint64(data))
	case kind == 8 || kind == 9:
		return kind - 8
	case kind >= 12 && kind%2 == 0:
		return data
	case kind >= 13:
		return string(data)
	}
	return nil
}

var sqlToken = regexp.MustCompile("(?s)--[^\n]*|/\\*.*?\\*/|\"(?:[^\"]|\"\")*\"|'(?:[^']|'')*'|`[^`]*`|\\[[^\\]]*\\]|[(),]|[^\\s(),]+")

// columns returns the names in a CREATE TABLE statement, and the column that holds the
// row's id, if one does.
func columns(definition string) (names []string, key string) {
	var parts [][]string // the words of each column or constraint
	depth := 0
	for _, token := range sqlToken.FindAllString(definition, -1) {
		switch {
		case strings.HasPrefix(token, "--") || strings.HasPrefix(token, "/*"):
		case token == ")":
			depth--
		case token == "(" && depth > 0:
			depth++
		case token == "(" || token == "," && depth == 1:
			depth, parts = 1, append(parts, nil)
		case depth == 1:
			parts[len(parts)-1] = append(parts[len(parts)-1], token)
		}
	}
	for _, words := range parts {
		if len(words) == 0 || slices.Contains([]string{"CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN"}, strings.ToUpper(words[0])) {
			break
		}
		name, rest := unquote(words[0]), strings.ToUpper(strings.Join(words[1:], " "))
		if strings.HasPrefix(rest, "INTEGER ") && strings.Contains(rest, "PRIMARY KEY") {
			key = name
		}
		names = append(names, name)
	}
	return names, key
}

func unquote(name string) string {
	if quote := name[:1]; len(name) > 1 && strings.Contains("\"'`[", quote) {
		return strings.ReplaceAll(name[1:len(name)-1], quote+quote, quote)
	}
	return name
}
