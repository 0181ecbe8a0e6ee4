package macro

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// value is a bool, a float64, a string, a tuple or an array.
type value any

type (
	tuple []value
	array []value
)

func kind(v value) string {
	switch v.(type) {
	case bool:
		return "a boolean"
	case float64:
		return "a number"
	case string:
		return "a string"
	case tuple:
		return "a tuple"
	}
	return "an array"
}

// elements returns the parts of a tuple or an array.
func elements(v value) ([]value, bool) {
	switch v := v.(type) {
	case tuple:
		return v, true
	case array:
		return v, true
	}
	return nil, false
}

func (e *expander) format(v value) string {
	e.spend(1)
	switch v := v.(type) {
	case bool:
		return strconv.FormatBool(v)
	case float64:
		return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(v, 'g', 15, 64), "+")) // inf, as in Dynare
	case string:
		e.spend(len(v) / 8)
		return v
	}
	items, _ := elements(v)
	texts := make([]string, len(items))
	e.nested(func() {
		for i, item := range items {
			texts[i] = e.format(item)
		}
	})
	if _, ok := v.(tuple); ok {
		return "(" + strings.Join(texts, ", ") + ")"
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

func (e *expander) truth(v value) bool {
	if b, ok := v.(bool); ok {
		return b
	}
	return e.real(v) != 0
}

func (e *expander) real(v value) float64 {
	x, ok := v.(float64)
	if !ok {
		e.fail("expected a number, found %s", kind(v))
	}
	return x
}

// equal is false for values of different kinds.
func (e *expander) equal(a, b value) (same bool) {
	e.spend(1)
	if kind(a) != kind(b) {
		return false
	}
	first, composite := elements(a)
	if !composite {
		return a == b
	}
	second, _ := elements(b)
	e.nested(func() { same = slices.EqualFunc(first, second, e.equal) })
	return same
}

func (e *expander) contains(items []value, v value) bool {
	return slices.ContainsFunc(items, func(item value) bool { return e.equal(item, v) })
}

func (e *expander) span(first, step, last float64) array {
	if step == 0 {
		e.fail("the step of a range cannot be zero")
	}
	result := array{}
	for x := first; step > 0 && x <= last || step < 0 && x >= last; x += step {
		e.spend(1)
		result = append(result, x)
	}
	return result
}

// operate returns `a operator b`.
func (e *expander) operate(operator string, a, b value) value {
	e.spend(1)
	if operator == "==" || operator == "!=" {
		return e.equal(a, b) == (operator == "==")
	}
	if items, ok := elements(b); ok && operator == "in" {
		return e.contains(items, a)
	}
	var result value
	switch a := a.(type) {
	case float64:
		if b, ok := b.(float64); ok {
			result = arithmetic(operator, a, b)
		}
	case string:
		if b, ok := b.(string); ok {
			e.spend((len(a) + len(b)) / 8)
			result = ordered(operator, a, b)
		}
	case array:
		result = e.arrayOperation(operator, a, b)
	}
	if result == nil {
		e.fail("cannot apply %s to %s and %s", operator, kind(a), kind(b))
	}
	return result
}

func arithmetic(operator string, a, b float64) value {
	switch operator {
	case "-":
		return a - b
	case "*":
		return a * b
	case "/":
		return a / b
	case "^":
		return math.Pow(a, b)
	}
	return ordered(operator, a, b)
}

// ordered applies the operators that numbers and strings share; it is nil for others.
func ordered[T cmp.Ordered](operator string, a, b T) value {
	switch operator {
	case "+":
		return a + b
	case "<":
		return a < b
	case ">":
		return a > b
	case "<=":
		return a <= b
	case ">=":
		return a >= b
	}
	return nil
}

func (e *expander) arrayOperation(operator string, a array, operand value) value {
	if power, ok := operand.(float64); ok && operator == "^" {
		result := a
		for ; power > 1; power-- {
			result = e.product(result, a)
		}
		return result
	}
	b, ok := operand.(array)
	if !ok {
		return nil
	}
	e.spend(len(a) + len(b))
	switch operator {
	case "+":
		return slices.Concat(a, b)
	case "-":
		return slices.DeleteFunc(slices.Clone(a), func(v value) bool { return e.contains(b, v) })
	case "&":
		return slices.DeleteFunc(slices.Clone(b), func(v value) bool { return !e.contains(a, v) })
	case "|":
		union := slices.Clone(a)
		for _, v := range b {
			if !e.contains(union, v) {
				union = append(union, v)
			}
		}
		return union
	case "*":
		return e.product(a, b)
	}
	return nil
}

// product returns the Cartesian product, with tuples flattened.
func (e *expander) product(a, b array) array {
	parts := func(v value) tuple {
		if t, ok := v.(tuple); ok {
			return t
		}
		return tuple{v}
	}
	e.spend(1 + len(a))
	result := array{}
	for _, left := range a {
		for _, right := range b {
			pair := slices.Concat(parts(left), parts(right))
			e.spend(1 + len(pair))
			result = append(result, pair)
		}
	}
	return result
}

// index returns v[positions], counting from 1. A position may be an array of them.
func (e *expander) index(v value, positions []value) value {
	items, composite := elements(v)
	text, isText := v.(string)
	if !composite && !isText {
		e.fail("cannot index %s", kind(v))
	}
	var picked array
	var letters []byte
	for _, position := range positions {
		several, ok := position.(array)
		if !ok {
			several = array{position}
		}
		e.spend(len(several))
		for _, one := range several {
			x, length := e.real(one), len(items)+len(text)
			if x != math.Trunc(x) || x < 1 || x > float64(length) {
				e.fail("the index %g is not one of 1 to %d", x, length)
			}
			if isText {
				letters = append(letters, text[int(x)-1])
			} else {
				picked = append(picked, items[int(x)-1])
			}
		}
	}
	if isText {
		return string(letters)
	}
	if len(picked) == 1 {
		return picked[0]
	}
	return picked
}

// prefix applies a sign, a negation or a cast.
func (e *expander) prefix(operator string, v value) value {
	items, composite := elements(v)
	if !composite {
		items = []value{v}
	}
	switch operator {
	case "-":
		return -e.real(v)
	case "+":
		return e.real(v)
	case "!":
		return !e.truth(v)
	case "string":
		return e.format(v)
	case "tuple":
		return tuple(items)
	case "array":
		return array(items)
	}
	if len(items) != 1 {
		e.fail("cannot cast %s of %d elements to %s", kind(v), len(items), operator)
	}
	x := e.toReal(items[0])
	if operator == "bool" {
		return x != 0
	}
	return x
}

func (e *expander) toReal(v value) float64 {
	switch v {
	case true, "true":
		return 1
	case false, "false":
		return 0
	}
	text, ok := v.(string)
	if !ok {
		return e.real(v)
	}
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		e.fail("cannot cast %q to a number", text)
	}
	return x
}
