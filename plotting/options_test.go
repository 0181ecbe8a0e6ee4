package plotting

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func twoShocks() []*frames.Curves {
	return []*frames.Curves{responses("Technology", 1, false), responses("Policy", -2, false)}
}

func TestOnlyKeepsTheShocksOverAGridsColumns(t *testing.T) {
	for _, only := range []Option{nil, Only("Real rate", "Policy rate"), Only("Real rate", "Consumption")} {
		var titles []string
		for _, p := range must(ResponseGrid(twoShocks(), only).page()).Panels[:4] {
			titles = append(titles, p.Plot.Title.Text)
		}
		if !slices.Equal(titles, []string{"Technology", "Policy", "", ""}) {
			t.Errorf("the first two rows have the titles %q", titles)
		}
	}
}

func TestGridsAreOverlaidOnlyInOneOrder(t *testing.T) {
	grid, reversed := ResponseGrid(twoShocks(), Only("Consumption", "Real rate")), ResponseGrid(twoShocks(), Only("Real rate", "Consumption"))
	if err := grid.Overlay(reversed).Err(); err == nil || !strings.Contains(err.Error(), `panel 1 is for "Consumption"`) {
		t.Errorf("one variable over another gave the error %v", err)
	}
	if err := grid.Overlay(reversed.With(Only("Consumption", "Real rate"))).Err(); err != nil {
		t.Error(err)
	}
}

func TestSeparateKeepsAFittedLineWithItsPoints(t *testing.T) {
	data := usData("FEDFUNDS", "GS1", "GS10")
	f := Scatter(data, "FEDFUNDS", "GS1").Overlay(Scatter(data, "FEDFUNDS", "GS10")).With(FitLine(), Separate())
	if len(f.panels) != 2 {
		t.Fatalf("two clouds are in %d panels", len(f.panels))
	}
	for i, name := range []string{"GS1", "GS10"} {
		if s := f.panels[i].series; len(s) != 2 || s[0].name != name || !s[1].follows {
			t.Errorf("panel %d does not hold just %s and its line", i+1, name)
		}
	}
}

func TestTogetherUndoesSeparate(t *testing.T) {
	f := TimeSeries(usData("GS1", "GS10"))
	if !slices.Equal(must(f.With(Separate(), Together()).Encode("pgf")), must(f.Encode("pgf"))) {
		t.Error("the figure changed")
	}
}

func TestLegendsGoWhereTheyAreTold(t *testing.T) {
	yields, others := TimeSeries(usData("GS1", "GS10")), TimeSeries(usData("UNRATE", "TB3MS"))
	if page := must(Panels([]*Figure{yields, others}, SharedLegend()).page()); len(page.Legend) != 4 {
		t.Errorf("SharedLegend gave %d shared entries", len(page.Legend))
	}
	if page := must(Panels([]*Figure{yields, yields}, PanelLegends()).page()); len(page.Legend) != 0 || len(page.Panels[1].Legend) != 2 {
		t.Errorf("PanelLegends left %d shared entries", len(page.Legend))
	}
}

func TestOptionsReachTheDrawing(t *testing.T) {
	f := Line([]float64{1, 10, 100}, []float64{1, 2, 3}, LogX(), XRange(2, 50), FontSize(12), Style("", Width(2.5)),
		Note("dropped"), NoNotes(), Annotate(10, 2, "middle"))
	p := must(f.Plot())
	if _, log := p.X.Scale.(plot.LogScale); !log || p.X.Min != 2 || p.X.Max != 50 || p.Title.TextStyle.Font.Size != 12 {
		t.Errorf("x is a %T from %g to %g, and the type has %v points", p.X.Scale, p.X.Min, p.X.Max, p.Title.TextStyle.Font.Size)
	}
	if texts := textsOf(f); !slices.Contains(texts, "middle") || slices.Contains(texts, "dropped") {
		t.Errorf("the texts are %q", texts)
	}
	if !strings.Contains(string(must(f.Encode("pgf"))), `\pgfsetlinewidth{2.5bp}`) {
		t.Error("no line is 2.5 points wide")
	}
}

// drawn returns the series of the first panel, binned and stacked.
func drawn(f *Figure) []*painter {
	order, _ := f.legendOrder()
	return arrange(f.panels[0].painters(must(newTheme(f.format)), order))
}

func TestBinsAndStackedCurves(t *testing.T) {
	if bars := drawn(Histogram([]float64{0, 1, 1.5, 4}, Bins(2)))[0]; !slices.Equal(bars.x, []float64{1, 3}) {
		t.Errorf("two bins have the middles %v", bars.x)
	}
	shares := must(frames.NewCurves("Horizon", []float64{1, 2},
		frames.Line{Name: "supply", Values: []float64{0.25, 0.5}}, frames.Line{Name: "demand", Values: []float64{0.75, 0.5}}))
	if top := drawn(StackedCurves(shares))[1]; !slices.Equal(top.base, []float64{0.25, 0.5}) || !slices.Equal(top.y, []float64{1, 1}) {
		t.Errorf("the upper layer runs from %v to %v", top.base, top.y)
	}
}

func TestOverlayMovesTitlesThatDifferToTheLegend(t *testing.T) {
	first, second, third := Responses(responses("In regime 1", 1, false)), Responses(responses("In regime 2", 2, false)), Responses(responses("In regime 3", 3, false))
	all := first.Overlay(second, third)
	checkTexts(t, all, "In regime 1", "In regime 2", "In regime 3")
	if all.title != "" || first.With(Title("Mine")).Overlay(second).title != "Mine" || first.Overlay(first).title != "In regime 1" {
		t.Errorf("the overlay's title is %q; only a title of the user's, or one that all parts share, should stay", all.title)
	}
}

func TestRoundingErrorIsDrawnAsZero(t *testing.T) {
	curves := must(frames.NewCurves("horizon", []float64{0, 1},
		frames.Line{Name: "large", Values: []float64{1, 0.5}},
		frames.Line{Name: "small", Values: []float64{1e-9, 0}},
		frames.Line{Name: "zero", Values: []float64{1e-17, 0}, Lower: []float64{-2e-15, 0}, Upper: []float64{1e-15, 0}}))
	for _, figure := range []*Figure{Responses(curves), ResponseGrid([]*frames.Curves{curves})} {
		if small, zero := figure.panels[1].series[0], figure.panels[2].series[0]; small.y[0] != 1e-9 || zero.y[0] != 0 || zero.bands != nil {
			t.Errorf("the responses are drawn as %v and %v, with the bands %v", small.y, zero.y, zero.bands)
		}
	}
}

func TestAbsurdWidthIsRefused(t *testing.T) {
	for _, option := range []Option{Style("", Width(1e9)), HLine(0, Width(math.NaN()))} {
		_, err := Line([]float64{0, 1}, []float64{0, 1}, option).Encode("png")
		testenv.WantError(t, err, "Width", "from 0 to 72")
	}
}
