package stream

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
)

func decodeJSONReadings(msg []byte, begin measureReader) (int64, error) {
	if err := checkJSON(msg); err != nil {
		return 0, err
	}
	var when, readings []byte
	var measures [][]byte
	twice := false
	eachJSONField(msg, func(key, value []byte) {
		switch string(key) {
		case "time":
			when, twice = value, twice || when != nil
		case "readings":
			readings, twice = value, twice || readings != nil
		case "measures":
			measures = append(measures, value)
		}
	})
	switch {
	case twice:
		return 0, errTwice
	case when == nil:
		return 0, errNoTime
	case readings == nil && measures == nil:
		return 0, errNoReadings
	case readings != nil && readings[0] != '{':
		return 0, errReadingsMap
	}
	ms, err := jsonTime(when)
	if err != nil {
		return 0, err
	}
	if readings != nil {
		eachJSONReading(readings, begin(nil))
	}
	for _, field := range measures {
		if field[0] == '{' {
			eachJSONField(field, func(measure, value []byte) { eachJSONReading(value, begin(measure)) })
		} else {
			eachJSONReading(field, begin([]byte{}))
		}
	}
	return ms, nil
}

func eachJSONReading(readings []byte, each func(id []byte, value float64)) {
	switch readings[0] {
	case 'n':
	case '{':
		eachJSONField(readings, func(id, value []byte) {
			if value[0] != 'n' {
				each(id, jsonNumber(value))
			}
		})
	default:
		each(nil, math.NaN())
	}
}

// checkJSON refuses all but one JSON value within maxDepth. The other functions
// of this file rely on it.
func checkJSON(msg []byte) error {
	if !json.Valid(msg) {
		err := json.Unmarshal(msg, new(json.RawMessage))
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return fmt.Errorf("bad JSON at byte %d: %w", syntax.Offset, err)
		}
		return fmt.Errorf("bad JSON: %w", err)
	}
	// Few messages have enough brackets to be worth walking for their depth.
	if bytes.Count(msg, []byte("{"))+bytes.Count(msg, []byte("[")) > maxDepth {
		if _, depth := jsonValueEnd(msg, bytes.IndexByte(msg, '{')); depth > maxDepth {
			return errTooDeep
		}
	}
	return nil
}

// eachJSONField passes each key of an object, unquoted, and its value as written.
func eachJSONField(object []byte, each func(key, value []byte)) {
	for at := jsonTokenStart(object, bytes.IndexByte(object, '{')+1); object[at] != '}'; {
		keyEnd := jsonStringEnd(object, at)
		start := jsonTokenStart(object, keyEnd)
		end, _ := jsonValueEnd(object, start)
		each(jsonText(object[at:keyEnd]), object[start:end])
		at = jsonTokenStart(object, end)
	}
}

func jsonTokenStart(b []byte, at int) int {
	for b[at] <= ' ' || b[at] == ',' || b[at] == ':' {
		at++
	}
	return at
}

func jsonStringEnd(b []byte, at int) int {
	for at++; b[at] != '"'; at++ {
		if b[at] == '\\' {
			at++
		}
	}
	return at + 1
}

// jsonValueEnd returns where a value ends and how deeply it is nested.
func jsonValueEnd(b []byte, at int) (end, deepest int) {
	if c := b[at]; c != '"' && c != '{' && c != '[' {
		for b[at] > ' ' && b[at] != ',' && b[at] != '}' {
			at++
		}
		return at, 0
	}
	for depth := 0; ; {
		switch b[at] {
		case '"':
			at = jsonStringEnd(b, at) - 1
		case '{', '[':
			depth++
			deepest = max(deepest, depth)
		case '}', ']':
			depth--
		}
		at++
		if depth == 0 {
			return at, deepest
		}
	}
}

func jsonText(quoted []byte) []byte {
	if bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1 : len(quoted)-1]
	}
	var s string
	_ = json.Unmarshal(quoted, &s) // it is a valid string
	return []byte(s)
}

// jsonNumber returns NaN for a value of any other type.
func jsonNumber(value []byte) float64 {
	if c := value[0]; c != '-' && (c < '0' || c > '9') {
		return math.NaN()
	}
	x, _ := strconv.ParseFloat(string(value), 64) // out of range is infinite
	return x
}

func jsonTime(value []byte) (int64, error) {
	if value[0] == '"' {
		return millisOfText(jsonText(value))
	}
	if x := jsonNumber(value); !math.IsNaN(x) {
		return millisOfNumber(x)
	}
	return 0, errTimeType
}
