package macro

import (
	"maps"
	"math"
	"slices"
	"strings"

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
	return isFunction || e.variables[name] != nil
}

func (e *expander) lookUp(name string) value {
	e.spend(1)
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
		e.variables[names[0]] = element
		return
	}
	parts, ok := element.(tuple)
	if !ok || len(parts) != len(names) {
		e.fail("cannot unpack %s into %d names", e.format(element), len(names))
	}
	for i, name := range names {
		e.variables[name] = parts[i]
	}
}

// shadow returns a function that gives the names their present values again.
func (e *expander) shadow(names []string) (restore func()) {
	e.spend(len(names))
	saved := make([]value, len(names))
	for i, name := range names {
		saved[i] = e.variables[name]
	}
	return func() {
		for i, name := range names {
			if e.variables[name] = saved[i]; saved[i] == nil {
				delete(e.variables, name)
			}
		}
	}
}

func (e *expander) call(name string, arguments []value) (result value) {
	f, ok := e.functions[name]
	if !ok {
		return e.builtIn(name, arguments)
	}
	if len(arguments) != len(f.parameters) {
		e.fail("%s takes %d arguments, not %d", name, len(f.parameters), len(arguments))
	}
	defer e.shadow(f.parameters)()
	for i, parameter := range f.parameters {
		e.variables[parameter] = arguments[i]
	}
	e.nested(func() { result = f.body(e) })
	return result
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
