package regress_test

import (
	"fmt"
	"log"

	"github.com/econb/econb/econ/regress"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/frames/datasets"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func quarterly() *frames.Frame { return must(must(datasets.Quarterly()).Window("1962", "2019")) }

func ExampleOLS() {
	fit := must(regress.OLS(quarterly(), "GS10", []string{"FEDFUNDS"}, regress.Options{Errors: regress.NeweyWest(8)}))
	slope := must(fit.Coefficient("FEDFUNDS"))
	fmt.Printf("%.3f (%.3f), R² %.2f\n", slope.Value, slope.StdError, fit.R2)
	// Output: 0.715 (0.054), R² 0.82
}

func ExampleADF() {
	test := must(regress.ADF(quarterly(), "GS10", regress.UnitRootOptions{Lags: regress.Lags(4)}))
	fmt.Printf("%v; 5%% critical value %.2f\n", test.Test, test.Critical.FivePercent)
	// Output: ADF t = -1.278, p = 0.639; 5% critical value -2.87
}

func ExampleCCR() {
	logs := must(quarterly().Select("PCECC96", "GDPC1")).Log()
	fit := must(regress.CCR(logs, "PCECC96", []string{"GDPC1"}, regress.CCROptions{}))
	fmt.Printf("%.3f; %v\n", must(fit.Coefficient("GDPC1")).Value, must(fit.Park(1)))
	// Output: 1.085; H(0,1) = 0.03566, p = 0.850
}

func ExampleCampbellShiller() {
	yields := must(must(must(datasets.Monthly()).Select("GS1", "GS2", "GS3")).Window("1977", "2019"))
	fits := must(regress.CampbellShiller(yields, []int{12, 24, 36}, regress.Options{}))
	fmt.Printf("%d: %.2f\n", fits.Index, fits.Slopes())
	// Output: [24 36]: [-0.94 -1.17]
}
