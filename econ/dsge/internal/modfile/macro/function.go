package macro

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
	"github.com/econb/econb/econ/dsge/internal/symbolic"
	"github.com/econb/econb/internal/spelling"
)

// function is what `@#define f(x) = ...` defines.
type function struct {
	parameters []string
	body       expression
}

func (e *expander) defined(name string) bool {
	e.spend(1)
	_, isFunction := e.functions[name]
	return isFunction || e.variables[name] != nil || e.arguments[name] != nil
}

func (e *expander) lookUp(name string) value {
	e.spend(1)
	if v := e.arguments[name]; v != nil {
		return v
	}
	v := e.variables[name]
	if v == nil {
		e.spend(100 * len(e.variables))
		if nearest, ok := spelling.Nearest(name, slices.Sorted(maps.Keys(e.variables))); ok {
			e.fail("the macro variable %s is not defined; did you mean %s?", name, nearest)
		}
		e.fail("the macro variable %s is not defined; give it with @#define or -D %s=VALUE", name, name)
	}
	return v
}

// bind assigns an element to the names of a loop, unpacking a tuple if there are several.
func (e *expander) bind(names []string, element value) {
	e.spend(len(names))
	if len(names) == 1 {
		e.define(names[0], element)
		return
	}
	parts, ok := element.(tuple)
	if !ok || len(parts) != len(names) {
		e.fail("cannot unpack %s into %d names", e.format(element), len(names))
	}
	for i, name := range names {
		e.define(name, parts[i])
	}
}

// define sets a variable: among the arguments of the function being called, or else of the file.
func (e *expander) define(name string, v value) {
	if e.arguments != nil {
		e.arguments[name] = v
	} else {
		e.variables[name] = v
	}
}

// call gives a function its own arguments and the file's variables, and none of its caller's arguments.
func (e *expander) call(at place, name string, written []expression) (result value) {
	f, ok := e.functions[name]
	if !ok {
		arguments := evaluateAll(e, written)
		e.place = at
		return e.builtIn(name, arguments)
	}
	if len(written) != len(f.parameters) {
		at.fail("%s takes %d arguments, not %d", name, len(f.parameters), len(written))
	}
	callers := e.arguments
	defer func() { e.arguments = callers }()
	e.spend(len(callers))
	e.arguments = map[string]value{} // a comprehension among the arguments keeps its names to itself
	maps.Copy(e.arguments, callers)
	own := map[string]value{}
	for i, argument := range evaluateAll(e, written) {
		own[f.parameters[i]] = argument
	}
	e.compareWithDynare(at, name, written, own)
	e.arguments = own
	e.nested(func() { result = f.body(e) })
	return result
}

// compareWithDynare notes a call that Dynare 5.3 gets wrong. It evaluates the arguments among those of the
// function called, and not of the caller, so that with `a = 5` and `g(a, b) = b` its g(1, a) is 1.
func (e *expander) compareWithDynare(at place, name string, written []expression, own map[string]value) {
	if e.comparing {
		return
	}
	e.comparing, e.arguments = true, map[string]value{}
	failure := source.Attempt(func() {
		for i, parameter := range e.functions[name].parameters {
			e.arguments[parameter] = written[i](e)
		}
	})
	e.comparing = false
	same := maps.EqualFunc(own, e.arguments, func(a, b value) bool { return e.format(a) == e.format(b) })
	note := fmt.Sprintf("%s:%d: Dynare 5.3 gives %s other arguments than are written, by confusing their names with others; rename them to compare",
		at.line.File, at.line.Number, name)
	if failure == nil && !same && !slices.Contains(e.echoes, note) {
		e.echo(note)
	}
}

var (
	realFunctions = map[string]func(float64) float64{
		"exp": math.Exp, "log": math.Log, "ln": math.Log, "log10": math.Log10, "sqrt": math.Sqrt, "cbrt": math.Cbrt,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"floor": math.Floor, "ceil": math.Ceil, "trunc": math.Trunc, "round": math.Round, "abs": math.Abs,
		"erf": math.Erf, "erfc": math.Erfc, "gamma": math.Gamma,
		"lgamma":  func(x float64) float64 { y, _ := math.Lgamma(x); return y },
		"sign":    func(x float64) float64 { return symbolic.Sign.Apply(x, 0) },
		"normpdf": func(x float64) float64 { return symbolic.NormPDF.Apply(x, 0) },
		"normcdf": func(x float64) float64 { return symbolic.NormCDF.Apply(x, 0) },
	}
	pairFunctions = map[string]func(a, b float64) float64{"max": math.Max, "min": math.Min, "mod": math.Mod}
	kindTests     = map[string]value{"isboolean": true, "isreal": 0.0, "isstring": "", "istuple": tuple{}, "isarray": array{}}
)

func (e *expander) builtIn(written string, arguments []value) value {
	name, count := strings.ToLower(written), len(arguments)
	switch {
	case count == 1 && realFunctions[name] != nil:
		return realFunctions[name](e.real(arguments[0]))
	case count == 2 && pairFunctions[name] != nil:
		return pairFunctions[name](e.real(arguments[0]), e.real(arguments[1]))
	case count == 1 && kindTests[name] != nil:
		return kind(arguments[0]) == kind(kindTests[name])
	case count == 3 && (name == "normpdf" || name == "normcdf"):
		deviation := e.real(arguments[2])
		standard := realFunctions[name]((e.real(arguments[0]) - e.real(arguments[1])) / deviation)
		if name == "normpdf" {
			return standard / deviation
		}
		return standard
	case count == 1 && name == "length":
		return float64(e.length(arguments[0]))
	case count == 1 && (name == "empty" || name == "isempty"):
		return e.length(arguments[0]) == 0
	case count == 1 && name == "sum":
		return e.sum(arguments[0])
	}
	e.fail("there is no macro function %s of %d arguments", written, count)
	return nil
}

func (e *expander) length(v value) int {
	if text, ok := v.(string); ok {
		return len(text)
	}
	items, ok := elements(v)
	if !ok {
		e.fail("%s has no length", kind(v))
	}
	return len(items)
}

func (e *expander) sum(v value) float64 {
	items, ok := elements(v)
	if !ok {
		e.fail("cannot sum %s", kind(v))
	}
	e.spend(len(items))
	total := 0.0
	for _, item := range items {
		total += e.real(item)
	}
	return total
}
