package cli

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/tailback/tailback/stream"
)

func renderEvent(msg []byte) (string, error) {
	var e stream.Event
	if err := stream.Unmarshal(msg, &e); err == nil && e.Version == stream.Version {
		if text := describeEvent(e); text != "" {
			return e.Time.Format(time.RFC3339Nano) + "  " + text, nil
		}
	}
	return renderFields(msg)
}

// describeEvent returns nothing for an event of a kind or type that it does not know.
func describeEvent(e stream.Event) string {
	switch {
	case e.Incident != nil:
		return describeIncident(e.Type, e.Incident)
	case e.Jam != nil:
		return describeJam(e.Type, e.Jam, e.Time.Sub(e.Jam.Start))
	case e.Queue != nil:
		return describeQueue(e.Type, e.Queue, e.Time.Sub(e.Queue.Start))
	case e.Detector != nil:
		d := e.Detector
		where := describePlace(stream.Place{Segment: d.Segment, Road: d.Road})
		switch e.Type {
		case "fail":
			return fmt.Sprintf("detector on %s fails: %s, last reading %g", where, printable(d.Status), d.Value)
		case "recover":
			return fmt.Sprintf("detector on %s recovers from %s", where, printable(d.Was))
		}
	}
	return ""
}

// describeChange says what happened to a jam or a queue. from and into are the ids of the one
// that it split from and the one that it merged into.
func describeChange(change, kind string, from, into uint32) (what string, known bool) {
	what, known = map[string]string{
		"start": "starts",
		"split": fmt.Sprintf("splits from %s %d", kind, from),
		"merge": fmt.Sprintf("merges into %s %d", kind, into),
		"clear": "clears",
		"lost":  "is lost from sight",
	}[change]
	return what, known
}

func describeIncident(change string, in *stream.Incident) string {
	what, known := describeChange(change, "incident", 0, in.Into)
	if change == "worsen" {
		what = "worsens"
	} else if !known || change == "split" { // an incident has no such event
		return ""
	}
	where := "at"
	if in.Scope == "network" {
		where = "on"
	}
	text := fmt.Sprintf("INCIDENT %d (%s) %s %s %s: ", in.ID, printable(in.SeverityName), what, where, printable(cmp.Or(in.Name, "a road that was removed")))
	switch {
	case !in.End.IsZero():
		return text + fmt.Sprintf("it lasted %.0f min", in.End.Sub(in.Start).Minutes())
	case in.Scope == "network":
		return text + fmt.Sprintf("%d%% of the measured segments run at about %d%% of their usual speed", in.Slowed, in.Pace)
	case in.Delay >= 90:
		text += fmt.Sprintf("%.0f min more than usual, ", in.Delay/60)
	case in.Delay > 0:
		text += fmt.Sprintf("%.0f s more than usual, ", in.Delay)
	}
	return text + describeExtent(in.Size, in.Length, 0) + ", slow since " + in.Start.Format("15:04")
}

func describeJam(change string, j *stream.Jam, age time.Duration) string {
	what, known := describeChange(change, "jam", j.From, j.Into)
	if !known {
		return ""
	}
	return fmt.Sprintf("jam %d %s at %s: %s", j.ID, what, describePlace(j.Head), describeExtent(j.Size, j.Length, age))
}

func describeQueue(change string, q *stream.Queue, age time.Duration) string {
	what, known := describeChange(change, "queue", 0, q.Into)
	if !known || change == "split" { // a queue has no such event
		return ""
	}
	return fmt.Sprintf("queue %d %s at %s: %s", q.ID, what, printable(q.Name), describeExtent(q.Size, q.Length, age))
}

func describeExtent(size int, metres float64, age time.Duration) string {
	text := fmt.Sprintf("%d segment", size)
	if size != 1 {
		text += "s"
	}
	if metres > 0 {
		text += fmt.Sprintf(", %.0f m", metres)
	}
	switch {
	case age >= time.Minute:
		text += fmt.Sprintf(", after %.0f min", age.Minutes())
	case age > 0:
		text += fmt.Sprintf(", after %g s", age.Seconds())
	}
	return text
}

func describePlace(p stream.Place) string {
	if p.Road == "" {
		return printable(p.Segment)
	}
	return printable(p.Road + " (" + p.Segment + ")")
}

// printable escapes what a terminal would act on.
func printable(text string) string {
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}
