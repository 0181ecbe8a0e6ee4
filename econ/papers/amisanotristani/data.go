package amisanotristani

import (
	"github.com/econb/econb/econ/papers/internal/usdata"
	"github.com/econb/econb/frames"
)

var observables = []string{"pie", "dc", "dy", "i", "y12", "y40"}

// Data returns the observables, 1966Q1 to 2009Q1, in decimals per quarter: inflation of the
// consumption deflator (pie), growth of consumption and output a head (dc, dy), the federal
// funds rate (i), and the 3- and 10-year yields (y12, y40).
//
// The yields are the paper's zero-coupon yields if `econb data fetch gsw` has put them in the
// data folder, and else proxies from the shipped par yields. The frame's notes say which.
func Data() (*frames.Frame, error) { return usdata.Observables(3, 10) }
