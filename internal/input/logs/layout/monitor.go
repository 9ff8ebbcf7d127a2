package layout

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"regexp"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// A Strategic Monitor report has a few lines for each cycle of a subsystem:
//
//	Monday 02-March-2026 08:00 SS  7   PL 1.2  PVa1.2 CT  90 +0 RL 90  SA 12  DS 85
//	 Int   SA/LK    PH  PT!  DS  VO  VK!  DS  VO  VK! ADS
//	  101 S  12  '   1  40!  85  20  21!   -       -!   80
//	A=<55>  B=45
//
// A ">" stands for a "!" before a high degree of saturation.
var (
	monitorHeading  = regexp.MustCompile(`(?im)^\s*Strategic Monitor On\b|^\s*Int\s+SA/LK\s`)
	monitorCycle    = regexp.MustCompile(`^(?:\pL+,?\s+)?(\d\S+)\s+(\d\d?:\d\d(?::\d\d)?)\s+SS`)
	monitorApproach = regexp.MustCompile(`^(\d+)\s*([SL])[AK]?\s*(\d+)[^!>]*[!>](.*)[!>]`)
	monitorSeconds  = regexp.MustCompile(`\sCT\s*(\d+)`)
	monitorOther    = regexp.MustCompile(`(?i)^(?:$|Strategic Monitor|Int\s|End of File|[A-Z]\d?=)`)
)

const maxMonitorLine = 1 << 20

type signalCycle struct {
	time    stamp.Time
	seconds string // its length, as written
}

func (r *Reader) readMonitor(text io.Reader, d *Description) error {
	d.Layout, d.Format = "SCATS Strategic Monitor", "text"
	d.offer(r.Measure, Value{Measure: road.Saturation}, Value{Measure: road.Volume, Hourly: true})
	if err := r.Sink.Begin(d); err != nil {
		return err
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, maxMonitorLine)
	at, times := table.Place{File: d.Name}, r.newParser()
	var cycle signalCycle
	var unrecognised, firstUnrecognised int
	for lines.Scan() {
		at.Line++
		var err error
		line := strings.TrimSpace(lines.Text())
		if m := monitorApproach.FindStringSubmatch(line); m != nil {
			if d.Rows == 0 {
				return at.Errorf("an approach comes before the first line with a date and time")
			}
			err = r.addApproach(at, cycle, m[1], m[2], m[3], m[4])
		} else if m := monitorCycle.FindStringSubmatch(line); m != nil {
			d.Rows++
			cycle = signalCycle{}
			err = r.withEarlierOrder(times, func() (err error) { cycle.time, err = monitorTime(times, m[1], m[2]); return err })
			if err != nil {
				return at.Errorf("%s %w", table.Quote(m[1]+" "+m[2]), err)
			}
			if length := monitorSeconds.FindStringSubmatch(line); length != nil {
				cycle.seconds = length[1]
			}
		} else if strings.Contains(line, " SS ") && strings.Contains(line, " CT") {
			return at.Errorf("%s does not start with a date and time such as Monday 02-March-2026 08:00", table.Quote(line))
		} else if !monitorOther.MatchString(line) {
			unrecognised, firstUnrecognised = unrecognised+1, cmp.Or(firstUnrecognised, at.Line)
		}
		if err != nil {
			return err
		}
	}
	if unrecognised > 0 {
		d.warnf("%d lines are neither a cycle nor an approach and are not read; the first is line %d", unrecognised, firstUnrecognised)
	}
	at.Line++
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return at.Errorf("the line is longer than the limit of %d MB", maxMonitorLine>>20)
	} else if err != nil {
		return at.Errorf("%w", err)
	}
	return nil
}

func monitorTime(times *stamp.Parser, date, clock string) (stamp.Time, error) {
	if day, err := time.Parse("2-January-2006", date); err == nil {
		date = day.Format(time.DateOnly)
	}
	return times.ParseAt(date, clock)
}

// addApproach adds the readings of a strategic approach (kind S) or link (L).
func (r *Reader) addApproach(at table.Place, cycle signalCycle, site, kind, number, lanes string) error {
	var cells, counts []string
	for lane := range strings.FieldsFuncSeq(lanes, func(r rune) bool { return r == '!' || r == '>' }) {
		if fields := strings.Fields(lane); len(fields) > 0 {
			cells, counts = append(cells, fields[0]), append(counts, fields[1:min(2, len(fields))]...)
		}
	}
	id := Identity{Site: normalizeNumber(site), Number: strings.TrimPrefix(kind, "S") + normalizeNumber(number), Point: road.Nowhere()}
	d, cell := r.Sink.Detector(id), busiest(cells, table.Number)
	if err := r.Sink.Add(at, Reading{Detector: d, Time: cycle.time, Text: cell, Value: table.Number(cell), Column: 0}); err != nil || kind == "L" {
		return err // a link may use the detectors of an approach, whose vehicles must count once
	}
	text, volume := cycleVolume(counts, cycle.seconds, table.Number)
	return r.Sink.Add(at, Reading{Detector: d, Time: cycle.time, Text: text, Value: volume, Column: 1})
}
