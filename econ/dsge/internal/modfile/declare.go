package modfile

import (
	"math"
	"slices"
	"strings"
)

var declarationKinds = map[string]Kind{
	"var": Variable, "varexo": Shock, "varexo_det": Deterministic, "parameters": Parameter,
	"trend_var": Trend, "log_trend_var": LogTrend, "model_local_variable": Local,
}

// reserved holds the keywords that a missing semicolon most often draws into a list of names.
var reserved = []string{"var", "varexo", "varexo_det", "parameters", "model", "end", "shocks", "initval", "predetermined_variables"}

// declare adds a symbol. Declaring a name again as the same kind is allowed, as in Dynare.
func (p *parser) declare(name Name, kind Kind) *Symbol {
	s := p.file.symbols[name.Name]
	switch {
	case s == nil:
		s = &Symbol{Name: name.Name}
		p.file.symbols[name.Name] = s
	case s.Kind == kind && kind != Local:
		return s
	case s.Kind != undeclared:
		p.fail(name.Pos, "%s is already declared as %s, on line %d", name.Name, s.Kind, p.file.Line(s.Pos))
	}
	if len(p.file.Symbols) == MaxSymbols {
		p.fail(name.Pos, "the file declares more than the limit of %d names", MaxSymbols)
	}
	s.Kind, s.Pos, s.Value = kind, name.Pos, math.NaN()
	p.file.Symbols = append(p.file.Symbols, s)
	return s
}

// declaration reads var, varexo, parameters and their like.
func (p *parser) declaration(opener token) {
	kind := declarationKinds[strings.ToLower(opener.text)]
	definition, logarithmic := p.trendOption(opener, kind)
	for !p.accept(";") {
		if p.accept(",") {
			continue
		}
		if slices.Contains(reserved, strings.ToLower(p.token.text)) || p.peek().text == "=" {
			p.fail(p.previous, "the %s statement must end with a semicolon before %s", opener.text, p.token)
		}
		s := p.declare(p.name(), kind)
		if definition != nil {
			s.Definition, s.LogDeflator = definition, logarithmic
		}
		p.attributes(s)
	}
}

// trendOption reads (deflator=...) of a variable or (growth_factor=...) of a trend.
func (p *parser) trendOption(opener token, kind Kind) (definition Expr, logarithmic bool) {
	allowed := map[Kind][]string{Variable: {"deflator", "log_deflator"}, Trend: {"growth_factor"}, LogTrend: {"log_growth_factor"}}[kind]
	if !p.accept("(") {
		if kind == Trend || kind == LogTrend {
			p.fail(opener.pos, "%s needs the option %s", opener.text, allowed[0])
		}
		return nil, false
	}
	option := p.name()
	key := strings.ToLower(option.Name)
	if !slices.Contains(allowed, key) {
		p.fail(option.Pos, "the option %s of %s is not supported", option.Name, opener.text)
	}
	p.expect("=")
	definition = p.expression(inModel)
	p.expect(")")
	p.checkDeclared()
	return definition, key == "log_deflator"
}

// attributes reads the TeX name and (long_name='...') that may follow a name.
func (p *parser) attributes(s *Symbol) {
	if p.token.kind == texToken {
		s.TeX = p.next().inner()
	}
	if !p.accept("(") {
		return
	}
	for !p.accept(")") {
		key := p.name()
		p.expect("=")
		if value := p.quoted(); strings.EqualFold(key.Name, "long_name") {
			s.LongName = value
		}
		p.accept(",")
	}
}

// symbol returns the declared symbol of a name, which must have one of the kinds.
func (p *parser) symbol(name Name, kinds ...Kind) *Symbol {
	s := p.file.symbols[name.Name]
	if s.is(undeclared) {
		p.undeclared(name)
	}
	if !slices.Contains(kinds, s.Kind) {
		p.fail(name.Pos, "%s is %s, but here it must be %s", name.Name, s.Kind, kinds[0])
	}
	return s
}

func (p *parser) predetermined(token) {
	for _, name := range p.names() {
		p.symbol(name, Variable).Predetermined = true
	}
}

// changeType reads change_type(var) a b;, which acts on the whole file.
func (p *parser) changeType(token) {
	p.expect("(")
	kind := declarationKinds[strings.ToLower(p.token.text)]
	changeable := []Kind{Variable, Shock, Deterministic, Parameter}
	if !slices.Contains(changeable, kind) {
		p.unexpected("var, varexo, varexo_det or parameters")
	}
	p.next()
	p.expect(")")
	for _, name := range p.names() {
		p.symbol(name, changeable...).Kind = kind
	}
}

// removeVariables reads var_remove a b;.
func (p *parser) removeVariables(token) {
	for _, name := range p.names() {
		p.symbol(name, Variable, Shock, Deterministic, Parameter).Kind = Helper
	}
}

func (p *parser) externalFunction(opener token) {
	options := p.options(opener)
	p.expect(";")
	for _, key := range []string{"name", "first_deriv_provided", "second_deriv_provided"} {
		if name := options.Text(key); name != "" {
			p.declare(Name{name, opener.pos}, Function)
		}
	}
}
