package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// asLog wants a time, an id and a speed.
var asLog = Options{
	Rate: func(names []string) (n int) {
		for _, wanted := range [][]string{{"time"}, {"id", "station.id"}, {"speed"}} {
			if slices.ContainsFunc(names, func(name string) bool { return slices.Contains(wanted, name) }) {
				n++
			}
		}
		return n
	},
	Hides: func(name string, _ []string) bool { return name == "count" },
}

func TestXMLRecords(t *testing.T) {
	check(t, asLog,
		tableCase{`<a><r id="1"><speed> 4 </speed></r><r id="2"><speed/><late>x</late></r></a>`, "id|speed|late / 1|4| / 2||x", ""},
		tableCase{`<a><r id="1"><speed>4</speed></r></a>`, "id|speed / 1|4", ""},
		tableCase{`<?xml version="1.0"?><!DOCTYPE a SYSTEM "a.dtd"><n:a xmlns:n="u"><n:r n:id="A&amp;B&nbsp;C"/><n:r><id><![CDATA[<]]></id></n:r></n:a>`,
			"id / A&B C / <", ""},
		tableCase{`<a><speed id="1">4</speed><speed id="2">5</speed><time>8</time></a>`, "time|speed|id / 8|4|1 / 8|5|2", ""},
		tableCase{`<a><r><speed><value>4</value></speed><flow><value>7</value></flow></r><r id="2"/></a>`, "speed|flow|id / 4|7| / ||2", ""},
		tableCase{`<a><r><from><x>1</x></from><to><x>2</x></to></r><r/></a>`, "from.x|to.x / 1|2", ""},
		// A field may follow the records that take it, and a parent that lacks it does not take that of the last.
		tableCase{`<a><p><r id="1"/><r id="2"/><time>8</time></p><p><r id="3"/></p><p time2="x"><time>9</time></p></a>`,
			"time|time2|id / 8||1 / 8||2 / ||3", ""},
		tableCase{`<a><station id="s"><lane id="1" speed="4"/><lane id="2" speed="5"/></station></a>`, "station.id|lane.id|speed / s|1|4 / s|2|5", ""},
		tableCase{`<a><r time="8" id="1" speed="4"><tag k="a" v="b"/><tag k="c" v="d"/></r><r id="2"/></a>`, "time|id|speed / 8|1|4 / |2|", ""},
		tableCase{`<a><x v="1"/><x v="2"/><y w="1"/><y w="2"/><y w="3"/></a>`, "w / 1 / 2 / 3", `read the records "y" and not "x"`},
		tableCase{"<a><r id=\"\xe9\"/></a>", "id / é", "t:1: the text is not UTF-8"},
		tableCase{"<time>,<id>\n8,1\n", "<time>|<id> / 8|1", ""},
	)
}

func TestNestedJSON(t *testing.T) {
	check(t, asLog,
		tableCase{`{"count":2,"rows":[{"id":1,"speed":4},{"id":2,"speed":5}],"time":8}`, "record.count|time|id|speed / 2|8|1|4 / 2|8|2|5", ""},
		tableCase{`[{"r":[{"id":1,"speed":4},null],"time":8},{"time":9,"r":[{"id":2,"at":[1, 2]}]}]`, "time|id|speed|at / 8|1|4| / 9|2||[1,2]", ""},
		tableCase{`{"time":8,"r":[{"id":1}]}` + "\n" + `{"time":9,"r":[{"id":2}]}`, "time|id / 8|1 / 9|2", ""},
		tableCase{`{"stations":[{"id":"s","lanes":[{"id":1,"speed":4}]}]}`, "station.id|lane.id|speed / s|1|4", ""},
		tableCase{`{"d":{"a1":{"speed":4},"a2":null,"a3":{},"a4":{"speed":5,"x":1}}}`, "id|speed|x / a1|4| / a3|| / a4|5|1", ""},
		tableCase{`{"d":{"a1":{"speed":4}}}`, "id|speed / a1|4", ""},
		tableCase{`{"a1":[{"time":8,"speed":4},{"time":9,"speed":5}],"a2":[{"time":8,"speed":6}]}`, "id|time|speed / a1|8|4 / a1|9|5 / a2|8|6", ""},
		tableCase{`{"2026-03-02 08:00":{"a":1,"b":2},"2026-03-02 08:05":{"a":3}}`, "time|a|b / 2026-03-02 08:00|1|2 / 2026-03-02 08:05|3|", ""},
		tableCase{`{"a1":{"1m":{"speed":4},"5m":{"speed":5}},"a2":{"1m":{"speed":6}}}`, "id|record_key|speed / a1|1m|4 / a1|5m|5 / a2|1m|6", "several levels of keys"},
		// These were read before, and stay as they were.
		tableCase{`[{"time":8,"id":1,"speed":4,"tags":[{"k":1}]}]`, `time|id|speed|tags / 8|1|4|[{"k":1}]`, ""},
		tableCase{`{"from":{"x":1},"to":{"x":2}}`, "from.x|to.x / 1|2", ""},
		tableCase{`{"title":"x","rows":[{"time":8,"a":1}]}`, "time|a / 8|1", ""},
	)
}

