package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// queuedStreet stores two evenings on a street of ten segments, each of 1 km. On Friday 6 March, s1 to s3
// are slow. On Monday 9 March, after the clocks have changed, s6 and s7 are. The last two never have a reading.
func queuedStreet(t *testing.T) (data string) {
	var nodes, links, log strings.Builder
	id := func(i int) string { return strings.Replace(fmt.Sprint("s", i), "s2", `"s2,a"`, 1) }
	for i := range 11 {
		fmt.Fprintf(&nodes, "n%d,%.2f,40\n", i, -75+float64(i)/100)
	}
	for i := range 10 {
		fmt.Fprintf(&links, "%s,n%d,n%d,true,1000,100,Grünweg\n", id(i), i, i+1)
	}
	for day, speeds := range map[int][]int{6: {98, 30, 30, 20, 98, 98, 98, 98}, 9: {98, 98, 98, 98, 98, 98, 40, 40}} {
		for minute := 0; minute < 30; minute += 5 {
			for i, speed := range speeds {
				fmt.Fprintf(&log, "2026-03-%02dT21:%02d:00,%s,%d\n", day, minute, id(i), speed+minute/5%2)
			}
		}
	}
	dir, data := t.TempDir(), t.TempDir()
	lines := strings.SplitAfter(log.String(), "\n")
	slices.Sort(lines)
	writeFiles(t, dir, map[string]string{
		"node.csv":   "node_id,x_coord,y_coord\n" + nodes.String(),
		"link.csv":   "link_id,from_node_id,to_node_id,directed,length,free_speed,name\n" + links.String(),
		"config.csv": "long_length,speed\nmeter,kph\n",
		"log.csv":    "time,segment,speed_kmh\n" + strings.Join(lines, ""),
	})
	liveOutput(t, "replay", filepath.Join(dir, "log.csv"), "--network", dir, "--data", data, "--k", "1", "--timezone", "America/New_York")
	return data
}

// reads waits until the text of an element has all of these.
func (b *browser) reads(selector string, texts ...string) {
	b.t.Helper()
	for _, text := range texts {
		b.await(text+" in "+selector, fmt.Sprintf("document.querySelector(%q)?.innerText.includes(%q)", selector, text))
	}
}

// choose sets an input as a user would.
func (b *browser) choose(selector, value string) {
	b.t.Helper()
	b.eval(fmt.Sprintf(`(input => { input.value = %q; input.dispatchEvent(new Event("change")) })(document.querySelector(%q))`, value, selector))
}

func TestMapLeadsWithBottlenecks(t *testing.T) {
	b := newBrowser(t)
	b.do(chromedp.Navigate(startServe(t, "--data", queuedStreet(t)).URL))
	defer b.finish()
	const friday, monday = "Grünweg eastbound (s3)", "Grünweg eastbound (s7)"

	b.reads(".place", monday, "2 km", "down to 41 km/h", "where there are no readings")
	b.await("as many faults as query health lists", `/faults\s+2$/i.test(document.querySelector("#figures").innerText)`)
	b.reads("#lists", "s9", "never read")

	b.choose("#date", "2026-03-07T12:00")
	b.reads("#status", "No tick then")

	// The date is in the history's zone, and so is the day below: in UTC these evenings are the next morning.
	b.choose("#date", "2026-03-06T21:10")
	b.await("the tick that was picked", shownTime+` === Date.parse("2026-03-06T21:10:00-05:00")`)
	b.reads(".place", friday, "3 km", "down to 20 km/h")

	// The first ten white pixels in a row are at the top of the pin.
	b.await("a pin", pixels+".filter(p => p === 0xffffffff).length > 150")
	var x, y float64
	spot := b.eval(`((map, all) => {
		const at = all.findIndex((_, i) => all.subarray(i, i + 10).every(p => p === 0xffffffff)), box = map.getBoundingClientRect();
		return [box.x + at % map.width + 5, box.y + Math.floor(at / map.width) + 5];
	})(document.querySelector("#map"), ` + pixels + ")")
	if _, err := fmt.Sscanf(spot, "%g,%g", &x, &y); err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.MouseClickXY(x, y))
	b.reads("#detail", friday, "ranks 1 of 2")
	b.await("the corridor's picture", `document.querySelector("#picture img")?.naturalWidth > 0`)
	b.choose("#units", "imperial")
	b.reads("#detail", "1.9 mi", "down to 12 mph")
	b.do(chromedp.KeyEvent("5"))
	b.await("speeds in the legend", `/speed, mph/i.test(document.querySelector("#legend").innerText)`)

	b.do(chromedp.KeyEvent(kb.Escape), chromedp.Click(chromedp.CSS(`#tabs [data-key="bottlenecks"]`)))
	b.reads("#places", "2 bottlenecks", monday)
	b.eval(`document.querySelector('.place[data-key="s7"]').click()`)
	b.await("Monday's queue", shownTime+` >= Date.parse("2026-03-09T21:00:00-04:00")`)
	b.choose("#period", "day")
	b.reads("#places", "1 bottleneck from 9 Mar 21:00 to 9 Mar 21:25", monday)
	b.await("the view in the address", `location.hash.includes("list=bottlenecks&period=day&bottleneck=s7")`)
	b.do(chromedp.Reload())
	b.reads("#detail", monday, "ranks 1 of 1", "where there are no readings")

	b.do(chromedp.Focus(chromedp.CSS("#search")), chromedp.KeyEvent("grun"+kb.Enter))
	b.reads("#detail", "6.2 mi", monday) // the whole road, and its queue
	b.eval(`document.querySelector("#search").value = ""`)
	b.do(chromedp.Focus(chromedp.CSS("#search")), chromedp.KeyEvent("S6"+kb.Enter))
	b.await("the segment", `location.hash.includes("segment=s6")`)
	b.reads("#detail", monday)

	checkSensorsAreDrawnAsARoad(t, b)
}

func checkSensorsAreDrawnAsARoad(t *testing.T, b *browser) {
	dir, data := t.TempDir(), t.TempDir()
	writeFiles(t, dir, map[string]string{
		"matrix.csv": "1,1,1\n1,1,1\n1,1,1\n",
		"sites.csv":  "sensor_id,latitude,longitude\na,40,-75\nb,40,-74.99\nc,40,-74.98\n",
		"log.csv":    "time,a,b,c\n2026-03-02T08:00:00Z,90,91,5\n2026-03-02T08:01:00Z,91,92,6\n",
	})
	liveOutput(t, "replay", filepath.Join(dir, "log.csv"), "--network", filepath.Join(dir, "matrix.csv"), "--sites", filepath.Join(dir, "sites.csv"),
		"--measure", "density", "--data", data, "--k", "1")
	b.do(chromedp.Navigate(startServe(t, "--data", data).URL))
	b.reads("#places", "no direction of travel", "direction not known")
	b.await("a red line, and not two dots", pixels+".filter(p => p === 0xff643dff).length > 1000")
}
