package table

import (
	"strings"
	"testing"
)

func TestJSON(t *testing.T) {
	const want = "a|b / 9007199254740993123| / é\"|1.50"
	const first, second = `{"a":9007199254740993123}`, `{"b": 1.50, "a": " \u00e9\""}`
	check(t, Options{},
		tableCase{"[" + first + ",null,\r\n" + second + "]", want, ""},
		tableCase{"\ufeff" + first + "\n\n" + second, want, ""},
		tableCase{"[" + first + "]\n[" + second + "]", want, ""},
		tableCase{`{"n":2,"tags":["x"],"result":{"rows":[` + first + "," + second + `]},"ok":true}`, want, ""},
		tableCase{`{"fields":[{"id":"a"}],"rows":[` + first + "," + second + `]}`, want, `read the array "rows" and not "fields"`},
		tableCase{`[["a","b"],[9007199254740993123,null],["é\"",1.50]]`, want, ""},
		tableCase{`{"a":1,"b":NaN,"c":"NaN"}`, "a|b|c / 1||NaN", ""},
		tableCase{"// exported\n" + `[{"a":-Infinity}]`, "a / -Infinity", ""},
		tableCase{`[{"a":1,"a":1}]`, "a / 1", ""},
		tableCase{`[{"a":1,"a":2}]`, "a / 2", `t:1: took the last value of a key that a record repeats: "a"`},
		tableCase{`[{"id":1,"p":{"id":2,"v":[3, 4]}}]`, "id|p.id|v / 1|2|[3, 4]", ""},
		tableCase{"[" + strings.Repeat("{},", 50_000) + `{"late":1}]`, "late / 1", ""},
	)
	check(t, Options{IsHeader: hasTime}, tableCase{`{"x":[{"a":1},{"a":2}],"y":[{"time":3}]}`, "time / 3", ""})
}

func TestJSONFaults(t *testing.T) {
	checkErrors(t, map[string]string{
		"[]":                          "t: the JSON has no records",
		"[{\"a\":1},\n{\"a\":":        "t:2: the JSON is cut short",
		"{\"a\":1}\n{\"a\":x}\n":      "t:2: not valid JSON",
		"{\"a\":1}\nhello\n":          "t:2: not valid JSON",
		"[{\"a\":1}\n{\"a\":2}]":      "t:2: not valid JSON",
		"[{\"a\":1},\n7]":             `t:2: "7" is not a record`,
		strings.Repeat("[", 1000):     "nested more than 64 deep",
		strings.Repeat(`{"a":`, 1000): "nested more than 64 deep",
	})
}
