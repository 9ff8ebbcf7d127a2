package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tailback/tailback/internal/testkit/need"
)

// Expressions that read the map's page.
const (
	shownTime = `Date.parse(document.querySelector("#time")?.dataset.time)`
	detail    = `document.querySelector("#detail").innerText`
	firstJam  = "#jams button.jam"
	// pixels reads a copy of the canvas.
	pixels = `(() => {
		const map = document.querySelector("canvas#map"), copy = new OffscreenCanvas(map.width, map.height).getContext("2d");
		copy.drawImage(map, 0, 0);
		return new Uint32Array(copy.getImageData(0, 0, map.width, map.height).data.buffer);
	})()`
	colours = "new Set(" + pixels + ").size"
)

// startDemo runs the demo, without a past, until the test ends, and returns the map's address.
func startDemo(t *testing.T, args ...string) string {
	cmd := liveCommand(t, append([]string{"demo", "--listen=127.0.0.1:0", "--broker-listen=127.0.0.1:0", "--past-days=0"}, args...)...)
	pipe, err := cmd.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() })
	log := bufio.NewReader(pipe)
	line, _ := log.ReadString('\n')
	go func() { _, _ = io.Copy(io.Discard, log) }()
	address, ok := strings.CutPrefix(strings.TrimSpace(line), "The map is at ")
	if !ok {
		t.Fatalf("the demo starts with %q, not with the map's address", line)
	}
	return address
}

func (b *browser) openJam() {
	b.t.Helper()
	b.await("a jam", fmt.Sprintf("document.querySelector(%q)", firstJam))
	before := b.eval(detail)
	b.do(chromedp.Click(chromedp.CSS(firstJam)))
	b.await("the jam's details", fmt.Sprintf("/jam/i.test(%s) && %[1]s !== %q", detail, before))
}

func TestMapFollowsTheDemo(t *testing.T) {
	need.Time(t)
	b := newBrowser(t)
	b.do(chromedp.Navigate(startDemo(t, "--speed=240")))
	defer b.finish()
	b.await("a tick", shownTime)
	for range 2 {
		b.await("a live tick", shownTime+" > "+b.eval(shownTime))
	}
	b.await("roads", colours+" > 10")
	b.await("a jam", fmt.Sprintf("document.querySelector(%q)", firstJam))
	jammed := b.eval(shownTime)
	b.await("later ticks", shownTime+" >= 5*60000 + "+jammed)

	live := b.eval(shownTime)
	b.do(chromedp.Focus(chromedp.CSS("#slider")), chromedp.KeyEvent(kb.Home))
	b.await("the first tick", shownTime+` === Date.parse("2026-03-02T06:15:00Z")`)
	for b.eval(shownTime+" < "+jammed) == "true" {
		before := b.eval(shownTime)
		b.do(chromedp.KeyEvent(kb.ArrowRight))
		b.await("the next tick", shownTime+" === 60000 + "+before)
	}
	b.openJam()
	if shown := b.eval(shownTime); shown != jammed {
		t.Errorf("the map was left at %s, but has moved to %s", jammed, shown)
	}

	b.checkPartitions()

	b.do(chromedp.Click(chromedp.CSS("#live")))
	b.await("live ticks again", shownTime+" > "+live)
}

// checkPartitions opens one of the demo's partitions, and then asks for the other shape.
func (b *browser) checkPartitions() {
	b.t.Helper()
	const (
		first = `document.querySelector("#partitions button")`
		list  = `document.querySelector("#partitions").innerText`
		shape = `document.querySelector("#shape")`
	)
	b.eval(`[...document.querySelectorAll("#modes button")].find(mode => mode.innerText === "Partition").click()`)
	b.await("compact partitions by name", first+`?.innerText.includes(" & ") && `+shape+`.value === "compact"`)
	// The map is still close to the jam, so there is land between the roads. Its opacity is 0.17.
	b.await("shaded outlines", "(all => all.filter(pixel => Math.abs((pixel >>> 24) - 43) < 3).length > all.length / 8)("+pixels+")")
	name, compact := b.eval(first+".querySelector('span').innerText"), b.eval(list)
	b.eval(first + ".click()")
	b.await("its name and gates", fmt.Sprintf(`%s.includes(%q) && /Gates in\s+[1-9].*Mean flow\s+[\d,.]+ veh\/h\/lane/is.test(%[1]s)`, detail, name))
	b.await("its diagram", `document.querySelectorAll(".diagram .tick").length > 5 && document.querySelector(".diagram .now")`)
	b.eval(`(shape => { shape.value = "free"; shape.onchange() })(` + shape + ")")
	b.await("free partitions", fmt.Sprintf(`location.hash.includes("shape=free") && %s && %s !== %q`, first, list, compact))
}

