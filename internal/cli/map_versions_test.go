package cli

import (
	"fmt"
	"net/http"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tailback/tailback/internal/testkit/need"
)

func TestMapSwapsRoadsAtAChange(t *testing.T) {
	need.Time(t)
	b, before, after, data := newBrowser(t), t.TempDir(), t.TempDir(), t.TempDir()
	const header = "link_id,from_node_id,to_node_id,directed,length,free_speed,name\n"
	// The street between w and e is closed, two links are added, and up is renamed and listed last.
	// Before that, s has no road, so it is a cell by itself.
	for dir, links := range map[string]string{
		before: "street,w,e,true,1000,36,Main\nup,w,n,true,1500,36,Old Hill\ndown,n,e,true,1500,36,Vale\n",
		after:  "down,n,e,true,1500,36,Vale\nin,w,s,true,1000,36,Bypass\nout,s,e,true,1000,36,Bypass\nup,w,n,true,1500,36,New Hill\n",
	} {
		writeFiles(t, dir, map[string]string{
			"node.csv":   "node_id,x_coord,y_coord\nw,8,49\ne,8.01,49\nn,8.005,49.001\ns,8.005,48.999\n",
			"link.csv":   header + links,
			"config.csv": "long_length,speed\nmeter,kph\n",
			"log.csv":    "time,segment,speed\n2026-03-02T08:00:00Z,up,18\n2026-03-02T08:01:00Z,up,18\n",
		})
	}
	liveOutput(t, "replay", filepath.Join(before, "log.csv"), "--network", before, "--data", data, "--k", "1")
	s := startServe(t, "--data", data, "--network", after, "--update-network", "--broker-listen=127.0.0.1:0")
	waitUntilReady(t, s)
	b.do(chromedp.Navigate(s.URL + "/#segment=up&colour=cell&route=7.999,49;8.011,49"))
	defer b.finish()
	expect := func(name, measured, freeFlow, cells string) {
		t.Helper()
		b.await("the open segment as "+name, fmt.Sprintf("%s.includes(%q)", detail, name))
		b.await(measured+" measured", fmt.Sprintf("document.body.innerText.includes(%q)", measured))
		b.await(freeFlow+" in free flow", fmt.Sprintf(`document.querySelector("#trip .free b")?.innerText === %q`, freeFlow))
		b.await(cells, fmt.Sprintf(`document.querySelector("#legend").innerText.includes(%q)`, cells))
	}
	expect("Old Hill", "1 / 3", "1 min 40 s", "2 cells")

	for minute := 2; minute < 5; minute++ {
		body := fmt.Sprintf(`{"time": "2026-03-02T08:0%d:00Z", "readings": {"up": 18, "in": 36}}`, minute)
		if code, text := s.request(t, http.MethodPost, "/v1/networks/default/readings", body); code != http.StatusAccepted {
			t.Fatalf("%d %s", code, text)
		}
	}
	expect("New Hill", "2 / 4", "3 min 20 s", "1 cell")

	b.do(chromedp.Focus(chromedp.CSS("#slider")), chromedp.KeyEvent(kb.Home))
	expect("Old Hill", "1 / 3", "1 min 40 s", "2 cells")
	b.eval(`location.hash = "segment=street"`)
	b.await("that the closed street is gone", detail+`.includes("Not in")`)
	b.do(chromedp.Focus(chromedp.CSS("#slider")), chromedp.KeyEvent(kb.Home))
	b.await("the street in the past", detail+`.includes("Main")`)
}
