package nb

import (
	"math"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/plotting"
)

func TestFiguresAndGonumPlotsAreShownAsPictures(t *testing.T) {
	figure := plotting.Line([]float64{0, 1}, []float64{1, 2}, plotting.Size(3, 2))
	for _, value := range []any{figure, Must(figure.Plot())} {
		outputs, err := render(value)
		if err != nil || len(outputs) != 1 || outputs[0][mimeSVG] == nil || outputs[0][mimePNG] == nil {
			t.Errorf("a %T gave %d outputs and no picture (%v)", value, len(outputs), err)
		}
	}
}

func TestValuesAreShownAsMarkup(t *testing.T) {
	yields := series.New([]float64{4.25, math.NaN()}, series.Float, "yield")
	for _, c := range []struct {
		value any
		want  string
	}{
		{Markdown("**bold**"), "**bold**"},
		{Math(`\rho`), `$$\rho$$`},
		{HTML("<hr>"), "<hr>"},
		{yields, "4.25"},
		{dataframe.New(yields), "2 × 1 gota frame"},
		{mat.NewDense(50, 2, nil), "50 × 2 matrix"},
	} {
		output := Must(render(c.value))[0]
		if markup := text(output[mimeHTML]) + text(output[mimeMarkdown]); !strings.Contains(markup, c.want) {
			t.Errorf("a %T is shown as %s, without %q", c.value, markup, c.want)
		}
	}
	if _, err := render((*frames.Frame)(nil)); err == nil {
		t.Error("a nil frame gave no error")
	}
}
