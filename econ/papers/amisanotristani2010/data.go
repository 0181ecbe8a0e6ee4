package amisanotristani2010

import (
	"github.com/econb/econb/econ/papers/internal/usdata"
	"github.com/econb/econb/frames"
)

const (
	// annualPercent turns decimals per quarter into percent a year.
	annualPercent = 400
	percentAYear  = "Percent a year"
)

var observables = []string{"pie", "dc", "i", "y12", "y20"}

// labels are the words for the model's series.
var labels = map[string]string{
	"pie": "Inflation", "dc": "Consumption growth", "i": "Short rate", "y12": "3-year yield", "y20": "5-year yield",
	"excess_return(4)": "1-year bond", "xr12": "3-year bond", "xr20": "5-year bond",
	"g:high": "Government spending", "eta:high": "Monetary policy", "xi:high": "Technology growth",
}

// Data returns the observables, 1966Q1 to 2009Q1, in decimals per quarter: inflation of the
// consumption deflator (pie), growth of consumption a head (dc), the federal funds rate (i), and
// the 3- and 5-year yields (y12, y20).
//
// The yields are the paper's zero-coupon yields if `econb data fetch gsw` has put them in the
// data folder, and else proxies from the shipped par yields. The frame's notes say which.
func Data() (*frames.Frame, error) {
	data, err := usdata.Observables(3, 5)
	if err != nil {
		return nil, err
	}
	return data.Select(observables...)
}
