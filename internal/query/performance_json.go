package query

import (
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/performance"
)

// PerformanceAnswer is the JSON of the performance of a period. A figure is null if the data cannot give it.
type PerformanceAnswer struct {
	About
	PerformancePeriod
	DelayBelow *float64       `json:"delay_below_kmh"` // null if delay is against free speed
	FreeSpeeds map[string]int `json:"free_speeds"`     // how many measured segments have one from each source
	RankedBy   string         `json:"ranked_by"`       // the field that orders the roads and the segments

	Roads    []RoadPerformance    `json:"roads"`    // worst first; those that have a name and a detector
	Segments []SegmentPerformance `json:"segments"` // worst first

	// These are of the whole network. They leave out what has no tick.
	ByDay  []DayPerformance  `json:"by_day"`
	ByHour []HourPerformance `json:"by_hour"` // of the day, over all days

	Versus  *PerformancePeriod `json:"versus,omitempty"`  // the period that it is compared with
	Changes []Change           `json:"changes,omitempty"` // of the whole network
}

// PerformancePeriod is a period, the figures of the whole network in it, and how complete they are.
type PerformancePeriod struct {
	Page
	Ticks       int     `json:"ticks"`        // that the days and hours include
	DaysCovered int     `json:"days_covered"` // the dates of those
	Total       Figures `json:"total"`

	Unmeasured  int `json:"unmeasured_segments"` // without a detector; Total.Missing does not count them
	AbsentTicks int `json:"absent_ticks"`        // that the history does not have; nor does it count these
	LevelsOnly  int `json:"levels_only_ticks"`   // stored without values
	Withheld    int `json:"withheld"`            // readings of failed detectors
	Standstills int `json:"standstills"`         // speeds of zero, which give no travel time
}

// FlowFigures are those that any stretch of time has. Over several segments, amounts are
// summed, and speeds and indexes are weighted by length.
type FlowFigures struct {
	Vehicles     *float64 `json:"vehicles"` // once for each segment that counted them
	VehicleKm    *float64 `json:"vehicle_km"`
	VehicleHours *float64 `json:"vehicle_hours"`
	Delay        *float64 `json:"delay_vehicle_hours"`
	DelaySeconds *float64 `json:"delay_s_per_vehicle"` // of one that drives each segment once
	Speed        *float64 `json:"speed_kmh"`
	TTI          *float64 `json:"tti"`

	Expected       int      `json:"expected_readings"` // one for each tick of each segment that has a detector
	SpeedReadings  int      `json:"speed_readings"`    // or of travel time
	VolumeReadings int      `json:"volume_readings"`
	Empty          int      `json:"empty_readings"` // volumes of 0 with no speed
	Missing        *float64 `json:"missing"`        // the share of Expected that has no speed and is not empty; in a history without speeds, no volume
}

// Figures are those of one or more segments over a whole period.
type Figures struct {
	FlowFigures
	Measured    int           `json:"measured_segments"`
	PTI         *float64      `json:"pti"`
	BufferIndex *float64      `json:"buffer_index"`
	LOTTR       *float64      `json:"lottr"`
	TTTR        *float64      `json:"tttr"`
	Reliable    *float64      `json:"reliable"` // the share of the length whose LOTTR is under 1.5
	Counts      *CountFigures `json:"counts"`
}

// CountFigures are what volumes alone show.
type CountFigures struct {
	AverageDay     *float64  `json:"average_day"`
	AverageWeekday *float64  `json:"average_weekday"`
	Peak           *PeakHour `json:"peak_hour"`
	Morning        *PeakHour `json:"morning_peak"`
	Afternoon      *PeakHour `json:"afternoon_peak"`
}

// PeakHour is the busiest hour of an average weekday.
type PeakHour struct {
	Start    string   `json:"start"` // on the history's clock, as 16:45
	Vehicles float64  `json:"vehicles"`
	Factor   *float64 `json:"factor"`
}

// RoadPerformance is that of the segments that share a name.
type RoadPerformance struct {
	Road   string   `json:"road"`
	Length *float64 `json:"length_m"` // of its measured segments
	Figures
	Changes []Change `json:"changes,omitempty"`
}

// SegmentPerformance is that of one segment.
type SegmentPerformance struct {
	ID         string   `json:"id"`
	Road       string   `json:"road"`
	Length     *float64 `json:"length_m"`
	FreeSpeed  *float64 `json:"free_speed_kmh"`
	FreeSource string   `json:"free_speed_from"` // network, tracker, last-week, or empty
	Figures
	Daily   []*float64 `json:"daily_vehicles,omitempty"` // one for each of ByDay; only with by=segment-day
	Changes []Change   `json:"changes,omitempty"`
}

// DayPerformance is that of the network on one date.
type DayPerformance struct {
	Date    string `json:"date"`
	Weekday string `json:"weekday"` // as Mon
	Ticks   int    `json:"ticks"`
	FlowFigures
	Hours []HourPerformance `json:"hours"`
}

// HourPerformance is that of the network in one hour of the clock.
type HourPerformance struct {
	Hour int `json:"hour"` // 0 to 23
	FlowFigures
}

// flowFigures goes by the volumes for what is missing if byVolume is set.
func flowFigures(f *performance.Flow, byVolume bool) FlowFigures {
	readings := f.Timed + f.Empty
	if byVolume {
		readings = f.Counted
	}
	return FlowFigures{
		Vehicles: knownOrNil(f.Vehicles()), VehicleKm: knownOrNil(f.VehicleKm()), VehicleHours: knownOrNil(f.VehicleHours()),
		Delay: knownOrNil(f.Delay()), DelaySeconds: knownOrNil(f.DelaySeconds()), Speed: knownOrNil(f.Speed()), TTI: knownOrNil(f.TTI()),
		Expected: f.Expected, SpeedReadings: f.Timed, VolumeReadings: f.Counted, Empty: f.Empty,
		Missing: shareOrNil(1 - float64(readings)/float64(f.Expected)),
	}
}

func shareOrNil(share float64) *float64 {
	if math.IsNaN(share) || math.IsInf(share, 0) {
		return nil
	}
	return new(math.Round(share*1e4) / 1e4)
}

func newFigures(g *performance.Group, byVolume bool) Figures {
	f := Figures{
		FlowFigures: flowFigures(&g.Flow, byVolume), Measured: g.Segments, PTI: knownOrNil(g.PTI()), BufferIndex: knownOrNil(g.BufferIndex()),
		LOTTR: knownOrNil(math.Round(g.LOTTR()*100) / 100), TTTR: knownOrNil(math.Round(g.TTTR()*100) / 100), Reliable: shareOrNil(g.Reliable()),
	}
	if c := g.Counts(); c != nil {
		f.Counts = &CountFigures{knownOrNil(c.Day), knownOrNil(c.Weekday), newPeakHour(c.Peak), newPeakHour(c.Morning), newPeakHour(c.Afternoon)}
	}
	return f
}

func newPeakHour(p performance.Peak) *PeakHour {
	if math.IsNaN(p.Vehicles) {
		return nil
	}
	return &PeakHour{time.Time{}.Add(p.Start).Format("15:04"), rounded(p.Vehicles), knownOrNil(p.Factor)}
}
