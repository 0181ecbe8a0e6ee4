package modfile

import (
	"fmt"
	"strings"
)

// homotopySetup reads lines `name, [from,] to;`, and keeps where they end.
func (p *parser) homotopySetup(opener token) {
	p.options(opener)
	p.expect(";")
	var ends []Assignment
	p.block(opener, func() {
		name := p.name()
		s := p.symbol(name, Parameter, Shock, Deterministic)
		p.expect(",")
		end := p.expression(outside)
		if p.accept(",") {
			end = p.expression(outside)
		}
		p.expect(";")
		ends = append(ends, Assignment{s, p.evaluate(end).expr(name.Pos), name.Pos})
	})
	if !p.matlab.reachable() {
		return
	}
	p.homotopy = ends
	p.matlab.doubt(func(unknown scalar) {
		for i := range ends {
			ends[i].Value = unknown.expr(ends[i].Pos)
		}
	})
}

// runHomotopy leaves the parameters and exogenous variables where steady's homotopy ends.
func (p *parser) runHomotopy(pos Pos) {
	unsure := p.inForce.unsure["homotopy_mode"]
	if unsure == nil && !p.inForce.values.Has("homotopy_mode") {
		return
	}
	p.spend(pos, len(p.homotopy))
	var moved []string
	for _, end := range p.homotopy {
		value := p.evaluate(end.Value)
		if unsure != nil {
			value = unknown(unsure.pos, "homotopy_mode may move it: "+unsure.reason)
		}
		if end.Symbol.Kind == Parameter {
			p.setParameter(end.Symbol, value, end.Pos)
		} else {
			p.setInitial(end.Symbol, value.expr(end.Pos), end.Pos)
		}
		moved = append(moved, fmt.Sprintf("%s = %g", end.Symbol.Name, value.value))
	}
	if moved != nil && p.counts() {
		p.note(pos, "the homotopy ends at %s, where the steady state is sought from initval", shorten(strings.Join(moved, ", ")))
	}
}
