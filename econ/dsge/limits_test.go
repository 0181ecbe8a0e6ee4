package dsge

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

const autoregression = "var y; varexo e; model; y = 0.5*y(-1) + e; end; shocks; var e = 1; end; varobs y;"

func TestAbsurdSizesAreRefused(t *testing.T) {
	m := switchingEconomy()
	s := must(m.Solve(nil))
	data := must(s.Simulate(8, 1, m.Observables()...))
	for _, n := range []int{1e9, math.MaxInt, -1e9} {
		_, _, conditional := s.ConditionalMoments(Origin{}, n)
		for call, err := range map[string]error{
			"Response":              failure(s.Response(Impulse{Shock: "e_a", Horizon: n})),
			"SwitchResponse":        failure(s.SwitchResponse(Switch{To: "a:high", Horizon: n})),
			"ConditionalMoments":    conditional,
			"VarianceDecomposition": failure(s.VarianceDecomposition(Origin{}, n)),
			"Correlations":          failure(s.Correlations(n, "c")),
			"SampleCorrelations":    failure(SampleCorrelations(data, n, "c")),
			"TermStructure":         failure(s.TermStructure(n)),
			"Simulate":              failure(s.Simulate(n, 1)),
			"DrawFuture":            failure(m.DrawFuture(nil, data, n, 1)),
			"a maturity":            failure(s.Moments(fmt.Sprintf("yield(%d)", n))),
			"an expectation":        failure(s.Moments(fmt.Sprintf("expected(c, %d)", n))),
			"a declared maturity":   failure(must(Load("testdata/economy.mod")).WithYieldCurve(YieldCurve{LogDiscountFactor: "q", Yields: map[string]int{"y": n}})),
			"Lags":                  failure(s.Report(ReportOptions{Lags: n})),
			"Periods":               failure(s.Report(ReportOptions{Periods: n})),
			"Horizons":              failure(s.Report(ReportOptions{Horizons: []int{n}})),
			"Responses":             failure(s.Report(ReportOptions{Responses: max(n, -n)})),
		} {
			if err == nil {
				t.Errorf("%s takes %d", call, n)
			}
		}
	}
}

func TestSizesThatMultiplyPastTheMemoryAreRefused(t *testing.T) {
	const lagged = `var y; varexo e; model; y = 0.5*y(-%d) + 0.1*y(-1)^2 + e; end; shocks; var e = 1; end; varobs y;
	yield_curve; log_discount_factor = -y(+1); end; stoch_simul(order=%d);`
	model := func(lag, order int) *Model { return must(Parse("lag.mod", fmt.Sprintf(lagged, lag, order))) }
	zeros := func(periods int) *frames.Frame {
		return must(frames.New(frames.Observation(1), frames.Column{Name: "y", Values: make([]float64, periods)}))
	}
	first, many := must(model(40, 1).Solve(nil)), slices.Repeat([]string{"y"}, 20_000)
	for want, err := range map[string]error{
		"order 2 with 500 variables": failure(model(500, 2).Solve(nil)),
		"order 2 with 499 variables": failure(model(499, 2).Likelihood(zeros(5), econ.FilterOptions{})),
		"bonds of up to 10000":       failure(must(model(24, 3).Solve(nil)).Moments("yield(10000)")),
		"autocovariances of 401":     failure(first.Correlations(10_000, "y", many[:400]...)),
		"20000 series":               failure(first.Moments(many...)),
		"a history of 200000":        failure(first.Smooth(zeros(200_000))),
	} {
		testenv.WantError(t, err, "lag.mod", want, "GB")
	}
}

func TestJumpsCannotMakeAFilterOfEndlessRegimes(t *testing.T) {
	m := must(Parse("m", "var y; varexo e a b c d f g; model; y = e + a + b + c + d + f + g; end; shocks; var e = 1; end; varobs y;"))
	for _, shock := range strings.Fields("a b c d f g") {
		m = must(m.WithChain(Chain{Name: "of_" + shock, Stay: []string{"0.9", "0.9"}, Jump: map[string]string{shock: "1"}}))
	}
	testenv.WantError(t, failure(must(m.Solve(nil)).StateSpace()), "4,096", "at most 1,024")
}

func TestARangeOfHorizonsHasTheLimitOfOne(t *testing.T) {
	report := func(horizons string) (*Report, error) {
		m, err := Parse("m", autoregression+"stoch_simul(order=1, conditional_variance_decomposition="+horizons+");")
		if err != nil {
			return nil, err
		}
		return must(m.Solve(nil)).Report(m.ReportOptions())
	}
	for _, horizons := range []string{"20000", "[1:20000]", "[1, 4, 5:1000000000]"} {
		testenv.WantError(t, failure(report(horizons)), "10", "000")
	}
	if got := len(must(report("[3:300, 1]")).ConditionalDecompositions); got != 299 {
		t.Errorf("%d decompositions", got)
	}
}

func TestAReportCanLeaveOutTheMoments(t *testing.T) {
	m := must(Parse("m", autoregression+"stoch_simul(order=1, nomoments, conditional_variance_decomposition=2);"))
	options := m.ReportOptions()
	if whole := must(must(m.Solve(nil)).Report(options)); whole.Moments == nil || !m.SkipsMoments() {
		t.Error("a program that asks for a report gets its moments, and can learn that the file skips them")
	}
	options.NoMoments = true
	if short := must(must(m.Solve(nil)).Report(options)); len(short.Tables()) != 1 || len(short.Responses) != 1 || strings.Contains(short.String(), "Moments") {
		t.Errorf("without moments the report is\n%s", short)
	}
}
