// Package report writes a period's congestion as one HTML file, which has no script and
// fetches nothing. Its rankings, delays and pictures are the answers of package query.
package report

import (
	"bytes"
	"cmp"
	"context"
	_ "embed" // the page and its style
	"html/template"
	"io"
	"net/url"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
)

// Policy is the Content-Security-Policy of a report. The file states it too.
const Policy = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"

const (
	defaultTop = 4  // two pages of pictures
	maxTop     = 50 // keeps the file to a few megabytes
	minRanked  = 10 // the table and the map have at least the top ten
	maxTitle   = 200
)

// Request is the parameters of a report.
type Request struct {
	window query.Window
	units  output.Units
	top    int
	title  string
	values url.Values // as given, to be passed on to the questions
}

// Parameters declares what a report takes.
func Parameters() param.List { return new(Request).parameters() }

func (r *Request) parameters() param.List {
	units := param.Text("units", "the `system` of units: metric or imperial", r.units.Set)
	units.Default = string(output.Metric)
	ofPerformance := slices.DeleteFunc(query.Performance.Parameters(), func(p param.Parameter) bool {
		return p.Name != "delay-below" && !strings.HasPrefix(p.Name, "versus-")
	})
	return append(slices.Concat(r.window.Parameters(), ofPerformance), units,
		param.Count(&r.top, "top", maxTop, "describe this many `bottlenecks`, each with its picture (default: 4)"),
		param.Parameter{Name: "title", Usage: "the `text` of the heading", Set: r.setTitle})
}

func (r *Request) setTitle(text string) error {
	r.title = strings.TrimSpace(text)
	if r.title == "" || utf8.RuneCountInString(text) > maxTitle || !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
		return param.Errorf("title", "must be one line of 1 to %d characters", maxTitle)
	}
	return nil
}

// Parse checks all that can be checked without a history. An error is a *param.Error.
func Parse(values url.Values) (*Request, error) {
	r := &Request{values: values}
	if err := r.parameters().Parse(values); err != nil {
		return nil, err
	}
	r.top = cmp.Or(r.top, defaultTop)
	return r, nil
}

// page is what the template shows. A part that is nil or empty is left out.
type page struct {
	Policy        string
	Style         template.CSS
	Title, Period string
	Summary       summary
	Incidents     incidentsPart
	Places        places
	Ranking       table
	Bottlenecks   []bottleneck
	Hours         hours
	Comparison    section
	Performance   []section
	Completeness  completeness
	Definitions   []definition
}

var (
	//go:embed report.html
	layout string
	//go:embed report.css
	style string

	pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("report").Parse(layout)) })
)

// Write writes the report to w, or nothing if it cannot be made. It returns a warning about
// the period for whoever asked, which may be empty.
func (r *Request) Write(ctx context.Context, h *store.History, w io.Writer) (note string, err error) {
	f, err := r.find(ctx, h)
	if err != nil {
		return "", err
	}
	p := page{
		Policy: Policy, Style: template.CSS(style), Title: cmp.Or(r.title, f.defaultTitle()), Period: f.period(),
		Summary: f.summary(), Incidents: f.incidentsPart(), Places: f.places(), Ranking: f.ranking(), Bottlenecks: f.worstBottlenecks(),
		Comparison: f.comparison(), Performance: []section{f.reliability(), f.volumes()},
		Hours: f.hours(), Completeness: f.completeness(), Definitions: f.definitions(),
	}
	var file bytes.Buffer
	if err := pageTemplate().Execute(&file, p); err != nil {
		return "", err
	}
	_, err = file.WriteTo(w)
	return r.window.Note(h), err
}
