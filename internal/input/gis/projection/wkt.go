package projection

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// maxDepth is far deeper than any real definition.
const maxDepth = 16

// node is an element of well-known text, such as UNIT["metre",1].
type node struct {
	keyword  string
	name     string // its first text, in lower case and with only letters and digits
	numbers  []float64
	children []*node
}

var wktToken = regexp.MustCompile(`"[^"]*"|[A-Za-z_]\w*\s*[\[(]|[\])]|[^\s,"\[\]()]+`)

// parseWKT returns the outermost element, or nil if the text is not well formed.
func parseWKT(text string) *node {
	open := []*node{{}}
	for _, token := range wktToken.FindAllString(text, -1) {
		top := open[len(open)-1]
		switch last := token[len(token)-1]; {
		case token[0] == '"':
			top.name = cmp.Or(top.name, fold(token))
		case last == '[' || last == '(':
			n := &node{keyword: strings.ToUpper(strings.TrimSpace(token[:len(token)-1]))}
			top.children, open = append(top.children, n), append(open, n)
		case last == ']' || last == ')':
			open = open[:len(open)-1]
		default:
			if x, err := strconv.ParseFloat(token, 64); err == nil {
				top.numbers = append(top.numbers, x)
			}
		}
		if len(open) == 0 || len(open) > maxDepth {
			return nil
		}
	}
	if len(open) != 1 || len(open[0].children) == 0 {
		return nil
	}
	return open[0].children[0]
}

// child returns the first child with a keyword, or an empty element.
func (n *node) child(keyword string) *node {
	for _, c := range n.children {
		if c.keyword == keyword {
			return c
		}
	}
	return &node{}
}

// number returns the number at a position, or 0.
func (n *node) number(i int) float64 {
	if i >= len(n.numbers) {
		return 0
	}
	return n.numbers[i]
}

// parameter returns the value of the first PARAMETER that has one of these names.
func (n *node) parameter(otherwise float64, names ...string) float64 {
	for _, c := range n.children {
		if c.keyword == "PARAMETER" && slices.Contains(names, c.name) {
			return c.number(0)
		}
	}
	return otherwise
}

func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}
