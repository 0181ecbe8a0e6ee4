package dsge

import (
	"testing"

	"github.com/econb/econb/econ"
)

func TestSupersededNamesGiveWhatTheirSuccessorsGive(t *testing.T) {
	model := must(testEconomy([]Chain{volatilityChain}).WithParameters(econ.Params{"added": 2}))
	s := must(model.Solve(econ.Params{"added": 3}))
	sample := must(s.Simulate(8, 1, "observed(c)", "observed(pie)", "observed(y6)"))
	history := must(s.Smooth(must(sample.Rename("observed(c)", "c", "observed(pie)", "pie", "observed(y6)", "y6"))))
	if must(history.Regimes()).String() != must(history.Probabilities()).String() {
		t.Error("Regimes differs from Probabilities")
	}
	if must(history.StandardErrors("a")).String() != must(history.StandardDeviations("a")).String() {
		t.Error("StandardErrors differs from StandardDeviations")
	}
}
