package performance

import "math"

// sum adds up weighted numbers, and passes over NaN.
type sum struct{ amount, weight float64 }

func (s *sum) add(x float64) {
	if !math.IsNaN(x) {
		s.amount += x
		s.weight++
	}
}

func (s *sum) addWeighted(x, weight float64) {
	if !math.IsNaN(x) {
		s.amount += float64(x * weight) // the conversion forbids fused arithmetic
		s.weight += weight
	}
}

func (s *sum) merge(other sum) { s.amount, s.weight = s.amount+other.amount, s.weight+other.weight }

// mean is NaN if nothing was added.
func (s *sum) mean() float64 { return s.amount / s.weight }

// total is NaN if nothing was added.
func (s *sum) total() float64 {
	if s.weight == 0 {
		return math.NaN()
	}
	return s.amount
}

// sums are those of some readings of one segment.
type sums struct {
	timed int // readings of speed or travel time
	empty int // counts of no vehicle, with no speed

	amounts
}

// amounts are the sums that one segment and a group of segments both have.
type amounts struct {
	vehicles, vehicleKm, vehicleHours, delay sum

	pace  sum // hours per km
	index sum // travel time ÷ free-flow time
	lost  sum // the hours that one vehicle loses
}

func (a *amounts) merge(other *amounts) {
	a.vehicles.merge(other.vehicles)
	a.vehicleKm.merge(other.vehicleKm)
	a.vehicleHours.merge(other.vehicleHours)
	a.delay.merge(other.delay)
	a.pace.merge(other.pace)
	a.index.merge(other.index)
	a.lost.merge(other.lost)
}

func (s *sums) merge(other *sums) {
	s.timed, s.empty = s.timed+other.timed, s.empty+other.empty
	s.amounts.merge(&other.amounts)
}

// Flow is the figures of some segments that can be given for any stretch of time, however
// short. Amounts are summed over the segments. Speeds and indexes are the means of all their
// readings, weighted by length.
type Flow struct {
	Expected int // readings: one for each tick of each segment that has a detector
	Timed    int // readings of speed or travel time
	Counted  int // readings of volume
	Empty    int // those that are 0 and have no speed, since there was no vehicle to measure

	amounts
}

// add adds the sums of one segment.
func (f *Flow) add(s *sums, weight float64) {
	f.Timed, f.Empty = f.Timed+s.timed, f.Empty+s.empty
	f.Counted += int(s.vehicles.weight)
	f.vehicles.merge(s.vehicles)
	f.vehicleKm.merge(s.vehicleKm)
	f.vehicleHours.merge(s.vehicleHours)
	f.delay.merge(s.delay)
	f.pace.addWeighted(s.pace.mean(), weight*s.pace.weight)
	f.index.addWeighted(s.index.mean(), weight*s.index.weight)
	f.lost.add(s.lost.mean())
}

// merge adds the figures of other segments.
func (f *Flow) merge(other *Flow) {
	f.Expected, f.Timed = f.Expected+other.Expected, f.Timed+other.Timed
	f.Counted, f.Empty = f.Counted+other.Counted, f.Empty+other.Empty
	f.amounts.merge(&other.amounts)
}

// Vehicles returns the sum of the counts. A vehicle counts once for each segment.
func (f *Flow) Vehicles() float64 { return f.vehicles.total() }

// VehicleKm returns the distance that was driven.
func (f *Flow) VehicleKm() float64 { return f.vehicleKm.total() }

// VehicleHours returns the time that it took.
func (f *Flow) VehicleHours() float64 { return f.vehicleHours.total() }

// Delay returns the vehicle-hours that were lost.
func (f *Flow) Delay() float64 { return f.delay.total() }

// DelaySeconds returns the mean time that a vehicle loses if it drives each segment once.
func (f *Flow) DelaySeconds() float64 { return f.lost.total() * 3600 }

// Speed returns the km/h at the mean travel time.
func (f *Flow) Speed() float64 { return 1 / f.pace.mean() }

// TTI returns the mean of travel time ÷ free-flow time.
func (f *Flow) TTI() float64 { return f.index.mean() }
