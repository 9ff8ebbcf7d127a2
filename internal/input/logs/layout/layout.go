// Package layout finds the readings in a log. A layout knows where the
// detectors, times and values are; it does not check values, and knows nothing of roads.
package layout

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/internal/input/table/datex"
	"github.com/tailback/tailback/road"
)

// The errors for a file in which no log was recognised. The sink has had no readings from it.
var (
	ErrUnknown = errors.New("cannot be read as a log")
	ErrNoTime  = errors.New("the table has no time column")
)

// Detector is the dense number of whatever a log gives readings for.
type Detector int32

// Identity is what a row says of its detector.
type Identity struct {
	ID                     string // in a plain log, which has none of the next three
	Site, Number, Approach string
	Variant                string // a number that tells apart two approaches of one name
	Point                  orb.Point
}

// Reading is a cell of a log, with its detector and time.
type Reading struct {
	Detector Detector
	Time     stamp.Time
	Text     string  // as written
	Value    float64 // NaN if Text is not a number
	Column   int     // its position in Description.Values
	// Padding says that the cell is blank in a row that has other values, and so does not
	// show that its detector was due to report.
	Padding bool
}

// Description says how a file is read.
type Description struct {
	Name, Layout     string
	Format, Encoding string
	Columns          Columns
	Rows             int           // or records, or cycles
	Period           time.Duration // that one reading covers; 0 if the file does not say
	DateOrder        stamp.Order   // if the dates had to show it
	Untimed          bool          // its readings took the time of Options.Snapshot
	ImpliesMPH       bool          // its format gave the unit of its speeds
	Warnings         []string

	// Values are the kinds of value that the file has, one for each measure.
	Values []Value
	// Chosen is the position in Values of the one that best fits Options.Measure.
	Chosen int
	// ChosenByUser says that --columns gave that column the role "value".
	ChosenByUser bool
	// Unfit, if set, says why the chosen values cannot be read as Options.Measure. The file
	// is then of use only beside another that has that measure.
	Unfit error
	// Unexplained, if set, says that the chosen values are in a column whose name we do not
	// understand. They are not to be taken as density for want of a measure.
	Unexplained error
}

// Value is one kind of value in a file.
type Value struct {
	Measure   road.Measure // or FreeSpeed; "" if the file does not say
	Column    string       // for messages
	SpeedUnit float64      // in km/h; 0 if the file does not say
	TimeUnit  float64      // of travel times, in seconds; 0 if the file does not say
	Hourly    bool         // volumes are vehicles per hour, and not counts
}

// FreeSpeed stands in place of a measure for the speed on an empty road.
const FreeSpeed road.Measure = "free-speed"

// Measure returns the measure of the chosen values, or "" if the file does not say.
func (d *Description) Measure() road.Measure { return d.Values[d.Chosen].Measure }

// Has reports whether the file has values of a measure.
func (d *Description) Has(m road.Measure) bool { return d.position(m) >= 0 }

func (d *Description) position(m road.Measure) int {
	return slices.IndexFunc(d.Values, func(v Value) bool { return v.Measure == m })
}

// offer sets the values of the file, and chooses those of the wanted measure or else the first.
func (d *Description) offer(want road.Measure, values ...Value) {
	d.Values = values
	d.Chosen = max(0, d.position(want))
}

func (d *Description) warnf(format string, args ...any) {
	d.Warnings = append(d.Warnings, d.Name+": "+fmt.Sprintf(format, args...))
}

// Sink takes what a layout finds. An error ends the file.
type Sink interface {
	// Begin comes before a file's first reading.
	Begin(d *Description) error
	// Detector returns the number of a detector. It keeps none of the strings.
	Detector(id Identity) Detector
	Add(at table.Place, r Reading) error
	// AddRow is a quicker way to Add each Reading of a row. It may be called from another
	// goroutine, but never beside another call.
	AddRow(row *Row) error
}

// Options supply what a file does not say of itself.
type Options struct {
	Zone      *time.Location // of times that give no offset
	DateOrder stamp.Order
	Columns   Columns
	Sheet     string
	Measure   road.Measure  // picks among several value columns
	Start     time.Time     // of a table with no times, or of a simulation
	Interval  time.Duration // between the rows of a table with no times
	Period    time.Duration // that a reading covers, in a file with only one end time
	// Snapshot, if set, is the time of all the readings in a table with no times.
	Snapshot time.Time
	// Network, if known, supplies the lanes and free speeds that a simulation's output leaves out.
	Network *road.Network
	// ReadNetwork, if set, supplies a Network that is nil when it is needed. It may return nil.
	ReadNetwork func() *road.Network
	// UnitSettled says that the user or a history has settled the unit of speeds that name none.
	UnitSettled bool

	// Sites, if set, returns the DATEX II site tables that explain the data.
	Sites func() (datex.Sites, error)

	Earlier Earlier
}

// Reader reads the files of one log in turn.
type Reader struct {
	Options
	Sink Sink
	// Several says that the log has several files. Each may then lack some of the
	// measures that Columns names.
	Several bool
	// Places is filled as files are read.
	Places Places
	// Missing are the cells that the user says stand for no reading.
	Missing []string

	spans       []fileSpan // of the files so far that have no ids
	untimedRows int        // rows so far in tables with no times: each such file continues the one before
}

// Read recognises the layout of a file by its content, and gives the sink every
// reading in it.
func (r *Reader) Read(f source.File) (*Description, error) {
	head, err := f.Head()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	d := &Description{Name: f.Name}
	read := r.readEdgeData
	switch {
	case f.Listed && strings.TrimSpace(head) == "":
		return nil, fmt.Errorf("%s: %w: the file is empty", f.Name, ErrUnknown)
	case edgeDataRoot.MatchString(head):
		if r.Network == nil && r.ReadNetwork != nil {
			r.Network = r.ReadNetwork()
		}
	case monitorHeading.MatchString(head):
		read = r.readMonitor
	default:
		return d, r.readTable(f, d)
	}
	text, err := f.Decode()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	defer func() { _ = text.Close() }() // it was only read
	d.Encoding = text.Encoding()
	return d, read(text, d)
}

func (r *Reader) newParser() *stamp.Parser {
	p := stamp.NewParser(r.Zone)
	p.Order = r.DateOrder
	if p.Order == stamp.Undecided && r.Earlier.DateOrder == stamp.YearFirst {
		p.Order = stamp.YearFirst // dates cannot show this order
	}
	return p
}
