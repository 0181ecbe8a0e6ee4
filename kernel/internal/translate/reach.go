package translate

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"github.com/econb/econb/kernel/internal/celltext"
)

// A graph says which units each unit uses.
type graph map[*unit][]*unit

// graph finds the uses in a draft. A type uses its methods, and a kept variable what its value holds.
func (d *draft) graph() graph {
	g := graph{}
	link := func(from, to *unit) {
		if to != nil && to != from && !slices.Contains(g[from], to) {
			g[from] = append(g[from], to)
		}
	}
	for node := range ast.Preorder(d.file) {
		id, ok := node.(*ast.Ident)
		if !ok || d.info.Uses[id] == nil || d.info.Uses[id].Parent() != d.pkg.Scope() {
			continue
		}
		// What follows a statement only sets its variables.
		if s := d.origin(id.Pos()); s.unit != nil && (s.unit.Source == nil || s.start < s.unit.End) {
			link(s.unit, d.unitAt(d.info.Uses[id].Pos()))
		}
	}
	for _, u := range d.units() {
		for _, name := range u.holds {
			link(u, d.byName[name])
		}
		if u.declaration != nil && u.declaration.Kind == token.TYPE {
			for _, method := range d.methodsOf(u.declaration) {
				link(u, d.declared[method])
			}
		}
	}
	return g
}

// reach returns the roots and all that they use, the nearest first, less the units to skip.
func (g graph) reach(skip map[*unit]bool, roots ...*unit) []*unit {
	var reached []*unit
	seen := map[*unit]bool{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		if u := queue[0]; !seen[u] && !skip[u] {
			seen[u] = true
			reached, queue = append(reached, u), append(queue, g[u]...)
		}
	}
	return reached
}

// needed returns the units of the program, and among them the variables that must be loaded.
//
// It follows the statements in order. A variable needs no loading once a statement has set it,
// and it is an error to reach one earlier that has no value yet, since Go would read it as zero.
func (d *draft) needed(g graph) (units, loaded []*unit, err error) {
	roots := slices.Clone(d.required)
	for _, u := range d.optional {
		if len(d.problemsIn(g.reach(nil, u))) == 0 {
			roots = append(roots, u)
		}
	}
	isSet := map[*unit]bool{}
	visit := func(root *unit) error {
		for _, u := range g.reach(isSet, root) {
			if first := d.firstDefinition(u); first != nil && !first.continues {
				message := fmt.Sprintf("%s has no value yet where a function needs it: set it earlier in the cell", u.name)
				return celltext.Problems{{Message: message, Places: []celltext.Place{root.Place(), first.Place()}}}
			}
			if u.Source == nil && !slices.Contains(loaded, u) {
				loaded = append(loaded, u)
			}
			units = append(units, u)
		}
		return nil
	}
	// Initialisers and init functions run before the first statement, and any other function only when called.
	for _, u := range g.reach(nil, slices.Concat(roots, d.running())...) {
		if u.declaration != nil && (u.declaration.Kind == token.VAR || u.declaration.isInit()) {
			if err := visit(u); err != nil {
				return nil, nil, err
			}
		}
	}
	for _, statement := range d.running() {
		if err := visit(statement); err != nil {
			return nil, nil, err
		}
		for _, def := range d.set {
			if u := d.byName[def.Code()]; def.statement == statement && def.isKept {
				isSet[u] = true
			}
		}
	}
	for _, root := range roots {
		if root.declaration.IsMain() || d.cell.Test {
			if err := visit(root); err != nil {
				return nil, nil, err
			}
		}
	}
	// The rest is only compiled: the types of the new variables, and functions that nothing calls yet.
	for u := range isSet {
		units, roots = append(units, u), append(roots, d.typesOf(u)...)
	}
	units = append(units, g.reach(isSet, roots...)...)
	return slices.DeleteFunc(d.units(), func(u *unit) bool { return !slices.Contains(units, u) }), loaded, nil
}

// typesOf returns the declarations that a variable's type names.
func (d *draft) typesOf(variable *unit) []*unit {
	var declarations []*unit
	for _, name := range variable.variable.typ.mentions() {
		if u := d.byName[name]; u != nil && u.declaration != nil && u.declaration.Kind == token.TYPE {
			declarations = append(declarations, u)
		}
	}
	return declarations
}

// firstDefinition returns the first statement's name that sets the variable u, or nil.
func (d *draft) firstDefinition(u *unit) *definition {
	for _, def := range d.set {
		if def.isKept && d.byName[def.Code()] == u {
			return def
		}
	}
	return nil
}
