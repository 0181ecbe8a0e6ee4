package regress

import (
	"errors"
	"fmt"
	"math"

	"github.com/econb/econb/frames"
)

// A LagChoice is the number of lagged differences in a Dickey-Fuller regression,
// or a way to choose it. The zero value chooses by AIC, from up to
// 12 (n/100)^(1/4) lags for n observations.
type LagChoice struct {
	criterion criterion
	lags      int
}

type criterion int

const (
	defaultCriterion criterion = iota
	fixedLags
	akaike
	schwarz
)

// Lags fixes the number of lags.
func Lags(n int) LagChoice { return LagChoice{fixedLags, n} }

// ByAIC chooses from 0 to most lags by Akaike's criterion, on the sample that they all share.
func ByAIC(most int) LagChoice { return LagChoice{akaike, most} }

// ByBIC is [ByAIC] with Schwarz's criterion.
func ByBIC(most int) LagChoice { return LagChoice{schwarz, most} }

// UnitRootOptions are those of [ADF], [EngleGranger] and [ResidualADF].
type UnitRootOptions struct {
	// Deterministic are the terms of the Dickey-Fuller regression or, in a test
	// of cointegration, those of the cointegrating regression.
	Deterministic Deterministic
	Lags          LagChoice
	// Drift says that the regressors of a cointegrating regression with a constant
	// alone have a drift, as log income does. One of them then acts as a trend,
	// which changes the critical values (Hansen 1992).
	Drift bool
}

// CriticalValues are those below which a test rejects.
type CriticalValues struct {
	OnePercent, FivePercent, TenPercent float64
}

// A UnitRootTest is a Dickey-Fuller test. Its null hypothesis is a unit root,
// which for a cointegrating residual means no cointegration. The p-value is
// asymptotic, and the critical values allow for the sample's size.
type UnitRootTest struct {
	Test
	Critical CriticalValues
	Lags     int
	// Regression is Δx(t) on the deterministic terms, x(t-1) and the lags of Δx.
	Regression *Regression

	series, null string
}

// ADF is the augmented Dickey-Fuller test: the t-statistic of g in
//
//	Δx(t) = a + g x(t-1) + c(1) Δx(t-1) + ... + c(p) Δx(t-p) + e(t)
func ADF(data *frames.Frame, column string, options UnitRootOptions) (_ *UnitRootTest, err error) {
	defer named("ADF", &err)
	if options.Drift {
		return nil, errors.New("the option Drift is for tests of cointegration: use Deterministic: Trend")
	}
	series, err := unbrokenSeries(data, column, options.Deterministic)
	if err != nil {
		return nil, err
	}
	test, err := series.dickeyFuller(options.Lags)
	if err != nil {
		return nil, err
	}
	test.judge(tauDistributions[options.Deterministic][0], test.Regression.Observations)
	test.null = "a unit root"
	return test, nil
}

// EngleGranger tests for cointegration: it regresses y on x by least squares,
// and applies [ResidualADF] to the residual.
func EngleGranger(data *frames.Frame, y string, x []string, options UnitRootOptions) (_ *UnitRootTest, err error) {
	defer named("EngleGranger", &err)
	d, s, err := staticRegression(data, y, x, options.Deterministic)
	if err != nil {
		return nil, err
	}
	d.y = frames.Column{Name: "residual of " + y, Values: d.residuals(s.coefficients)}
	d.x, d.terms, d.level = nil, 0, s.size
	return d.residualTest(len(x), options)
}

// staticRegression regresses y on x in levels, over their unbroken common sample.
func staticRegression(data *frames.Frame, y string, x []string, terms Deterministic) (design, solution, error) {
	d, err := cointegratingDesign(data, y, x, terms)
	if err == nil {
		d, err = d.unbroken(terms)
	}
	if err != nil {
		return design{}, solution{}, err
	}
	s, err := d.solve(d.allRows())
	if err == nil && s.exact {
		err = fmt.Errorf("%s is an exact linear combination of its regressors", y)
	}
	return d, s, err
}

// ResidualADF tests for cointegration, given a column that is the residual of a
// cointegrating regression on some number of integrated regressors, from 1 to
// 5. The Dickey-Fuller regression has no constant, and the critical values allow
// for the estimated relation (Phillips and Ouliaris 1990).
func ResidualADF(data *frames.Frame, column string, regressors int, options UnitRootOptions) (_ *UnitRootTest, err error) {
	defer named("ResidualADF", &err)
	series, err := unbrokenSeries(data, column, NoConstant)
	if err != nil {
		return nil, err
	}
	return series.residualTest(regressors, options)
}

