package modfile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/symbolic"
	"github.com/econb/econb/internal/spelling"
)

// Estimated is a line of estimated_params. Numbers that it leaves out are NaN.
//
// An estimated `stderr e` or `corr e, u` adds a parameter to the file, named
// stderr_e or corr_e_u, which File.Covariances then refers to.
type Estimated struct {
	Name                  string   // of the parameter
	Of                    []string // the one name of a stderr or the two of a corr; nil otherwise
	Initial, Lower, Upper float64
	// Shape is beta, gamma, normal, uniform, inv_gamma1, inv_gamma2 or weibull,
	// or empty for maximum likelihood.
	Shape                   string
	Mean, SD, Third, Fourth float64
	Pos                     Pos
}

// Start returns the value at which estimation starts: the initial value, or else the prior mean.
func (e Estimated) Start() float64 {
	switch {
	case !math.IsNaN(e.Initial):
		return e.Initial
	case e.Shape == "uniform" && !math.IsNaN(e.Third+e.Fourth):
		return (e.Third + e.Fourth) / 2
	}
	return e.Mean
}

var priorShapes = []string{
	"beta_pdf", "gamma_pdf", "normal_pdf", "uniform_pdf", "inv_gamma_pdf", "inv_gamma1_pdf", "inv_gamma2_pdf", "weibull_pdf",
}

func (p *parser) observed(token) {
	for _, name := range p.names() {
		p.checks = append(p.checks, func() { p.symbol(name, Variable, Output) })
		p.spend(p.previous, len(p.file.Observed)/100)
		if !slices.ContainsFunc(p.file.Observed, func(other Name) bool { return other.Name == name.Name }) {
			p.file.Observed = append(p.file.Observed, name)
		}
	}
}

func (p *parser) observationTrends(opener token) {
	p.expect(";")
	p.block(opener, func() {
		name := p.name()
		p.file.Trends = append(p.file.Trends, Assignment{p.symbol(name, Variable), p.primary(outside), name.Pos})
		p.expect(";")
	})
}

// estimatedBlock reads estimated_params and the blocks that amend it.
func (p *parser) estimatedBlock(opener token) {
	keyword, options := strings.ToLower(opener.text), p.options()
	p.expect(";")
	// A second estimation does not change the first.
	counts := (p.file.Command("estimation") == nil || p.extension) && p.matlab.reachable()
	kept := slices.Clone(p.file.Estimated)
	p.spend(p.previous, len(kept))
	if options.Has("overwrite") {
		p.file.Estimated = nil
	}
	p.useCalibration = p.useCalibration || counts && options.Has("use_calibration")
	p.block(opener, func() {
		e := p.estimatedName()
		p.spend(p.previous, len(p.file.Estimated)/100)
		i := slices.IndexFunc(p.file.Estimated, func(other Estimated) bool { return other.Name == e.Name })
		switch {
		case keyword == "estimated_params" && i >= 0 && counts:
			p.fail(e.Pos, "%s is estimated already, on line %d", e.Name, p.file.Line(p.file.Estimated[i].Pos))
		case keyword == "estimated_params":
			p.estimatedLine(&e)
			p.file.Estimated = append(p.file.Estimated, e)
		case i < 0:
			p.note(e.Pos, "%s is not estimated, so this line has no effect", e.Name)
			p.skipStatement()
		case keyword == "estimated_params_init":
			p.fields(&p.file.Estimated[i].Initial)
			p.expect(";")
		case keyword == "estimated_params_bounds":
			p.fields(&p.file.Estimated[i].Lower, &p.file.Estimated[i].Upper)
			p.expect(";")
		default:
			p.file.Estimated = slices.Delete(p.file.Estimated, i, i+1)
			p.expect(";")
		}
	})
	if !counts {
		p.file.Estimated = kept
	}
}

// estimatedName reads `name`, `stderr name` or `corr name, name`.
func (p *parser) estimatedName() Estimated {
	nan := math.NaN()
	e := Estimated{Pos: p.token.pos, Initial: nan, Lower: nan, Upper: nan, Mean: nan, SD: nan, Third: nan, Fourth: nan}
	switch {
	case p.accept("stderr"):
		name := p.name()
		p.checkRandom(name, name)
		e.Name, e.Of = "stderr_"+name.Name, []string{name.Name}
	case p.accept("corr"):
		first := p.name()
		p.expect(",")
		second := p.name()
		p.checkRandom(first, second)
		e.Name, e.Of = "corr_"+first.Name+"_"+second.Name, []string{first.Name, second.Name}
	case p.at("dsge_prior_weight"):
		p.declare(Name{p.token.text, p.token.pos}, Parameter)
		fallthrough
	default:
		e.Name = p.symbol(p.name(), Parameter).Name
	}
	return e
}

