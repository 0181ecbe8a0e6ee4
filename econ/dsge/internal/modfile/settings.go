package modfile

import (
	"math"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
)

// solverOptions takes, from the options of a command, those that change the steady state or
// the solution. As in Dynare, they stay in force for the later commands.
func (p *parser) solverOptions(options Settings, pos Pos) {
	if !p.counts() {
		return
	}
	if options.Has("nocheck") || options.Has("diffuse_filter") {
		p.file.NoSteadyCheck = true
	}
	if written, ok := options["qz_criterium"]; ok {
		limit := math.NaN()
		if written != "" && source.NumberLength(written) == len(written) {
			limit = source.Number(written)
		}
		p.setStableModulus(limit, pos)
	}
}

// matlabOption follows `options_.name = value` for the same options.
func (p *parser) matlabOption(name string, value span) (followed bool) {
	if name != "qz_criterium" && name != "steadystate.nocheck" || !p.counts() {
		return false
	}
	given := p.matlabScalar(value)
	switch {
	case given.missing != nil:
		return false
	case name == "qz_criterium":
		p.setStableModulus(given.value, value.from)
	default:
		p.file.NoSteadyCheck = given.value != 0
	}
	return true
}

func (p *parser) setStableModulus(limit float64, pos Pos) {
	if !(limit > 0) || math.IsInf(limit, 0) {
		p.fail(pos, "qz_criterium must be a positive number, such as 1.000001")
	}
	p.file.StableModulus = limit
}

// unitRootVariables reads unit_root_vars, the old way to turn off the check of the steady state.
func (p *parser) unitRootVariables(token) {
	p.names()
	p.file.NoSteadyCheck = p.file.NoSteadyCheck || p.counts()
}
