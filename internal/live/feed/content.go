package feed

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/source"
)

// Content is a snapshot that has been unpacked.
type Content struct {
	Name  string
	Time  time.Time // of its readings, if it gives none
	files []source.File
	hash  string
}

var (
	webPage = regexp.MustCompile(`(?is)^\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html|head|body|title|h1)\b`)
	nothing = regexp.MustCompile(`^\s*(\[\s*]|\{\s*}|null)?\s*$`)
)

// unpack refuses what is plainly no log.
func (p *Poller) unpack(s *Snapshot) (Content, error) {
	hash := sha256.New()
	files, err := source.FromBytes(s.Name, s.Data, p.Limit, hash)
	if errors.Is(err, source.ErrOverLimit) {
		return Content{}, OverLimit(s.Name, p.Limit)
	} else if err != nil {
		return Content{}, err
	}
	var head string
	if len(files) > 0 {
		head, _ = files[0].Head() // reading the log reports any error
	}
	switch {
	case len(files) <= 1 && nothing.MatchString(head):
		return Content{}, &Failure{Outcome: Empty, Err: fmt.Errorf("%s is empty", s.Name)}
	case len(files) == 1 && webPage.MatchString(head):
		return Content{}, &Failure{Outcome: ErrorPage, Err: fmt.Errorf("%s is a web page, not a log", s.Name)}
	}
	c := Content{s.Name, s.Time, files, hex.EncodeToString(hash.Sum(nil))}
	if p.state.Begun.Hash == c.hash {
		c.Time = p.state.Begun.Time
	}
	return c, nil
}

// Read reads the snapshot as a log. Close that when done.
func (c Content) Read(ctx context.Context, o logs.Options) (*logs.Log, error) {
	o.Snapshot = c.Time
	log, err := logs.ReadFiles(ctx, c.Name, c.files, o)
	if errors.Is(err, logs.ErrNoReadings) {
		return nil, &Failure{Outcome: Empty, Err: err}
	} else if err != nil {
		return nil, err
	}
	if err = log.Report.Check(); err == nil && Untimed(log) {
		err = checkOneTime(log)
	}
	if err != nil {
		log.Close()
		return nil, fmt.Errorf("%s: %w", c.Name, err)
	}
	return log, nil
}

// Untimed reports whether readings of a log took the time of their snapshot.
func Untimed(log *logs.Log) bool {
	return slices.ContainsFunc(log.Files, func(d *layout.Description) bool { return d.Untimed })
}

// checkOneTime refuses a log with no times in which detectors mostly have several readings.
// Its times are likely to be in a column that was not recognised.
func checkOneTime(log *logs.Log) error {
	repeats, err := log.Each(func(time.Time, []string, []float64) error { return nil })
	if err == nil && 2*(repeats.Same+repeats.Conflicting) >= log.Report.Usable {
		return errors.New("it has no time column, but several readings of each detector; name the column with --columns time=NAME")
	}
	return err
}

// shape is how a snapshot was read.
type shape struct {
	columns string // "" for no snapshot
	kinds   string // of table
	untimed bool
}

func shapeOf(log *logs.Log) shape {
	var all, kinds []string
	for _, d := range log.Files {
		kinds = append(kinds, d.Layout)
		names := []string{d.Columns.String()}
		for _, v := range d.Values {
			if v.Column != "" && !strings.Contains(names[0]+",", "="+v.Column+",") {
				names = append(names, v.Column)
			}
		}
		all = append(all, fmt.Sprintf("%s (%s)", d.Layout, strings.Trim(strings.Join(names, ","), ",")))
	}
	slices.Sort(all)
	slices.Sort(kinds)
	return shape{strings.Join(slices.Compact(all), " and "), strings.Join(slices.Compact(kinds), ","), Untimed(log)}
}

// checkShape reports a snapshot whose layout differs from that of the one before. It
// refuses one that has lost its times, or that has none and is another kind of table, as an
// error message in JSON is.
func (p *Poller) checkShape(name string, now shape) error {
	change := fmt.Sprintf("the layout of %s has changed from %s to %s", name, p.shape.columns, now.columns)
	switch {
	case p.shape.columns == "" && now.untimed:
		p.Log.Warn().Msgf("%s has no times, so each snapshot takes the time at which it was fetched or modified; --columns time=NAME names a time column", name)
	case p.shape.columns == "" || p.shape == now:
	case now.untimed && (!p.shape.untimed || now.kinds != p.shape.kinds):
		return &Failure{Outcome: ChangedLayout, Err: fmt.Errorf("%s, which has no times, so it is not used (if that is right, restart, with --columns if they are needed)", change)}
	default:
		p.Counts.add(ChangedLayout)
		p.Log.Warn().Str("outcome", string(ChangedLayout)).Msg(p.Source.Redact(change) + "; it is read in the new way")
	}
	p.shape = now
	return nil
}
