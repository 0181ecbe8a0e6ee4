package regress

import (
	"math"
	"testing"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// cayData is Bianchi, Lettau and Ludvigson's sample, with our own fixed-coefficient cay as "deviation".
func cayData(t *testing.T) (*frames.Frame, *DynamicRegression) {
	data := must(frames.Read(testenv.Shared(t, "reference", "cay", "observables.csv")))
	dls := must(DLS(data, "c", []string{"a", "y"}, 6, Options{Errors: Classical()}))
	return must(frames.Join(data, dls.Deviations())), dls
}

func TestCayAgreesWithTheReference(t *testing.T) {
	var want struct {
		Table2 struct {
			Coefficients struct{ Ours []float64 }
			Errors       struct{ Ours []float64 } `json:"ols_se"`
			LogLik       float64
		}
		Table3       struct{ FC []float64 }
		Table5       struct{ FC [][]float64 }
		LowFrequency struct {
			D  []float64
			FC struct {
				Cosine, LogLik []float64
				Peak           float64
			}
		} `json:"low_frequency"`
	}
	testenv.ReadJSON(t, testenv.Shared(t, "reference", "cay", "expected.json"), &want)
	data, dls := cayData(t)
	agree(t, "Table 2", dls.Coefficients[:3], want.Table2.Coefficients.Ours, 1e-9)
	agree(t, "Table 2 errors", dls.StdErrors[:3], want.Table2.Errors.Ours, 1e-9)
	agree(t, "log-likelihood", []float64{dls.LogLik}, []float64{want.Table2.LogLik}, 1e-10)

	table3 := []float64{must(Autoregression(data, "deviation", 1, Options{})).Coefficients[1]}
	for lags := 1; lags <= 4; lags++ {
		table3 = append(table3, must(ResidualADF(data, "deviation", 2, UnitRootOptions{Lags: Lags(lags)})).Statistic)
	}
	agree(t, "Table 3", table3, want.Table3.FC, 1e-8)

	table5 := must(LongHorizon(data, "excess_return", []string{"deviation"}, []int{1, 4, 8, 12, 16}, Options{})).Table()
	for i, column := range []string{"deviation", "t", "adjusted R²"} {
		for h, value := range must(table5.Column(column)) {
			within(t, "Table 5 "+column, value-want.Table5.FC[i][h], -1e-6, 1e-6)
		}
	}

	cay, low := must(data.Select("deviation")), want.LowFrequency
	agree(t, "cosine transforms", must(CosineTransforms(cay, 12)).Lines()[0].Values, low.FC.Cosine, 1e-8)
	agree(t, "likelihood of d", must(FractionalLogLik(cay, 12, low.D)).Lines()[0].Values, low.FC.LogLik, 1e-8)
	within(t, "peak", must(FractionalD(cay, "deviation", 12)).D-low.FC.Peak, -0.005, 0.005)
}

// The paper's Tables 3 and 4 come from other programs, whose details it does not give.
func TestCayIsNearThePublishedCointegrationResults(t *testing.T) {
	data, _ := cayData(t)
	ccr := must(CCR(data, "c", []string{"a", "y"}, CCROptions{}))
	published := []float64{0.0774, 0.8690}
	for j, want := range published {
		within(t, "distance in standard errors", (ccr.Coefficients[j+1]-want)/ccr.StdErrors[j+1], -0.01, 0.01)
	}
	const inTheDataUnits = 1.006 // Andrews' bandwidth without standardising, where ours is 1.002
	agree(t, "coefficients", must(CCR(data, "c", []string{"a", "y"}, CCROptions{Bandwidth: inTheDataUnits})).Coefficients[1:], published, 0.005)
	agree(t, "errors", ccr.StdErrors[1:], []float64{0.0665, 0.0731}, 0.01)
	test := must(ccr.Park(1))
	agree(t, "H(0,1)", []float64{test.Statistic, test.PValue}, []float64{0.5720, 0.4495}, 0.02)

	critical := must(ResidualADF(data, "deviation", 2, UnitRootOptions{Drift: true})).Critical
	agree(t, "critical values", []float64{critical.FivePercent, critical.TenPercent}, []float64{-3.80, -3.52}, 0.01)
}

func TestYieldRegressionsAgreeWithTheReference(t *testing.T) {
	var want struct {
		Package struct {
			Shiller []float64 `json:"campbell_shiller"`
			Slopes  []float64 `json:"cp_slope"`
			R2      []float64 `json:"cp_r2"`
		}
	}
	testenv.ReadJSON(t, testenv.Shared(t, "reference", "gomezcram-yaron", "expected.json"), &want)
	data := must(frames.Read(testenv.Shared(t, "reference", "gomezcram-yaron", "observables_package.csv")))
	yields, maturities := must(data.Select("y12", "y24", "y36", "y48", "y60")), []int{12, 24, 36, 48, 60}
	agree(t, "Campbell-Shiller", must(CampbellShiller(yields, maturities, Options{})).Slopes(), want.Package.Shiller, 1e-6)
	piazzesi := must(CochranePiazzesi(yields, maturities, Options{}))
	agree(t, "Cochrane-Piazzesi", piazzesi.Slopes(), want.Package.Slopes, 1e-6)
	agree(t, "R²", piazzesi.R2(), want.Package.R2, 1e-6)
	if last := must(piazzesi.Factor().Column("factor"))[data.Len()-1]; math.IsNaN(last) {
		t.Error("the factor has no value in the last month")
	}
}