// estimatedLine reads `[, initial [, lower, upper]] [, shape, mean, sd [, third [, fourth [, scale]]]];`.
func (p *parser) estimatedLine(e *Estimated) {
	p.fields(&e.Initial, &e.Lower, &e.Upper)
	if p.accept(",") {
		shape := strings.ToLower(p.token.text)
		if !slices.Contains(priorShapes, shape) {
			p.fail(p.token.pos, "expected the shape of a prior, found %s; %s", p.token, spelling.Hint(shape, priorShapes))
		}
		if e.Shape = strings.TrimSuffix(shape, "_pdf"); e.Shape == "inv_gamma" {
			e.Shape = "inv_gamma1"
		}
		p.next()
		var jumpScale float64
		p.fields(&e.Mean, &e.SD, &e.Third, &e.Fourth, &jumpScale)
	}
	p.expect(";")
}

// fields reads numbers that each follow a comma and may be empty, until the shape of a prior.
func (p *parser) fields(targets ...*float64) {
	for _, target := range targets {
		next := p.peek().text
		if !p.at(",") || strings.HasSuffix(strings.ToLower(next), "_pdf") && p.file.symbols[next] == nil {
			return
		}
		if p.next(); p.at(",") || p.at(";") {
			continue
		}
		value := p.evaluate(p.expression(outside))
		if *target = value.value; value.missing != nil {
			p.note(value.missing.pos, "a number in estimated_params is unknown: %s", value.missing.reason)
		}
	}
}

// finishEstimated turns estimated standard deviations and correlations into
// parameters, and gives an estimated parameter without a value its start.
func (p *parser) finishEstimated() {
	f := p.file
	estimating := len(f.Commands) == 0 || f.Commands[0].Name == "estimation" || f.options.AtEstimation
	for i := range f.Estimated {
		e := &f.Estimated[i]
		calibrated := f.symbols[e.Name]
		if e.Of != nil {
			calibrated = p.momentParameter(*e)
		}
		if p.useCalibration && math.IsNaN(e.Initial) {
			e.Initial = calibrated.Value
		}
		switch {
		case !math.IsNaN(calibrated.Value):
		case !estimating && calibrated.missing != nil: // stoch_simul has a value, which only MATLAB knows
		case !estimating && e.Of != nil && f.symbols[e.Of[0]].Kind == Shock:
			calibrated.Value = 0 // stoch_simul leaves a shock that no shocks block names at zero
		default:
			calibrated.Value = e.Start()
		}
	}
	p.useMomentParameters()
}

// startEstimation gives the estimated parameters the values at which Dynare starts. In a file
// with no estimation command, the calibration goes before the prior mean.
func (p *parser) startEstimation() {
	f := p.file
	for _, e := range f.Estimated {
		start := e.Start()
		if f.Command("estimation") == nil {
			start = e.Initial
		}
		if f.options.AtEstimation && !math.IsNaN(start) {
			f.symbols[e.Name].Value = start
		}
	}
}

// momentParameter declares the parameter of an estimated stderr or corr, with its calibrated value if it has one.
func (p *parser) momentParameter(e Estimated) *Symbol {
	if p.file.symbols[e.Name] != nil {
		p.fail(e.Pos, "this line needs the name %s for what it estimates; rename the %s that the file declares", e.Name, e.Name)
	}
	s := p.declare(Name{e.Name, e.Pos}, Parameter)
	i := p.findCovariance(e.Of[0], e.Of[len(e.Of)-1])
	if i < 0 {
		return s
	}
	covariance := evaluate(p.file.Covariances[i].Value, p.finalValue)
	if len(e.Of) == 1 {
		s.Value, s.missing = math.Sqrt(covariance.value), covariance.missing
		return s
	}
	scale := evaluate(operation(symbolic.Mul, e.Pos, p.deviation(e.Of[0], e.Pos), p.deviation(e.Of[1], e.Pos)), p.finalValue)
	s.Value, s.missing = covariance.value/scale.value, cmp.Or(covariance.missing, scale.missing)
	return s
}

// useMomentParameters rewrites the covariances. As in Dynare, a calibrated
// correlation follows estimated standard deviations, and a calibrated covariance stays.
func (p *parser) useMomentParameters() {
	estimated := map[string]bool{}
	for _, e := range p.file.Estimated {
		value := reference(p.file.symbols[e.Name], e.Pos)
		switch len(e.Of) {
		case 1:
			estimated[e.Of[0]] = true
			p.setCovariance(withDeviation(Covariance{First: e.Of[0], Second: e.Of[0], Pos: e.Pos}, value))
		case 2:
			p.setCovariance(Covariance{First: e.Of[0], Second: e.Of[1], Pos: e.Pos, correlation: value})
		}
	}
	for i, entry := range p.file.Covariances {
		if entry.correlation != nil && (entry.Value == nil || estimated[entry.First] || estimated[entry.Second]) {
			p.file.Covariances[i].Value = p.scaledCorrelation(entry)
		}
	}
}
