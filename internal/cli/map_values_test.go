package cli

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/tailback/tailback/internal/testkit/need"
)

func TestMapChartsValuesInEitherUnits(t *testing.T) {
	need.Time(t)
	b, dir, data := newBrowser(t), t.TempDir(), t.TempDir()
	writeFiles(t, dir, map[string]string{
		"node.csv":   "node_id,x_coord,y_coord\nw,8,49\ne,8.02,49\n",
		"link.csv":   "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes\nstreet,w,e,true,1609.344,100,2\n",
		"config.csv": "long_length,speed\nmeter,kph\n",
		"log.csv":    "time,segment,speed_mph,volume\n2026-03-02T08:00:00Z,street,55,10\n2026-03-02T08:01:00Z,street,50,20\n",
	})
	liveOutput(t, "replay", filepath.Join(dir, "log.csv"), "--network", dir, "--data", data, "--k", "1", "--measure", "speed")
	b.do(chromedp.Navigate(startServe(t, "--data", data, "--units", "imperial").URL + "/#segment=street"))
	defer b.finish()
	shows := func(texts ...string) {
		t.Helper()
		for _, text := range texts {
			b.await(text, fmt.Sprintf("%s.includes(%q)", detail, text))
		}
	}
	const mark = `document.querySelector("#detail .mark").textContent`

	shows("50 mph", "1,200 veh/h", "12 veh/mi/lane", "1 mi")
	b.do(chromedp.Click(chromedp.CSS(`[data-key="chart speed"]`)))
	b.await("a chart in mph", mark+` === "50 mph"`)
	b.eval(`(units => { units.value = "metric"; units.onchange() })(document.querySelector("#units"))`)
	shows("80.5 km/h", "7.5 veh/km/lane", "1.6 km")
	b.await("the choices in the address", `location.hash.includes("chart=speed&units=metric")`)
	b.do(chromedp.Reload())
	b.await("a chart in km/h", `document.querySelector("#detail .mark")?.textContent === "100 km/h"`) // as high as the range of the forecast

	checkIncidentsAndForecast(t, b)
}
