package cli

import (
	"context"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/server"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func TestOnlyLoopbackIsOpenUnasked(t *testing.T) {
	t.Setenv("TAILBACK_POST_TOKEN", "")
	for _, c := range []struct{ args, token, want string }{
		{"", "", "open"},
		{"--listen=[::1]:80", "", "open"},
		{"--listen=localhost:80", "", "open"},
		{"--listen=:80", "", "refused"},
		{"--listen=[::]:80", "", "refused"},
		{"--listen=localhost.example:80", "", "refused"},
		{"--listen=:80", "r", "closed"},
		{"--listen=:80 --no-auth", "", "open"},
	} {
		t.Setenv("TAILBACK_READ_TOKEN", c.token)
		flags := pflag.NewFlagSet("", pflag.PanicOnError)
		f, got := addHTTPFlags(flags), "closed"
		_ = flags.Parse(strings.Fields(c.args))
		if f.check() != nil { // which does not listen
			got = "refused"
		} else if f.access.Open {
			got = "open"
		}
		if got != c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}

func TestQuerySendsTheToken(t *testing.T) {
	t.Setenv("TAILBACK_READ_TOKEN", "sesame")
	address := startDemo(t, "--speed=1")
	for token, want := range map[string]string{"": "got none", "barley": "got another", "sesame": `no network "absent"`} {
		t.Setenv("TAILBACK_READ_TOKEN", token)
		out, _ := liveCommand(t, "query", "jams", "--server", address, "--name=absent").CombinedOutput()
		if !strings.Contains(string(out), want) || token != "" && strings.Contains(string(out), token) {
			t.Errorf("with the token %q: %s", token, out)
		}
	}
}

func TestMapGoesToTheOwnerAndAsksForTheToken(t *testing.T) {
	need.Time(t)
	b := newBrowser(t)
	t.Setenv("TAILBACK_READ_TOKEN", "sesame")
	owner := startDemo(t, "--speed=240")
	history, err := store.Create(t.TempDir(), fixtures.NewCity(200, 1).Network, tracker.Defaults(road.Density))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = history.Close() })
	standby, former := server.New(zerolog.Nop()), server.New(zerolog.Nop())
	first, second := httptest.NewServer(standby), httptest.NewServer(former)
	defer first.Close()
	defer second.Close()
	defer former.Remove("default")
	standby.Redirect("default", second.URL)
	former.Add(server.Network{History: history, Post: func(context.Context, []byte) error { return nil }})
	b.eval(`location.assign("` + first.URL + `/#colour=partition")`)
	defer b.finish()
	b.do(chromedp.WaitVisible(chromedp.CSS("#status.warning"))) // the former owner has no ticks
	former.Redirect("default", owner)
	former.Remove("default")

	for _, step := range [][2]string{{"needs its read token", "barley"}, {"refused that token", "sesame"}} {
		b.do(chromedp.WaitVisible(chromedp.CSS("#token")))
		b.await("the question", `document.querySelector("#sign-in:not([hidden])")?.innerText.includes("`+step[0]+`")`)
		b.do(chromedp.Focus(chromedp.CSS("#token")), chromedp.KeyEvent(step[1]+kb.Enter))
	}
	b.await("a tick", shownTime)
	b.await("a live tick", shownTime+" > "+b.eval(shownTime))
	if address := b.eval("location.href"); !strings.HasPrefix(address, owner+"#") || !strings.Contains(address, "colour=partition") || strings.Contains(address, "sesame") {
		t.Errorf("the address is %s", address)
	}
	b.do(chromedp.Reload())
	b.await("a tick, without asking again", shownTime)
}
