package datex

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/tailback/tailback/internal/input/table/tree"
)

// The quantities, in the order of their columns.
const (
	speed = iota
	flow
	occupancy
	density
	travelTime
	freeTravelTime
	freeSpeed
	speedLost // the percentage of free speed that the travel time shows to be lost
	numQuantities
)

// quantities gives, for each, its column, the elements that hold it, and the elements within
// those that hold its number in versions 2 and 3.
var quantities = [numQuantities]struct {
	column       string
	outer, inner []string
}{
	{"speed", []string{"averageVehicleSpeed"}, []string{"speed"}},
	{"volume", []string{"vehicleFlow"}, []string{"vehicleFlowRate"}},
	{"occupancy", []string{"occupancy"}, []string{"percentage"}},
	{"density", []string{"concentration", "density"}, []string{"concentrationOfVehicles", "densityOfVehicles"}},
	{"travel_time", []string{"travelTime"}, []string{"duration"}},
	{"free_flow_travel_time", []string{"freeFlowTravelTime"}, []string{"duration"}},
	{"free_flow_speed", []string{"freeFlowSpeed"}, []string{"speed"}},
	{"congestion_index", nil, nil},
}

// dataRecords are measured data, and elaborated data before and since version 3.
var dataRecords = []string{"siteMeasurements", "elaboratedData", "physicalQuantity"}

func isData(e *element) bool { return slices.Contains(dataRecords, e.name) }

// maxValues bounds the values of one site at one time.
const maxValues = 10_000

var (
	errNoSite        = errors.New("the record names no site or location")
	errTooManyValues = errors.New("a site has more than " + strconv.Itoa(maxValues) + " values at one time")
)

// value is one number of a site.
type value struct {
	stream
	quantity int
	number   float64 // NaN if it is missing
	vehicles float64 // that it was measured from; NaN if that is not stated
	unknown  bool    // nothing says which lane and vehicles it is of
}

// reading is all the values of a site at one time.
type reading struct {
	line                int
	site, time          string
	longitude, latitude string
	values              []value
}

// omission counts what was left out or guessed for one reason.
type omission struct {
	Count int
	First string // the site
}

func (o *omission) add(site string) { o.Count, o.First = o.Count+1, cmp.Or(o.First, site) }

// scanner joins consecutive values of one site and time.
type scanner struct {
	sites     Sites
	visit     func(*reading) error
	published string
	current   reading

	forecasts, untimed omission
}

func (s *scanner) scan(d tree.Document) error {
	err := eachRecord(d, slices.Concat(dataRecords, []string{"publicationTime", "timeDefault"}), func(e *element) error {
		if isData(e) {
			return s.record(e)
		}
		s.published = e.text // timeDefault comes later
		return nil
	})
	if err != nil {
		return err
	}
	return s.flush()
}

func (s *scanner) flush() error {
	if len(s.current.values) == 0 {
		return nil
	}
	err := s.visit(&s.current)
	s.current.values = s.current.values[:0]
	return err
}

func (s *scanner) record(e *element) error {
	r := reading{line: e.line, site: e.find("measurementSiteReference", "predefinedLocationReference").value("id")}
	known := s.sites[r.site]
	r.longitude, r.latitude = known.longitude, known.latitude
	if r.latitude == "" {
		r.longitude, r.latitude = placeOf(e)
	}
	r.site = cmp.Or(r.site, e.find("sourceIdentification").value(), e.child("id"))
	if r.site == "" && r.latitude != "" {
		r.site = r.latitude + " " + r.longitude
	}
	items := []*element{e}
	if e.name == "siteMeasurements" {
		items = e.all("measuredValue", "physicalQuantity")
	}
	usualTime := timeOf(e.find("measurementTimeDefault"))
	for _, item := range items {
		if item.find("forecast").value() == "true" {
			s.forecasts.add(r.site)
			continue
		}
		for _, data := range basicData(item, nil) {
			r.time = cmp.Or(timeOf(data.find("time", "measurementOrCalculationTime")), usualTime)
			of, listed := known.streams[item.child("index")]
			if !listed {
				of = streamOf(item.find("lane"), data.find("forVehiclesWithCharacteristicsOf", "vehicleCharacteristics", "vehicleType"))
			}
			unknown := !listed && e != item && of == streamOf(nil, nil)
			if err := s.add(r, valuesOf(data, value{stream: of, unknown: unknown}, item)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *scanner) add(r reading, values []value) (err error) {
	if len(values) == 0 {
		return nil
	} else if r.site == "" {
		return errNoSite
	} else if r.time == "" {
		r.time = s.published
		s.untimed.add(r.site)
	}
	if r.site != s.current.site || r.time != s.current.time {
		err = s.flush()
		r.values = s.current.values
		s.current = r
	}
	s.current.values = append(s.current.values, values...)
	if len(s.current.values) > maxValues {
		return errTooManyValues
	}
	return err
}

func basicData(e *element, found []*element) []*element {
	if e.name == "basicData" || e.name == "basicDataValue" {
		return append(found, e)
	}
	for _, c := range e.children {
		found = basicData(c, found)
	}
	return found
}

// timeOf returns the start of a period, or else the one time that is given.
func timeOf(e *element) string { return cmp.Or(e.find("startOfPeriod").value(), e.value("timeValue")) }

// valuesOf returns the numbers in an element of basic data. Those that are negative or marked
// as faulty are missing, as is a speed that no vehicle was measured for.
func valuesOf(data *element, v value, item *element) (values []value) {
	faulty := data.child("fault") == "true" || item.find("measurementEquipmentFault", "physicalQuantityFault", "elaboratedDataFault") != nil
	for quantity, names := range quantities {
		for _, e := range data.all(names.outer...) {
			v.quantity, v.number = quantity, number(e.value(names.inner...))
			v.vehicles = number(cmp.Or(e.child("numberOfInputValuesUsed"), data.child("numberOfInputValuesUsed")))
			if flag := e.child("dataError"); faulty || flag == "true" || flag == "1" || quantity == speed && v.number == 0 && v.vehicles == 0 {
				v.number = math.NaN()
			}
			values = append(values, v)
		}
	}
	return values
}

func number(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || x < 0 || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}
