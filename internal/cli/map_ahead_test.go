package cli

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// slowedStreet stores an hour of four mornings, from Monday 2 March, on a street of ten segments of 1 km.
// Its speeds are about 80, 90 and 100 km/h on the first three. On the last, s3 to s5 drop to 8 km/h at 08:30.
func slowedStreet(t *testing.T) (data string) {
	var nodes, links, log strings.Builder
	for i := range 11 {
		fmt.Fprintf(&nodes, "n%d,%.2f,40\n", i, -75+float64(i)/100)
	}
	for i := range 10 {
		fmt.Fprintf(&links, "s%d,n%[1]d,n%d,true,1000,120,High St\n", i, i+1)
	}
	for day, usual := range []int{80, 90, 100, 90} {
		for minute := 0; minute < 60; minute += 5 {
			for i := range 10 {
				speed := usual
				if day == 3 && minute >= 30 && i >= 3 && i <= 5 {
					speed = 8
				}
				fmt.Fprintf(&log, "2026-03-%02dT08:%02d:00Z,s%d,%d.%d\n", 2+day, minute, i, speed, minute/5%2)
			}
		}
	}
	dir, data := t.TempDir(), t.TempDir()
	writeFiles(t, dir, map[string]string{
		"node.csv":   "node_id,x_coord,y_coord\n" + nodes.String(),
		"link.csv":   "link_id,from_node_id,to_node_id,directed,length,free_speed,name\n" + links.String(),
		"config.csv": "long_length,speed\nmeter,kph\n",
		"log.csv":    "time,segment,speed_kmh\n" + log.String(),
	})
	liveOutput(t, "replay", filepath.Join(dir, "log.csv"), "--network", dir, "--data", data, "--k", "1")
	return data
}

func checkIncidentsAndForecast(t *testing.T, b *browser) {
	b.do(chromedp.Navigate(startServe(t, "--data", slowedStreet(t)).URL + "/#colour=usual&period=day"))
	const sign, red, grey = ".includes(0xffe14dff)", ".includes(0xff643dff)", ".includes(0xffa8939a)"
	drawn := func(selector string) string {
		return fmt.Sprintf(`document.querySelector(%q)?.getAttribute("d")`, selector)
	}

	// Three kilometres take 22 minutes, and usually 2.
	b.reads("#incidents", "High St eastbound (s5)", "+20 min", "Severe · since 08:30 · 3 km")
	b.await("its sign, on a road that is far worse than usual", pixels+sign+" && "+pixels+red)
	b.await("the usual behind the timeline", drawn("#history-chart .band.usual"))
	b.eval(`document.querySelector(".incident").click()`)
	b.reads("#detail", "20 min beyond the usual", "usual, and its range", "forecast, 80% range")
	// 90 km/h is a level of 25, and the threshold is 40. Heights count down from the top.
	b.await("the usual as a level", `((usual, limit, zero) => Math.abs((zero - usual) / (zero - limit) - 25 / 40) < 0.03)(
		...[".middle.usual", ".limit", ".grid"].map(name => document.querySelector("#detail .plot " + name).getPointAtLength(0).y))`)

	b.do(chromedp.Focus(chromedp.CSS("#slider")), chromedp.KeyEvent(kb.ArrowRight+kb.ArrowRight))
	b.reads("#banner", "Forecast for 09:05, made at 08:55")
	b.reads("#time", "Forecast, 10 min ahead")
	b.reads("#expected", "High St eastbound")
	b.reads("#detail", "no forecast of this incident")
	b.await("the forecast in the address", `/ahead=10m.*incident=/.test(location.hash)`)
	b.eval(`location.hash += "&route=-74.995,40;-74.905,40"`)
	b.reads("#trip", "Forecast, 09:05")
	b.await("nothing that has no forecast", `!/High St.*since|Worse than usual|Partition/s.test(document.body.innerText) && !`+pixels+sign)

	b.do(chromedp.KeyEvent(kb.End + kb.ArrowLeft))
	b.reads("#incidents", "at 08:50")
	b.do(chromedp.KeyEvent("p"))
	b.await("play to stop at the last tick", `!/ahead|at=/.test(location.hash) && document.querySelector("#play").innerText === "Play" && `+
		shownTime+` === Date.parse("2026-03-05T08:55Z")`)

	b.choose("#date", "2026-03-04T08:30")
	b.reads("#incidents", "too little history")
	b.reads("#detail", "not open", "too little history for the usual")
	b.await("roads without a typical", pixels+grey+" && !"+pixels+sign)
}