func TestManyKeysAreOnePath(t *testing.T) {
	const keys = 12_000 // more than a shape may have paths
	var text strings.Builder
	for i := range keys {
		fmt.Fprintf(&text, `,"s%d":{"speed":%d}`, i, i)
	}
	got, _, err := dump(`{"time":8`+text.String()+"}", asLog)
	if err != nil || strings.Count(got, " / ") != keys || !strings.HasSuffix(got, " / 8|s11999|11999") {
		t.Errorf("got %.100s, %v", got, err)
	}
}

func TestAFieldTooFarBehindItsRecordsIsRefused(t *testing.T) {
	records := strings.Repeat(`<r id="`+strings.Repeat("x", 1<<20)+`"/>`, 17)
	if _, _, err := dump("<a><p>"+records+"<time>8</time></p><p/></a>", asLog); err == nil || !strings.Contains(err.Error(), `"time" comes after more than 16 MB`) {
		t.Errorf("got %v", err)
	}
}

func TestXMLFaults(t *testing.T) {
	var wide strings.Builder
	for i := range 10_001 {
		fmt.Fprintf(&wide, "<e%d/>", i)
	}
	checkErrors(t, map[string]string{
		"<a><r>1</r>\n<r>2":                                             "t:2: the XML is cut short",
		"<a>\n<r>1</b></a>":                                             "t:2: not valid XML",
		"<a><r/></a>":                                                   "the XML has no records",
		"<a>" + wide.String():                                           "more than 10000 different elements",
		"<!DOCTYPE html>\n<html><p>Not found":                           "an HTML page",
		"<table><tr><td>1</td></tr></table>":                            "an HTML page",
		`<?xml version="1.0"?><ss:Workbook/>`:                           "Excel 2003 XML",
		`<?xml version="1.0"?>` + strings.Repeat("<a>", 65):             "nested more than 64 deep",
		`<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;">]><a>&y;</a>`: "entities that a file defines are not expanded",
		`<!DOCTYPE a [<!ENTITY x SYSTEM "entity.txt">]><a>&x;</a>`:      "entities that a file defines are not expanded",
		`<d2LogicalModel><situation id="1"/></d2LogicalModel>`:          "situations, statuses and weather are not read",
		`<elaboratedData><basicData><travelTime>1</travelTime></basicData></elaboratedData>`: "t:1: the record names no site",
	})
}

func TestEsriJSON(t *testing.T) {
	const features = `"fields":[{"name":"a"},{"name":"b"}],"features":[{"attributes":{"a":1},"geometry":{"x":1113194.908,"y":0}},{"attributes":{"a":2}}]}`
	check(t, Options{},
		tableCase{`{"spatialReference":{"wkid":102100},` + features, "a|x|y|longitude|latitude / 1|1113194.908|0|10|0 / 2||||", ""},
		tableCase{`{"spatialReference":{"wkid":2263},"exceededTransferLimit":true,` + features, "a|x|y / 1|1113194.908|0 / 2||", "only some of the features"},
	)
}

func FuzzNested(f *testing.F) {
	for _, seed := range []string{
		`<a t="1"><p><r id="1">x</r><r/><time>8</time></p><p/></a>`,
		`{"a1":{"1m":{"speed":4},"5m":{"x":[{"y":1}]}},"a2":{"1m":{"speed":6},"t":2},"b":null}`,
		`[{"r":[{"id":1},null],"time":8},{"r":{"k1":[{"id":[1]}]}}]`,
		`{"spatialReference":{"wkid":32633},"features":[{"attributes":{"a":1},"geometry":{"x":1,"y":2}}]}`,
		datexSites + datexSite("1", datexValue(1, datexFlow(60))+datexValue(2, datexSpeed(50))), datexElaborated,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		_, _, err := dump(content, asLog)
		if err != nil && !strings.HasPrefix(err.Error(), "t:") && !strings.HasPrefix(err.Error(), "t/") && !strings.Contains(err.Error(), "standard input") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
