package output

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// TimeSpace is a picture of a road through time. Time runs to the right, and traffic upwards.
type TimeSpace struct {
	Title, Subtitle string
	Notes           []string // under the picture

	Low bool // gives the plot two thirds of its height, so that two pictures fit on a page

	Columns int
	Times   []Mark // at columns
	Breaks  []int  // the columns before which time jumps

	Bands        []Band // from the start of the road
	DistanceName string
	Distances    []Mark
	Places       []Mark // where there is no room for all, the earlier are kept

	Scale Scale

	CurveName string  // with its unit
	Curves    []Curve // at most three, in a panel below; may be empty
	Behind    *Range  // drawn behind the curves; may be nil
}

// Mark is a label on an axis.
type Mark struct {
	At    float64
	Label string
	Minor bool // drawn more lightly, and without a line across the picture
}

// Band is a part of the road, with a value for each column. NaN is drawn as missing.
type Band struct {
	From, To float64
	Values   []float64
}

// Curve has a value for each column, or NaN.
type Curve struct {
	Name   string
	Values []float64
}

// Scale divides values into classes of one width, from 0 up. The last has no upper limit.
type Scale struct {
	Name      string // with its unit
	Step      float64
	LowIsDark bool
}

// classColours grow steadily darker, so their order survives grey print and colour blindness.
var classColours = []string{"#fcf4c8", "#fddc85", "#fbb055", "#ef7d3b", "#cf4240", "#8c1d50", "#320d3c"}

// ScaleSteps is the number of limits between the classes of a Scale.
const ScaleSteps = 6

func (s Scale) colour(value float64) string {
	class := int(min(max(value/s.Step+1e-6, 0), ScaleSteps)) // a change of unit must not take a value below its limit
	if s.LowIsDark {
		class = ScaleSteps - class
	}
	return classColours[class]
}

// The layout, in pixels.
const (
	pictureWidth = 960
	plotLeft     = 62
	plotWidth    = 720
	plotRight    = plotLeft + plotWidth
	plotTop      = 96
	panelHeight  = 84
	lineHeight   = 15
)

// WriteSVG writes the picture. It has no script, style sheet or link, so it can go inside any page.
func (p *TimeSpace) WriteSVG(w io.Writer) error {
	var body svg
	body.text(plotLeft, 24, `font-size="17" font-weight="bold"`, shortened(p.Title, 90))
	body.text(plotLeft, 43, `font-size="13"`, shortened(p.Subtitle, 130))
	p.drawLegend(&body)
	p.drawBands(&body)
	p.drawDistances(&body)
	p.drawTimes(&body)
	y := float64(p.plotBottom() + 26)
	if len(p.Curves) > 0 {
		p.drawCurves(&body, y+22)
		y += 26 + panelHeight
	}
	for _, line := range wrapped(strings.Join(p.Notes, " "), 140) {
		y += lineHeight
		body.text(plotLeft, y, `font-size="11" fill="#555"`, line)
	}
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]d %[2]g" width="%[1]d" height="%[2]g" role="img" font-family="Helvetica,Arial,sans-serif" font-size="12" fill="#222">
<title>%[3]s</title>
<defs><pattern id="no-reading" width="6" height="6" patternUnits="userSpaceOnUse"><path d="M-1 7L7-1M-1 1L1-1M5 7L7 5" stroke="#9aa3ad" stroke-width=".8"/></pattern></defs>
<rect width="%[1]d" height="%[2]g" fill="#fff"/>
%[4]s</svg>
`, pictureWidth, y+10, escaped(p.Title+". "+p.Subtitle), body.String())
	return err
}

func (p *TimeSpace) plotHeight() int {
	if p.Low {
		return 210
	}
	return 320
}

func (p *TimeSpace) plotBottom() int { return plotTop + p.plotHeight() }

func (p *TimeSpace) x(column float64) float64 {
	return plotLeft + column/float64(p.Columns)*plotWidth
}

func (p *TimeSpace) y(distance float64) float64 {
	return float64(p.plotBottom()) - distance/p.Bands[len(p.Bands)-1].To*float64(p.plotHeight())
}

func (p *TimeSpace) drawLegend(b *svg) {
	const left, top, box = plotRight - (ScaleSteps+1)*44 - 116, 58, 44
	b.text(left-10, top+11, `text-anchor="end"`, p.Scale.Name)
	for class := range ScaleSteps + 1 {
		from := float64(class) * p.Scale.Step
		b.printf(`<rect x="%d" y="%d" width="%d" height="13" fill="%s"/>`, left+class*box, top, box, p.Scale.colour(from))
		b.text(float64(left+class*box), top+26, `text-anchor="middle" font-size="11"`, strconv.FormatFloat(from, 'f', -1, 32))
	}
	b.printf(`<rect x="%d" y="%d" width="24" height="13" fill="url(#no-reading)" stroke="#9aa3ad"/>`, plotRight-98, top)
	b.text(plotRight, top+11, `text-anchor="end"`, "no reading")
}

// drawBands draws each band as a few thick dashed lines, one for each colour, which takes
// far fewer bytes than a rectangle for each value.
func (p *TimeSpace) drawBands(b *svg) {
	b.printf(`<rect x="%d" y="%d" width="%d" height="%d" fill="url(#no-reading)"/>`, plotLeft, plotTop, plotWidth, p.plotHeight())
	b.printf(`<g transform="translate(%d) scale(%.6g 1)" shape-rendering="crispEdges" fill="none">`, plotLeft, plotWidth/float64(p.Columns))
	for _, band := range p.Bands {
		top, bottom := math.Round(p.y(band.To)), math.Round(p.y(band.From))
		if top == bottom {
			continue
		}
		colours := make([]string, p.Columns)
		for i, value := range band.Values {
			if !math.IsNaN(value) {
				colours[i] = p.Scale.colour(value)
			}
		}
		for _, colour := range classColours {
			if runs := runsOf(colours, colour); runs != "" {
				b.printf(`<path stroke="%s" stroke-width="%g" d="M0 %g%s"/>`, colour, bottom-top, (top+bottom)/2, runs)
			}
		}
	}
	b.printf(`</g>`)
	for _, column := range p.Breaks {
		b.printf(`<path d="M%.1f %dv%d" stroke="#555"/>`, p.x(float64(column)), plotTop, p.plotHeight())
	}
	b.printf(`<rect x="%d" y="%d" width="%d" height="%d" fill="none" stroke="#555"/>`, plotLeft, plotTop, plotWidth, p.plotHeight())
}

// runsOf returns the path commands that draw over the columns of one colour.
func runsOf(colours []string, colour string) string {
	var path []byte
	for {
		skip := slices.Index(colours, colour)
		if skip < 0 {
			return string(path)
		}
		end := skip
		for end < len(colours) && colours[end] == colour {
			end++
		}
		path, colours = fmt.Appendf(path, "m%d 0h%d", skip, end-skip), colours[end:]
	}
}