func TestMapComparesRoutes(t *testing.T) {
	need.Time(t)
	b, dir, data := newBrowser(t), t.TempDir(), t.TempDir()
	// The street takes 100 s, or 400 s in the second tick; the way round takes 300 s.
	writeFiles(t, dir, map[string]string{
		"node.csv": "node_id,x_coord,y_coord\nw,8,49\ne,8.01,49\nn,8.005,49.001\n",
		"link.csv": "link_id,from_node_id,to_node_id,directed,length,free_speed\n" +
			"street,w,e,true,1000,36\nup,w,n,true,1500,36\ndown,n,e,true,1500,36\n",
		"config.csv": "long_length,speed\nmeter,kph\n",
		"log.csv":    "time,segment,speed\n2026-03-02T08:00:00Z,street,36\n2026-03-02T08:01:00Z,street,9\n",
	})
	liveOutput(t, "replay", filepath.Join(dir, "log.csv"), "--network", dir, "--data", data, "--k", "1")
	b.do(chromedp.Navigate(startServe(t, "--data", data).URL))
	defer b.finish()
	times := func(want string) string {
		return fmt.Sprintf(`[...document.querySelectorAll("#trip .way b")].map(time => time.innerText).join() === %q`, want)
	}

	b.await("a tick", shownTime)
	b.do(chromedp.Click(chromedp.CSS("#route")))
	for _, share := range []float64{0.01, 0.99} { // beyond each end of the street
		var x, y float64
		spot := b.eval(fmt.Sprintf(`(box => [box.x + %g * box.width, box.y + 0.7 * box.height])(document.querySelector("#map").getBoundingClientRect())`, share))
		if _, err := fmt.Sscanf(spot, "%g,%g", &x, &y); err != nil {
			t.Fatal(err)
		}
		b.do(chromedp.MouseClickXY(x, y))
	}
	b.await("the way round beside the street", times("5 min 0 s,1 min 40 s"))
	b.await("a green line", pixels+".includes(0xff97dc3d)")
	b.do(chromedp.Focus(chromedp.CSS("#slider")), chromedp.KeyEvent(kb.Home))
	b.await("the street twice", times("1 min 40 s,1 min 40 s"))
	b.await("the route in the address", `/at=.*route=7\.9[\d.,]+;8\.01/.test(location.hash)`)
	b.do(chromedp.Reload())
	b.await("the same route again", times("1 min 40 s,1 min 40 s"))
	b.do(chromedp.KeyEvent(kb.Escape))
	b.await("no route", `!location.hash.includes("route") && !`+pixels+".includes(0xff97dc3d)")
}

func writeFiles(t *testing.T, dir string, files map[string]string) {
	for file, text := range files {
		if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func TestMapKeepsMarkupAsText(t *testing.T) {
	need.Time(t)
	b, dir := newBrowser(t), t.TempDir()
	const id, name = `<img src=x class=planted>`, `<b class=planted>High St</b>`
	// A street of six segments, of which only the first three have a name.
	files := map[string]string{"node.csv": "node_id,x_coord,y_coord\n", "link.csv": "link_id,from_node_id,to_node_id,directed,name\n"}
	log := "time,segment,density\n"
	for i := range 7 {
		files["node.csv"] += fmt.Sprintf("n%d,8.00%[1]d,49.5\n", i)
	}
	for i, road := range []string{name, name, name, "", "", ""} {
		files["link.csv"] += fmt.Sprintf("%s%d,n%[2]d,n%d,true,%s\n", id, i, i+1, road)
	}
	for minute := range 10 {
		for i, level := range []int{80, 80, 5, 5, 90, 90} {
			log += fmt.Sprintf("2026-03-02T08:0%d:00Z,%s%d,%d\n", minute, id, i, level+minute)
		}
	}
	files["log.csv"] = log
	writeFiles(t, dir, files)
	data := t.TempDir()
	liveOutput(t, "replay", filepath.Join(dir, "log.csv"), "--network", dir, "--data", data, "--k", "2")
	b.do(chromedp.Navigate(startServe(t, "--data", data).URL))
	defer b.finish()

	b.await("both jams", fmt.Sprintf("document.querySelectorAll(%q).length === 2", firstJam))
	for _, text := range []string{name, id} {
		jam := fmt.Sprintf("[...document.querySelectorAll(%q)].find(jam => jam.innerText.includes(%q))", firstJam, text)
		b.await("markup as text in the list", jam)
		b.eval(jam + ".click()")
		b.await("markup as text in the details", fmt.Sprintf("%s.includes(%q)", detail, text))
		if planted := b.eval(`document.querySelectorAll(".planted").length`); planted != "0" {
			t.Errorf("%s elements were made from the network's text", planted)
		}
	}
}
