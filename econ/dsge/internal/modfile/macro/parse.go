package macro

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
)

// expression is a parsed macro expression, ready to evaluate.
type expression func(*expander) value

func constant(v value) expression {
	return func(e *expander) value {
		e.spend(1)
		return v
	}
}

// parser reads the expressions of one line. Its place is that of the token.
type parser struct {
	place
	token            string // empty at the end of the line
	depth, operators int
}

func newParser(line *source.Line, offset int) *parser {
	p := &parser{place: place{line, offset}}
	p.next()
	return p
}

func (p *parser) next() {
	rest := strings.TrimLeft(p.line.Text[p.offset+len(p.token):], " \t")
	p.offset = len(p.line.Text) - len(rest)
	length := max(source.NameLength(rest), source.NumberLength(rest))
	switch {
	case length > source.MaxName:
		p.fail("the name is longer than the limit of %d characters", source.MaxName)
	case length > 0, rest == "", strings.HasPrefix(rest, "//"), rest[0] == '%':
	case rest[0] == '"':
		if length = strings.IndexByte(rest[1:], '"') + 2; length == 1 {
			p.fail("the string has no closing quote")
		}
	case len(rest) > 1 && slices.Contains([]string{"==", "!=", "<=", ">=", "&&", "||"}, rest[:2]):
		length = 2
	default:
		_, length = utf8.DecodeRuneInString(rest)
	}
	p.token = rest[:length]
}

func (p *parser) found() string {
	if p.token == "" {
		return "the end of the line"
	}
	return strconv.Quote(p.token)
}

