package repository

import (
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"
	"testing"
)

var (
	codeBlock   = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	codeSpan    = regexp.MustCompile("`[^`\n]*`")
	link        = regexp.MustCompile(`\]\(([^)\s]+)[^)]*\)`)
	heading     = regexp.MustCompile(`(?m)^#+ +(.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestEveryLinkInTheManualResolves(t *testing.T) {
	for _, page := range filesEndingIn(t, ".md") {
		for _, l := range relativeLinks(t, page) {
			if _, err := fs.Stat(root, l.file); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, l.file)
			} else if l.anchor != "" && !anchors(t, l.file)[l.anchor] {
				t.Errorf("%s links to #%s, which is no heading of %s", page, l.anchor, l.file)
			}
		}
	}
}

func TestTheIndexListsEveryPage(t *testing.T) {
	const index = "docs/README.md"
	listed := map[string]bool{index: true}
	for _, l := range relativeLinks(t, index) {
		listed[l.file] = true
	}
	for _, page := range filesEndingIn(t, ".md") {
		if strings.HasPrefix(page, "docs/") && !listed[page] {
			t.Errorf("%s does not list %s", index, page)
		}
	}
}

// target is where a link leads. The file's path starts at the repository's root.
type target struct{ file, anchor string }

func relativeLinks(t *testing.T, page string) (targets []target) {
	prose := codeSpan.ReplaceAllString(codeBlock.ReplaceAllString(read(t, page), ""), "")
	for _, match := range link.FindAllStringSubmatch(prose, -1) {
		switch file, anchor, _ := strings.Cut(match[1], "#"); {
		case file == "":
			targets = append(targets, target{page, anchor})
		case !strings.Contains(file, ":"):
			targets = append(targets, target{path.Join(path.Dir(page), file), anchor})
		}
	}
	return targets
}

// anchors returns the anchors of a page's headings, made as GitHub makes them.
func anchors(t *testing.T, page string) map[string]bool {
	found := map[string]bool{}
	for _, match := range heading.FindAllStringSubmatch(codeBlock.ReplaceAllString(read(t, page), ""), -1) {
		base := strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
		anchor := base
		for repeat := 1; found[anchor]; repeat++ {
			anchor = fmt.Sprint(base, "-", repeat)
		}
		found[anchor] = true
	}
	return found
}
