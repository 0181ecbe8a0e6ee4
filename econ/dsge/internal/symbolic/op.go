// Package symbolic differentiates scalar expressions and compiles them to flat
// tapes.
//
// A [Graph] builds expressions so that equal ones are the same [Node]. A
// [Differentiator] gives sparse gradients, which are nodes again, so repeating
// it gives derivatives of any order. A [Tape] evaluates many nodes at once and
// computes each shared subexpression one time.
//
// Nodes and tapes are immutable and safe to share between goroutines. Graphs and
// differentiators are not.
package symbolic

import "math"

// Op is what a node does.
type Op uint8

// The leaves, then the functions of one argument, then those of two.
const (
	Constant Op = iota
	Input

	Neg
	Exp
	Log
	Log10
	Sqrt
	Cbrt
	Abs
	Sign
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Asinh
	Acosh
	Atanh
	Erf
	Erfc
	NormCDF // of the standard normal distribution
	NormPDF
	NormInv

	Add
	Sub
	Mul
	Div
	Pow
	Max
	Min
	Less // comparisons are 1 if true and 0 if false
	LessEqual
	Greater
	GreaterEqual
	Equal
	NotEqual
	scaledPow // see Graph.powerDerivative
)

// Binary reports whether op takes two arguments.
func (op Op) Binary() bool { return op >= Add }

var unaryFunctions = [Add]func(float64) float64{
	Neg: func(x float64) float64 { return -x },
	Exp: math.Exp, Log: math.Log, Log10: math.Log10, Sqrt: math.Sqrt, Cbrt: math.Cbrt, Abs: math.Abs, Sign: sign,
	Sin: math.Sin, Cos: math.Cos, Tan: math.Tan, Asin: math.Asin, Acos: math.Acos, Atan: math.Atan,
	Sinh: math.Sinh, Cosh: math.Cosh, Tanh: math.Tanh, Asinh: math.Asinh, Acosh: math.Acosh, Atanh: math.Atanh,
	Erf: math.Erf, Erfc: math.Erfc,
	NormCDF: func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 },
	NormPDF: func(x float64) float64 { return math.Exp(-x*x/2) / (math.Sqrt2 * math.SqrtPi) },
	NormInv: func(p float64) float64 { return math.Sqrt2 * math.Erfinv(2*p-1) },
}

// Apply returns op(a, b). A function of one argument ignores b.
func (op Op) Apply(a, b float64) float64 {
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	case Pow:
		return math.Pow(a, b)
	case scaledPow:
		if a == 0 && b < 0 && b == math.Trunc(b) {
			return 0
		}
		return math.Pow(a, b)
	case Max:
		return max(a, b)
	case Min:
		return min(a, b)
	case Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual:
		return op.compare(a, b)
	}
	return unaryFunctions[op](a)
}

// compare keeps a NaN, so that a missing value cannot pass for "false".
func (op Op) compare(a, b float64) float64 {
	switch {
	case math.IsNaN(a) || math.IsNaN(b):
		return math.NaN()
	case a < b && (op == Less || op == LessEqual || op == NotEqual),
		a > b && (op == Greater || op == GreaterEqual || op == NotEqual),
		a == b && (op == Equal || op == LessEqual || op == GreaterEqual):
		return 1
	}
	return 0
}

func sign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return x
	}
	return math.Copysign(1, x)
}
