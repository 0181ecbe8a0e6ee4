package bayes

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Prior is the distribution of one parameter before the data are seen.
type Prior interface {
	// LogDensity is -Inf outside the support.
	LogDensity(x float64) float64
	CDF(x float64) float64
	// Quantile inverts CDF for p between 0 and 1.
	Quantile(p float64) float64
	// Mean is +Inf if it does not exist, and NaN for an improper prior. So is StdDev.
	Mean() float64
	StdDev() float64
	// Support returns the bounds of the parameter, which may be infinite.
	Support() (lower, upper float64)
	// String names the family and gives its arguments in full, such as "Beta(0.85, 0.1)".
	String() string
}

// Check returns what is wrong with the arguments that a prior was made from, or nil.
func Check(prior Prior) error {
	switch p := prior.(type) {
	case nil:
		return errors.New("the prior is nil")
	case impossible:
		return fmt.Errorf("%s: %s", p.label, p.cause)
	}
	return nil
}

// IsProper reports whether a prior can be drawn from, which [Flat], [Jeffreys] and nil cannot.
func IsProper(prior Prior) bool {
	return prior != nil && !math.IsNaN(prior.Quantile(0.5))
}

// law is the part of a gonum distribution that a prior needs.
type law interface {
	LogProb(x float64) float64
	CDF(x float64) float64
	Quantile(p float64) float64
}

// standard is the prior of shift + scale·X, where X has a textbook law.
type standard struct {
	label        string
	law          law
	shift, scale float64
	mean, sd     float64
	lower, upper float64
}

func (s standard) LogDensity(x float64) float64 {
	if !(x >= s.lower && x <= s.upper) || math.IsInf(x, 0) {
		return math.Inf(-1)
	}
	density := s.law.LogProb((x - s.shift) / s.scale)
	if math.IsNaN(density) {
		return math.Inf(-1)
	}
	return density - math.Log(s.scale)
}

func (s standard) CDF(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x <= s.lower:
		return 0
	case x >= s.upper:
		return 1
	}
	return s.law.CDF((x - s.shift) / s.scale)
}

func (s standard) Quantile(p float64) float64 {
	switch {
	case !(p >= 0 && p <= 1):
		return math.NaN()
	case p == 0:
		return s.lower
	case p == 1:
		return s.upper
	}
	return s.shift + s.scale*s.law.Quantile(p)
}

func (s standard) Mean() float64                   { return s.mean }
func (s standard) StdDev() float64                 { return s.sd }
func (s standard) Support() (lower, upper float64) { return s.lower, s.upper }
func (s standard) String() string                  { return s.label }

// improper is a density proportional to x^power between two bounds.
type improper struct {
	label               string
	lower, upper, power float64
}

// Flat returns the improper prior with log density zero between lower and upper,
// which may be infinite. Under it the posterior mode is the maximum of the likelihood.
// A model with an improper prior has no marginal likelihood.
func Flat(lower, upper float64) Prior {
	name := label("Flat", lower, upper)
	if !(lower < upper) {
		return refuse(name, "the lower bound must be below the upper")
	}
	return improper{label: name, lower: lower, upper: upper}
}

// Jeffreys returns the improper prior 1/x of a standard deviation or a variance.
func Jeffreys() Prior {
	return improper{label: "Jeffreys()", upper: math.Inf(1), power: -1}
}

func (p improper) LogDensity(x float64) float64 {
	switch {
	case !(x >= p.lower && x <= p.upper) || math.IsInf(x, 0):
		return math.Inf(-1)
	case p.power == 0:
		return 0
	}
	return p.power * math.Log(x)
}

func (improper) CDF(float64) float64               { return math.NaN() }
func (improper) Quantile(float64) float64          { return math.NaN() }
func (improper) Mean() float64                     { return math.NaN() }
func (improper) StdDev() float64                   { return math.NaN() }
func (p improper) Support() (lower, upper float64) { return p.lower, p.upper }
func (p improper) String() string                  { return p.label }

// impossible stands for a prior whose arguments describe no distribution.
type impossible struct {
	improper
	cause string
}

func (impossible) LogDensity(float64) float64 { return math.NaN() }

func refuse(name, format string, args ...any) Prior {
	return impossible{improper{label: name, lower: math.NaN(), upper: math.NaN()}, fmt.Sprintf(format, args...)}
}

// label writes a call such as "Beta(0.85, 0.1)".
func label(family string, arguments ...float64) string {
	texts := make([]string, len(arguments))
	for i, argument := range arguments {
		texts[i] = strconv.FormatFloat(argument, 'g', 12, 64)
	}
	return family + "(" + strings.Join(texts, ", ") + ")"
}

func isPositive(x float64) bool { return x > 0 && !math.IsInf(x, 1) }
func isFinite(x float64) bool   { return !math.IsNaN(x) && !math.IsInf(x, 0) }
