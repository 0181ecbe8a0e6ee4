package longrun

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/econb/econb/frames"
)

// A FixedPointError says that no price-consumption ratio is consistent with the parameters:
// wealth would be infinite. To a sampler it is a rejected draw.
type FixedPointError struct {
	// Lowest and Highest bound the log monthly ratios that were searched.
	Lowest, Highest float64
}

func (e *FixedPointError) Error() string {
	if e == nil {
		return ""
	}
	return fmt.Sprintf("the log price-consumption ratio has no fixed point between %g and %g: "+
		"lower delta, or make growth, its risk or the preference shocks smaller or less persistent", e.Lowest, e.Highest)
}

// Reason names the failure in a sampler's count of rejected draws.
func (e *FixedPointError) Reason() string { return "no fixed point" }

// rangeError is a parameter value at which the model is not defined.
type rangeError struct {
	name, must string
	value      float64
}

func (e *rangeError) Error() string {
	return fmt.Sprintf("%s is %v, but must %s", e.name, e.value, e.must)
}
func (e *rangeError) Reason() string { return e.name + " out of range" }

func checkRange(name string, value float64) error {
	must := ""
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		must = "be finite"
	case name == "psi" && (value <= 0 || value == 1):
		must = "be positive and not exactly 1; take 1.0001 for that limit"
	case name == "rho_cpi" || strings.HasPrefix(name, "mu_"):
	case strings.HasPrefix(name, "rho_"):
		if math.Abs(value) >= 1 {
			must = "lie between -1 and 1"
		}
	case name == "phi_lam" || strings.HasPrefix(name, "sig_"):
		if value < 0 {
			must = "not be negative"
		}
	case value <= 0:
		must = "be positive"
	}
	if must != "" {
		return &rangeError{name, must, value}
	}
	return nil
}

var (
	errNoData    = errors.New("the frame is nil")
	errNoDensity = errors.New("the data have no finite density at these variances")
)

// checkUnits refuses rates that are infinite or plainly in percent, in those of the named columns that the data have.
func checkUnits(data *frames.Frame, names []string) error {
	const largest = 0.5
	for _, name := range names {
		values, _ := data.Column(name) // a filter reports an absent column, and a simulation needs none
		for t, value := range values {
			if math.IsInf(value, 0) { // in the words of package statespace
				return fmt.Errorf("%s is %v in %v; mark a missing value with NaN", name, value, data.Start().Add(t))
			}
			if math.Abs(value) > largest {
				return fmt.Errorf("%s is %g in %v, but the model takes decimals a period; divide percent a year by %d",
					name, value, data.Start().Add(t), 100*data.Frequency().PerYear())
			}
		}
	}
	return nil
}
