package cli

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/tailback/tailback/internal/testkit/need"
)

type cutNode struct {
	ID     string `json:"node"`
	Cells  []int  `json:"cells"`
	Bits   string `json:"bits"`
	Number int    `json:"number"`
}

func cutExample(t *testing.T, example string, args ...string) []cutNode {
	t.Helper()
	var answer struct {
		Nodes []cutNode `json:"nodes"`
	}
	text := liveOutput(t, append([]string{"cells", "--format=json", "--network", need.Shared(t, "data/examples/"+example)}, args...)...)
	if err := json.Unmarshal([]byte(text), &answer); err != nil {
		t.Fatal(err)
	}
	return answer.Nodes
}

func TestCellsGivesTheSubNetworksOfTheRPReport(t *testing.T) {
	for method, want := range map[string]string{
		"rp1": "[[1 2 3 4 5 6 7 8] [9 10 11] [12 14 16 17 18 19 20 21] [13 15 22 23 24]]",
		"rp2": "[[1 2 3 4 5 6 7 8] [9 10 11 12 13 14 15] [16 17 18 19 20 21] [22 23 24]]",
	} {
		var members [][]int
		for _, n := range cutExample(t, "rp-24-nodes", "--method", method, "--max-size=8", "--min-density=0.1") {
			id, err := strconv.Atoi(n.ID)
			if err != nil {
				t.Fatal(err)
			}
			if n.Cells[0] == len(members) {
				members = append(members, nil)
			}
			members[n.Cells[0]] = append(members[n.Cells[0]], id)
		}
		for _, cell := range members {
			slices.Sort(cell)
		}
		slices.SortFunc(members, slices.Compare)
		if got := fmt.Sprint(members); got != want {
			t.Errorf("%s: got %s, want %s", method, got, want)
		}
	}
}

func TestCellsGivesTheOSRMExample(t *testing.T) {
	const want = "[{0 [0 0 0] 00 2} {1 [1 0 0] 01 4} {2 [2 1 0] 10 5} {3 [3 1 0] 11 6} " +
		"{4 [0 0 0] 00 3} {5 [1 0 0] 01 0} {6 [2 1 0] 10 1} {7 [3 1 0] 11 7} {8 [4 2 1]  8} {9 [4 2 1]  9}]"
	if got := fmt.Sprint(cutExample(t, "osrm-10-nodes", "--max-size=2,4,8")); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestMapColoursByCell(t *testing.T) {
	need.Time(t)
	const legend = `document.querySelector("#legend")?.textContent`
	b := newBrowser(t)
	b.do(chromedp.Navigate(startDemo(t) + "#colour=cell"))
	defer b.finish()
	b.await("the finest cells", `/level 1\d+ cells.*[1-9]\d* cut segments/.test(`+legend+`)`)
	b.eval(`Object.assign(document.querySelector("#cell-level"), {value: 2}).dispatchEvent(new Event("change"))`)
	b.await("the next level", `/level 2/.test(`+legend+`) && location.hash.includes("level=2")`)
}