func (d design) residualTest(regressors int, options UnitRootOptions) (*UnitRootTest, error) {
	terms := options.Deterministic
	if terms != Constant && terms != Trend {
		return nil, errors.New("the critical values are for a cointegrating regression with Constant or Trend")
	}
	if most := len(tauDistributions[terms]) - 1; regressors < 1 || regressors > most {
		return nil, fmt.Errorf("the critical values are for 1 to %d regressors, not %d", most, regressors)
	}
	if options.Drift && terms == Constant {
		terms, regressors = Trend, regressors-1
	}
	test, err := d.dickeyFuller(options.Lags)
	if err != nil {
		return nil, err
	}
	test.judge(tauDistributions[terms][regressors], test.Regression.Observations+test.Lags)
	test.null = "no cointegration"
	return test, nil
}

func (t *UnitRootTest) judge(distribution tauDistribution, n int) {
	t.PValue, t.Critical = distribution.pValue(t.Statistic), distribution.criticalValues(n)
}

// dickeyFuller tests the y of an unbroken design that has only deterministic terms.
func (d design) dickeyFuller(choice LagChoice) (*UnitRootTest, error) {
	column, n := d.y.Name, len(d.y.Values)
	d = d.with(shifted(d.y, -1))
	d.y, d.level = difference(d.y), max(d.level, magnitude(d.y.Values))
	level := len(d.x) - 1

	most := n/2 - d.terms - 2
	if most < 0 {
		return nil, fmt.Errorf("%s has only %d observations", column, n)
	}
	if choice.criterion == defaultCriterion {
		choice = ByAIC(min(most, int(math.Ceil(12*math.Pow(float64(n)/100, 0.25)))))
	}
	if choice.lags < 0 || choice.lags > most {
		return nil, fmt.Errorf("%d observations allow 0 to %d lags, not %d", n, most, choice.lags)
	}
	if err := checkSize(n, len(d.x)+choice.lags); err != nil {
		return nil, err
	}
	errExact := fmt.Errorf("%s has no random part: its past gives it exactly", column)
	if isConstant(d.y.Values[1:], d.level) {
		return nil, fmt.Errorf("%s does not vary, so %w", d.y.Name, errExact)
	}
	if s, err := d.solve(d.allRows()); err == nil && s.exact { // before its lags are found collinear
		return nil, errExact
	}
	for lag := 1; lag <= choice.lags; lag++ {
		d = d.with(shifted(d.y, -lag))
	}
	if choice.criterion != fixedLags {
		var err error
		if d, err = d.bestLeading(level+1, choice.criterion); err != nil {
			return nil, err
		}
	}
	r, err := d.fit(d.allRows(), Classical())
	if err != nil {
		return nil, err
	}
	if r.R2 > 1-collinear {
		return nil, errExact
	}
	return &UnitRootTest{Test: Test{Name: "ADF t", Statistic: r.at(level).T}, Lags: len(d.x) - level - 1, Regression: r, series: column}, nil
}

// bestLeading keeps as many of the first regressors as the criterion prefers, and no fewer than least.
func (d design) bestLeading(least int, by criterion) (design, error) {
	rows := d.allRows()
	n, penalty := float64(len(rows)), 2.0
	if by == schwarz {
		penalty = math.Log(n)
	}
	s, err := d.solve(rows)
	if err != nil {
		return d, err
	}
	best, lowest, rss := len(d.x), math.Inf(1), s.rss
	for k := len(d.x); k >= least; k-- {
		if value := n*math.Log(rss) + penalty*float64(k); value <= lowest {
			best, lowest = k, value
		}
		rss += s.explained[k-1]
	}
	d.x = d.x[:best]
	return d, nil
}

// Table returns the test as one row.
func (t *UnitRootTest) Table() *frames.Table {
	if t == nil || t.Regression == nil {
		return nil
	}
	one := func(value float64) []float64 { return []float64{value} }
	return newTable("Augmented Dickey-Fuller test", []string{t.series}).
		with("t", one(t.Statistic), 3).with("p-value", one(t.PValue), 3).with("lags", one(float64(t.Lags)), 0).
		with("1%", one(t.Critical.OnePercent), 2).with("5%", one(t.Critical.FivePercent), 2).with("10%", one(t.Critical.TenPercent), 2).
		WithNotes(t.Regression.sample()+".", "The null hypothesis is "+t.null+". Critical values and p-value are MacKinnon's.").
		WithNotes(t.Regression.design.notes...)
}

// String returns [UnitRootTest.Table] as text.
func (t *UnitRootTest) String() string { return t.Table().String() }
