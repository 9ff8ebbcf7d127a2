package cli

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/html"

	"github.com/tailback/tailback/internal/testkit/need"
)

// reportText returns what a reader sees of a report. It fails if the report has an element
// or an attribute that could run or fetch something, or a figure that is not a number.
func reportText(t *testing.T, page string) string {
	t.Helper()
	root, err := html.Parse(strings.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	allowed := strings.Fields(`html head meta title style body header h1 h2 h3 p section article div b i span ul li dl dt dd figure figcaption
		table caption thead tbody tr th td svg g path rect circle text defs pattern`)
	var words []string
	for n := range root.Descendants() {
		if n.Type == html.TextNode && n.Parent.Data != "style" {
			words = append(words, strings.Fields(n.Data)...)
		} else if n.Type == html.ElementNode && !slices.Contains(allowed, n.Data) {
			t.Errorf("the report has the element %s", n.Data)
		}
		for _, a := range n.Attr {
			if strings.HasPrefix(a.Key, "on") || a.Key == "src" || a.Key == "href" {
				t.Errorf("the report has the attribute %s", a.Key)
			}
		}
	}
	if found := regexp.MustCompile(`.{0,40}(NaN|\bInf\b|ZgotmplZ|%!|url\([^#]|@import).{0,40}`).FindString(page); found != "" {
		t.Errorf("the report has %q", found)
	}
	return strings.Join(words, " ")
}

// expectInReport checks for each text, or for its absence if it starts with "!".
func expectInReport(t *testing.T, data, flags string, texts ...string) {
	t.Helper()
	got := reportText(t, liveOutput(t, append([]string{"report", "--data", data}, strings.Fields(flags)...)...))
	for _, text := range texts {
		if text, absent := strings.CutPrefix(text, "!"); strings.Contains(got, text) == absent {
			t.Errorf("with %q, want %q to be present: %v, in\n%s", flags, text, !absent, got)
		}
	}
}

// reportStreet replays six days of a road of four segments, each 1 km long with a free speed of 60 km/h.
// Each hour 100 vehicles pass. From 08:00 to 10:00 the second has the speed slow, and the last has no reading.
// The arguments choose the columns of the network and of the log.
func reportStreet(t *testing.T, name string, slow int, network, measures string) (data string) {
	pick := func(wanted string, cells map[string]any) (row string) {
		for column := range strings.SplitSeq(wanted, ",") {
			row += fmt.Sprint(",", cells[column])
		}
		return row + "\n"
	}
	id := func(s int) string { return `"` + strings.ReplaceAll(fmt.Sprint(name, s), `"`, `""`) + `"` }
	links, log := "link_id,from_node_id,to_node_id,"+network+"\n", "time,segment,"+measures+"\n"
	for s := range 4 {
		links += fmt.Sprintf("%s,%d,%d", id(s), s, s+1) + pick(network, map[string]any{"length": 1000, "free_speed": 60, "name": id(9)})
	}
	for hour := range 6 * 24 {
		for s := range 4 {
			speed, peak := 60, hour%24 == 8 || hour%24 == 9
			if s == 1 && peak {
				speed = slow
			}
			if s != 3 || !peak {
				log += time.Date(2026, 3, 2, hour, 0, 0, 0, time.UTC).Format(time.RFC3339) + "," + id(s) + pick(measures, map[string]any{"speed": speed, "volume": 100})
			}
		}
	}
	dir, data := t.TempDir(), t.TempDir()
	for file, text := range map[string]string{"link.csv": links, "log.txt": log} {
		if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	liveOutput(t, "replay", filepath.Join(dir, "log.txt"), "--network", dir, "--trust-detectors", "--data", data)
	return data
}

func TestAReportHasTheFiguresOfItsPeriod(t *testing.T) {
	t.Parallel()
	data := reportStreet(t, "s", 15, "length,free_speed,name", "speed,volume")
	// At 15 km/h, 100 vehicles lose 3 minutes each: 5 hours. A level that is held over is no reading.
	expectInReport(t, data, "", "Traffic lost 60 vehicle-hours against driving at free speed, or 10 for each day", "The worst bottleneck was s9 (s1), with a queue on 6 of 6 days",
		"from 08:00 to 09:00, when it covered 33% of the measured road length", "564 usable readings of a possible 576", "on a usual day", "!cannot be pictured")
	expectInReport(t, data, "--units imperial --delay-below 30km/h --days mon --hours 9-12", "Traffic lost 3.3 vehicle-hours against driving at 18.6 mph",
		"up to 0.62 mi long", "Speed (mph)", "!km", "11 usable readings of a possible 12", "on the day of that queue")
	expectInReport(t, data, "--from 2026-03-05 --versus-through 2026-03-04", "Against Mon 2 Mar 2026, 00:00 to Wed 4 Mar 2026, 23:00", "The average day")

	s := startServe(t, "--data", data)
	_, served := s.request(t, http.MethodGet, "/v1/networks/default/report?top=1&title=March", "")
	s.stop(t)
	if served != liveOutput(t, "report", "--data", data, "--top=1", "--title=March") {
		t.Error("the server's report differs from that of the folder")
	}
}

func TestAReportSaysWhatItsDataCannotShow(t *testing.T) {
	need.Time(t)
	t.Parallel()
	expectInReport(t, reportStreet(t, "s", 15, "length,free_speed", "speed"), "", "longer than at free speed", "lacks the vehicle counts", "ranked by the impact", "!Traffic lost")
	expectInReport(t, reportStreet(t, "s", 15, "free_speed", "speed,volume"), "", "up to 1 segment long", "of the measured network", "!Traffic lost")
	expectInReport(t, reportStreet(t, "s", 60, "length,free_speed", "speed"), "", "No reading was congested", "No queue formed", "!The worst bottleneck")
	expectInReport(t, reportStreet(t, "s", 0, "length", "volume"), "", "Counts cannot tell a jam", "2,400 vehicles on an average weekday", "!congested")
	expectInReport(t, threeDays(t), "", "The ranking leaves out 1 suspect detector", "The worst bottleneck was segment s3", "Suspect detectors Place Days Time with a queue segment s1")
}

// On utah-i15, mp291.15 reads slow at all hours. The delay is that of an independent calculation.
func TestAReportDoubtsABottleneckBeforeASlowDetector(t *testing.T) {
	need.Time(t)
	t.Parallel()
	expectInReport(t, replayWeeks(t, "utah-i15"), "--delay-below 60mph --top 10", "Traffic lost 24,0", "The next segment, mp291.15, reaches only")
}

func TestUsersTextStaysTextInAReport(t *testing.T) {
	t.Parallel()
	const name = `</svg><img src=x onerror="a()">&lt;,`
	expectInReport(t, reportStreet(t, name, 15, "length,free_speed,name", "speed,volume"), "--title </title><script>a()</script>",
		"</title><script>a()</script> Mon 2 Mar", "The worst bottleneck was "+name+"9 ("+name+"1)", "!cannot be pictured")
}
