package show

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/dsge"
	"github.com/econb/econb/econ/longrun"
	"github.com/econb/econb/econ/markov"
	"github.com/econb/econb/econ/regress"
	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/frames/datasets"
	"github.com/econb/econb/internal/atomicfile"
	"github.com/econb/econb/internal/testenv"
	"github.com/econb/econb/kernel/internal/output"
	"github.com/econb/econb/plotting"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// shown returns a value's plain text, with single spaces, and its markup.
func shown(value any) (plain, markup string) {
	for _, bundle := range must(render(value)) {
		plain += text(bundle[output.Text]) + "\n"
		markup += text(bundle[output.HTML])
	}
	isRule := func(word string) bool { return strings.Trim(word, "-") == "" }
	return strings.Join(slices.DeleteFunc(strings.Fields(plain), isRule), " "), markup
}

func TestFiguresAndGonumPlotsAreShownAsPictures(t *testing.T) {
	figure := plotting.Line([]float64{0, 1}, []float64{1, 2}, plotting.Size(3, 2))
	for _, value := range []any{figure, must(figure.Plot()), []*plotting.Figure{figure}} {
		outputs, err := render(value)
		if err != nil || len(outputs) != 1 || !strings.Contains(text(outputs[0][output.SVG]), "<svg") || outputs[0][output.PNG] == nil {
			t.Errorf("a %T gave %d outputs and no picture (%v)", value, len(outputs), err)
		}
	}
}

func TestResultsAreShownAsShortLabelledTables(t *testing.T) {
	yields := series.New([]float64{4.25, math.NaN()}, series.Float, "yield")
	data := must(must(datasets.Quarterly()).Select("GS10"))
	trend, cycle, _ := data.HPFilter(1600)
	model := must(dsge.Parse("ar", `var GS10; varexo e; parameters rho; rho = 0.9; model; GS10 = 0.5 + rho*GS10(-1) + e; end;
		shocks; var e = 1; end; varobs GS10; estimated_params; rho, beta_pdf, 0.5, 0.2; end;`))
	solution, chain := must(model.Solve(nil)), must(markov.Staying(0.9, 0.5))
	smoothed := must(statespace.Smooth(must(solution.StateSpace()), data))
	regime := switching.Regime{Intercept: []float64{1}, Lags: [][][]float64{{{0.5}}}, Covariance: [][]float64{{1}}}
	for _, c := range []struct {
		value any
		want  string
	}{
		{yields, "yield 0 4.25"},
		{dataframe.New(yields), "2 × 1 gota frame"},
		{mat.NewDense(50, 50, nil), "50 × 50 matrix"},
		{[][]float64{{1, 0.5}, {0.25, 2}}, "0 1 0 1 0.5 1 0.25 2 2 × 2 matrix"},
		{[][]int{{1}, {2, 3}}, "2 rows of unequal lengths, from 1 to 2"},
		{make([]float64, 200), "199 0 200 numbers"},
		{econ.Params{"rho": 1.0 / 3, "beta": 1234567}, "beta 1234567 rho 0.333333"},
		{regress.Coefficient{Value: 1, StdError: 0.5}, "Value 1 StdError 0.5"},
		{datasets.Recessions()[:2], "Peak Trough"},
		{trend, "Trend, by the HP filter"},
		{cycle, "Cycle, by the HP filter"},
		{chain, "from regime 1 0.9 0.1"},
		{model, "Model ar parameter value prior rho 0.9"},
		{solution, "GS10 5"},
		{must(solution.Smooth(data)), "date GS10"},
		{smoothed, "LogLik -"},
		{smoothed.States, "The means"},
		{must(data.Yields(10)), "date"},
		{must(must(longrun.New(longrun.Options{})).Solve(nil)), "longrun.RiskPrices"},
		{must(switching.NewSystem([]string{"y"}, []switching.Regime{regime, regime}, chain)), "A switching VAR"},
		{must(regress.Autoregression(data, "GS10", 1, regress.Options{})), "GS10"},
	} {
		plain, markup := shown(c.value)
		if !strings.Contains(plain, c.want) || !strings.Contains(markup, "<table") || len(plain) > 900 || strings.Contains(plain, "0x") {
			t.Errorf("a %T is shown as %s\nwant a short table with %q", c.value, plain, c.want)
		}
	}
}

func rates() {}

func TestOtherValuesAreShownAsText(t *testing.T) {
	type loop struct{ Next *loop }
	ring := &loop{}
	ring.Next = ring
	for _, c := range []struct {
		value any
		want  string
	}{
		{1.0 / 3, "0.3333333333333333"},
		{[]string{"a", "b"}, "[a b]"},
		{[][]float64{}, "[]"},
		{new(3), "3"},
		{frames.Quarter(1990, 1), "1990Q1"},
		{rates, "show.rates is a function; call it: show.rates()"},
		{new(frames.Frame).Tail, "Tail is a function; call it: Tail(...)"},
		{func() {}, "this is a function; call it by adding its arguments in ( )"},
		{plotting.Title("a"), "this plotting.Option is to be passed to a function that takes one"},
		{new(statespace.Kalman), "statespace.Kalman: type a dot after its name and press Tab to see what it offers"},
		{ring, "show.loop value Next {Next: show.loop}"},
	} {
		if got, _ := shown(c.value); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
	if _, markup := shown(map[string]string{"<b>": "<i>"}); strings.Contains(markup, "<b>") || strings.Contains(markup, "<i>") {
		t.Errorf("text became markup: %s", markup)
	}
}

func TestWhatCannotBeShownIsAnError(t *testing.T) {
	testenv.WantError(t, Try((*frames.Frame)(nil)), "*frames.Frame is nil")
	testenv.WantError(t, Try(1, errors.New("no data")), "no data")
	testenv.WantError(t, Try(plotting.TimeSeries(nil)), "plotting")
	testenv.WantError(t, Try(dataframe.New().Select("x")), "gota")
}

func TestASavedFileIsShownAsALink(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("HOME", dir)
	var paths []string
	atomicfile.OnSave = func(path string) { paths = append(paths, path) }
	defer func() { atomicfile.OnSave = nil }()
	data := must(frames.New(frames.Year(2000), frames.Column{Name: "y", Values: []float64{1, 2}}))
	err := errors.Join(data.Save("~/work/a #1.csv"), plotting.TimeSeries(data).Save("~/b.svg"))
	if _, missing := os.Stat(filepath.Join(dir, "b.svg")); err != nil || missing != nil || data.Save("~/c.doc") == nil {
		t.Fatal(err, missing)
	}
	must(frames.Read("~/work/a #1.csv"))
	markup := text(savedFiles(filepath.Join(dir, "work"), paths)[output.HTML])
	if want := `Saved <a href="a%20%231.csv">a #1.csv</a>, ` + dir + "/b.svg<"; !strings.Contains(markup, want) {
		t.Errorf("got %s, want %s", markup, want)
	}
}

func TestShowingAndKeepingLinkNothingHeavy(t *testing.T) {
	testenv.DependOnSource(t)
	for path := range strings.Lines(string(must(exec.Command("go", "list", "-deps", ".", "..", "../../nb").Output()))) {
		for _, heavy := range []string{"gonum", "gota", "excelize", "econb/econb/econ", "econb/frames", "net/http"} {
			if strings.Contains(path, heavy) {
				t.Errorf("every cell would link %s", path)
			}
		}
	}
}
