// Package query answers questions about a history. Each question is declared in
// a file of its own and listed in [Questions]; its command and its HTTP route
// are made from that declaration, so both give the same bytes.
// docs/internals/questions.md explains how to add one.
package query

import (
	"cmp"
	"context"
	"io"
	"net/url"
	"slices"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
)

// Questions lists every question, in the order in which messages name them.
var Questions = []*Question{Incidents, Forecast, Queues, Bottlenecks, Corridor, Performance, Jams, Health, Partitions, Flow, Blocks, Evolution, Segment}

// Question declares something that can be asked about a history.
type Question struct {
	Name     string // of its command
	Route    string // under /v1/networks/{name}/
	Argument string // such as ID, if it needs one; over HTTP it is the rest of the path

	Short, Long, Example string // the command's help

	ExtraFormats []output.Format // beyond those that every question has

	newRequest func(argument string) request
}

// request is one question's own parameters, and the code that answers it.
type request interface {
	// parameters declares the parameters, bound to the request's fields.
	parameters() param.List
	// answer fills in a, which arrives with its About and its format set.
	answer(ctx context.Context, h *store.History, a *answer) error
}

// Parameters declares the question's parameters, except for format and units.
func (q *Question) Parameters() param.List { return q.newRequest("").parameters() }

// Request is a question with the values of its parameters.
type Request struct {
	Format output.Format
	Units  output.Units
	// Forecaster returns that of the history, and is called only if the question needs it.
	// If it is nil a new one is made, which has to train.
	Forecaster func() *forecaster.Forecaster

	question *Question
	own      request
}

// Parse checks all that can be checked without a history. The format is JSON
// unless one is given. An error is a *param.Error.
func (q *Question) Parse(argument string, values url.Values) (*Request, error) {
	r := &Request{Format: output.JSON, question: q, own: q.newRequest(argument)}
	own := append(r.own.parameters(), formatParameter(&r.Format), unitsParameter(&r.Units))
	// The parameters of other questions are read too, so that the error can say where they belong.
	all := allParameters()
	var misplaced error
	for i, p := range all {
		if j := own.Index(p.Name); j >= 0 {
			all[i] = own[j]
		} else if values.Has(p.Name) && misplaced == nil {
			misplaced = param.Errorf(p.Name, "is only for %s", questionsThat(func(q *Question) bool { return q.Parameters().Index(p.Name) >= 0 }))
		}
	}
	return r, cmp.Or(all.Parse(values), misplaced)
}

// Answer writes the answer to w, or nothing if the question cannot be answered.
// It also returns two things that not every format has room for: the time at
// which the next page starts, and a note for the reader. Either may be empty.
func (r *Request) Answer(ctx context.Context, h *store.History, w io.Writer) (next, note string, err error) {
	a := &answer{About: about(h.Settings()), format: r.Format, units: r.Units, net: CurrentRoads(h).Network()}
	a.forecaster = r.Forecaster
	if a.forecaster == nil {
		a.forecaster = func() *forecaster.Forecaster { return forecaster.New(h) }
	}
	if own, ok := r.own.(interface{ window() *Window }); ok {
		a.addNote("%s", own.window().Note(h))
	}
	if err := r.own.answer(ctx, h, a); err != nil {
		return "", "", err
	}
	if !slices.Contains(r.question.Formats(), r.Format) {
		return "", "", param.Errorf("format", "%s is only for %s", r.Format, questionsWithFormat(r.Format))
	}
	if a.page != nil && !a.page.Next.IsZero() {
		next = output.Time(a.page.Next)
	}
	return next, a.Note, a.write(w)
}

// questionsThat names the questions that pass a test, for a message.
func questionsThat(test func(*Question) bool) string {
	var names []string
	for _, q := range Questions {
		if test(q) {
			names = append(names, q.Name)
		}
	}
	return output.List(names, "and")
}