func (p *parser) accept(token string) bool {
	if !strings.EqualFold(p.token, token) {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(token string) {
	if !p.accept(token) {
		p.fail("expected %s, found %s", token, p.found())
	}
}

func (p *parser) expectEnd() {
	if p.accept(";"); p.token != "" {
		p.fail("expected the end of the directive, found %s", p.found())
	}
}

func (p *parser) identifier() string {
	name := p.token
	if source.NameLength(name) == 0 {
		p.fail("expected a name, found %s", p.found())
	}
	p.next()
	return name
}

// pattern reads a name, or several in parentheses.
func (p *parser) pattern() []string {
	if !p.accept("(") {
		return []string{p.identifier()}
	}
	var names []string
	for !p.accept(")") {
		if len(names) > 0 {
			p.expect(",")
		}
		names = append(names, p.identifier())
	}
	return names
}

// iteration reads `in ARRAY [when CONDITION]`, and returns a loop that binds the
// names to each element that meets the condition.
func (p *parser) iteration(names []string) func(e *expander, visit func(value)) {
	p.expect("in")
	at := p.place
	collection, condition := p.expression(), constant(true)
	if p.accept("when") {
		condition = p.expression()
	}
	return func(e *expander, visit func(value)) {
		evaluated := collection(e)
		elements, ok := evaluated.(array)
		if !ok {
			at.fail("a loop runs over an array, not over %s", kind(evaluated))
		}
		for _, element := range elements {
			e.place = at
			e.bind(names, element)
			if e.truth(condition(e)) {
				visit(element)
			}
		}
	}
}

// precedence lists the binary operators from the loosest to the tightest.
var precedence = [][]string{
	{"||"}, {"&&"}, {"==", "!="}, {"<", ">", "<=", ">="}, {"in"}, {":"}, {"|"}, {"&"}, {"+", "-"}, {"*", "/"},
}

func (p *parser) expression() expression { return p.binary(0) }

func (p *parser) binary(level int) expression {
	if level == len(precedence) {
		return p.unary()
	}
	left := p.binary(level + 1)
	for slices.Contains(precedence[level], p.token) {
		at, operator := p.place, p.token
		p.nextOperator()
		right := p.binary(level + 1)
		if operator == ":" {
			return p.span(at, left, right, level)
		}
		left = combine(at, operator, left, right)
	}
	return left
}

// nextOperator moves past an operator. Their number bounds how deep evaluation recurses.
func (p *parser) nextOperator() {
	if p.operators++; p.operators > MaxChain {
		p.fail("the expression has more than the limit of %d operators", MaxChain)
	}
	p.next()
}

func combine(at place, operator string, left, right expression) expression {
	return func(e *expander) value {
		a := left(e)
		if operator == "&&" || operator == "||" {
			e.place = at
			if first := e.truth(a); first == (operator == "||") {
				return first
			}
			return e.truth(right(e))
		}
		b := right(e)
		e.place = at
		return e.operate(operator, a, b)
	}
}

// span finishes first:last or first:step:last.
func (p *parser) span(at place, first, last expression, level int) expression {
	step := constant(1.0)
	if p.accept(":") {
		step, last = last, p.binary(level+1)
	}
	return func(e *expander) value {
		from, by, to := first(e), step(e), last(e)
		e.place = at
		return e.span(e.real(from), e.real(by), e.real(to))
	}
}

func (p *parser) unary() expression {
	if p.depth++; p.depth > MaxNesting {
		p.fail("the expression nests deeper than the limit of %d levels", MaxNesting)
	}
	defer func() { p.depth-- }()
	at := p.place
	if operator := p.prefix(); operator != "" {
		operand := p.unary()
		return func(e *expander) value {
			v := operand(e)
			e.place = at
			return e.prefix(operator, v)
		}
	}
	base := p.indexed(p.primary())
	if at := p.place; p.accept("^") {
		return combine(at, "^", base, p.unary())
	}
	return base
}

// prefix reads a sign, a negation or a cast, if one comes next.
func (p *parser) prefix() string {
	if operator := p.token; p.accept("-") || p.accept("+") || p.accept("!") {
		return operator
	}
	ahead := *p
	if ahead.accept("(") && slices.Contains([]string{"bool", "real", "string", "tuple", "array"}, ahead.token) {
		if cast := ahead.identifier(); ahead.accept(")") {
			*p = ahead
			return cast
		}
	}
	return ""
}

func (p *parser) indexed(base expression) expression {
	for p.token == "[" {
		at, collection := p.place, base
		p.nextOperator()
		indices := p.list("]")
		base = func(e *expander) value {
			v, positions := collection(e), evaluateAll(e, indices)
			e.place = at
			return e.index(v, positions)
		}
	}
	return base
}

func (p *parser) list(closer string) []expression {
	var items []expression
	for !p.accept(closer) {
		items = append(items, p.expression())
		if p.token != closer && !p.accept(",") {
			p.fail("expected a comma or %s, found %s", closer, p.found())
		}
	}
	return items
}

func evaluateAll(e *expander, items []expression) []value {
	e.spend(1)
	values := make([]value, len(items))
	for i, item := range items {
		values[i] = item(e)
	}
	return values
}

func (p *parser) primary() expression {
	token := p.token
	switch {
	case source.NumberLength(token) > 0:
		p.next()
		return constant(source.Number(token))
	case strings.HasPrefix(token, `"`):
		p.next()
		return constant(token[1 : len(token)-1])
	case p.accept("true"), p.accept("false"):
		return constant(strings.EqualFold(token, "true"))
	case p.accept("["):
		return p.array()
	case p.accept("("):
		items := p.list(")")
		if len(items) == 1 {
			return items[0]
		}
		return func(e *expander) value { return tuple(evaluateAll(e, items)) }
	case source.NameLength(token) == 0:
		p.fail("expected a macro expression, found %s", p.found())
	}
	return p.named()
}

// named reads a variable or a call.
func (p *parser) named() expression {
	at := p.place
	name := p.identifier()
	if !p.accept("(") {
		return func(e *expander) value {
			e.place = at
			return e.lookUp(name)
		}
	}
	if name == "defined" {
		variable := p.identifier()
		p.expect(")")
		return func(e *expander) value { return e.defined(variable) }
	}
	arguments := p.list(")")
	return func(e *expander) value { return e.call(at, name, arguments) }
}

// array reads what follows an opening bracket: elements or a comprehension.
func (p *parser) array() expression {
	if p.startsFilter() {
		return p.comprehension(nil)
	}
	var items []expression
	if p.token != "]" {
		items = append(items, p.expression())
		if p.accept("for") {
			return p.comprehension(items[0])
		}
		if p.token != "]" {
			p.expect(",")
		}
	}
	items = append(items, p.list("]")...)
	return func(e *expander) value { return array(evaluateAll(e, items)) }
}

// startsFilter reports whether the array has the form [PATTERN in ... when ...].
func (p *parser) startsFilter() bool {
	ahead := *p
	for depth := 0; depth >= 0 && depth <= MaxNesting && ahead.token != ""; ahead.next() {
		switch ahead.token {
		case "[", "(":
			depth++
		case "]", ")":
			depth--
		case "for", "when", ",":
			if depth == 0 {
				return ahead.token == "when"
			}
		}
	}
	return false
}

// comprehension reads `PATTERN in ARRAY [when CONDITION]]`. A nil mapping keeps the elements.
// As in Dynare, the names keep their last values afterwards, like those of @#for.
func (p *parser) comprehension(mapping expression) expression {
	names := p.pattern()
	each := p.iteration(names)
	p.expect("]")
	return func(e *expander) value {
		result := array{}
		each(e, func(element value) {
			if mapping != nil {
				element = mapping(e)
			}
			result = append(result, element)
		})
		return result
	}
}
