package logs

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// plan says which measure levels come from, and what that means for the files of others.
//
// Most logs have that measure in every file, so Read first assumes so. At the first file
// that shows otherwise, it surveys the headers of all and starts again with their plan.
type plan struct {
	surveyed bool
	main     road.Measure // "" if neither the options nor a file have said
	// supplied says that some file has that measure, or that it is derived. If not, the
	// values of another measure can be of use only by being read as this one.
	supplied bool
	derived  bool // it is density, and follows from volumes and speeds
}

var errNeedsSurvey = errors.New("the files are not all of one measure")

// counted returns the measure whose cells the log's Report counts.
func (p plan) counted() road.Measure {
	if p.derived {
		return road.Volume
	}
	return cmp.Or(p.main, road.Density)
}

// survey reads the headers of the files, and returns the plan for them. It ignores
// errors, which the reading of the files will meet and report.
func survey(files []source.File, o Options) plan {
	var seen headers
	reader := layout.Reader{Options: o.Options, Sink: &seen, Several: len(files) > 1, Missing: o.Missing}
	for _, f := range files {
		_, _ = reader.Read(f)
	}
	p := plan{surveyed: true, main: o.Measure}
	if p.main == "" {
		p.main, p.supplied = seen.bestMeasure(), true
		return p
	}
	// Any score can be an index, so a file of unnamed scores says nothing of those beside it.
	p.supplied = slices.ContainsFunc(seen, func(d *layout.Description) bool {
		return d.Measure() == p.main || d.Measure() == "" && d.Unfit == nil && p.main != road.Index
	})
	if !p.supplied && p.main == road.Density && seen.have(road.Speed) && seen.have(road.Volume) {
		p.supplied, p.derived = true, true
	}
	return p
}

// headers is a layout.Sink that keeps what each file says of itself, and reads no further.
type headers []*layout.Description

var errHeaderRead = errors.New("only the header is wanted")

func (h *headers) Begin(d *layout.Description) error {
	*h = append(*h, d)
	return errHeaderRead
}

func (*headers) Detector(layout.Identity) layout.Detector { return 0 }
func (*headers) Add(table.Place, layout.Reading) error    { return errHeaderRead }
func (*headers) AddRow(*layout.Row) error                 { return errHeaderRead }

func (h headers) have(m road.Measure) bool {
	return slices.ContainsFunc(h, func(d *layout.Description) bool { return d.Has(m) && !d.ChosenByUser })
}

// bestMeasure returns the first measure that a file names, if all the files that name
// any have it, and otherwise the one that shows a jam best.
func (h headers) bestMeasure() road.Measure {
	var named []road.Measure
	shared := true
	for _, d := range h {
		if d.Measure() != "" {
			named = append(named, d.Measure())
			shared = shared && d.Has(named[0])
		}
	}
	switch {
	case len(named) == 0:
		return ""
	case shared:
		return named[0]
	default:
		return slices.MinFunc(named, layout.CompareMeasures)
	}
}
