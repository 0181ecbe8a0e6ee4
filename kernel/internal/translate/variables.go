package translate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/econb/econb/kernel/internal/cellimports"
	"github.com/econb/econb/kernel/internal/celltext"
)

// formerSuffix marks what a name stood for before the cell gave it to a variable of another type.
const formerSuffix = "__f"

// A definition is a name on the left of a statement's :=, or after its var.
//
// The statement keeps its form but sets a local variable, which is then copied to the package's:
//
//	x := x + 1   becomes   x__1 := x + 1; x = x__1
type definition struct {
	celltext.Span
	statement *unit
	object    types.Object // in the draft with local variables
	isNew     bool         // and not only assigned to, as err may be in "b, err := g()"
	local     string

	isKept    bool // no later definition of the name has another type
	continues bool // it sets a variable that an earlier cell kept
}

// findDefinitions lists the variables that the statements set.
func (d *draft) findDefinitions() {
	names := map[celltext.Span]bool{}
	for _, statement := range d.cell.Statements {
		for _, name := range statement.Names {
			names[name] = true
		}
	}
	d.walk(func(u *unit, node ast.Node, _ []ast.Node) {
		if id, ok := node.(*ast.Ident); ok && u.declaration == nil && names[d.span(id)] && d.info.ObjectOf(id) != nil {
			d.set = append(d.set, &definition{
				Span: d.span(id), statement: u, object: d.info.ObjectOf(id), isNew: d.info.Defs[id] != nil,
				local: fmt.Sprintf("%s__%d", id.Name, len(d.set)+1),
			})
		}
	})
}

// isPremature reports whether an error may be due only to the variables' being local.
func (d *draft) isPremature(e types.Error) bool {
	if u := d.unitAt(e.Pos); u != nil && u.declaration != nil && u.declaration.Kind == token.FUNC {
		return slices.ContainsFunc(d.file.Decls, func(decl ast.Decl) bool {
			function, ok := decl.(*ast.FuncDecl)
			return ok && function.Body != nil && function.Body.Pos() <= e.Pos && e.Pos < function.End()
		})
	}
	return e.Soft && slices.ContainsFunc(d.set, func(def *definition) bool { return def.object.Pos() == e.Pos })
}

// hoist turns the local variables of this draft into package variables of the next.
// It returns the names that earlier cells knew as something of another type.
func (d *draft) hoist() (changed []string, err error) {
	renamed, done := map[types.Object]string{}, map[string]bool{}
	for _, last := range slices.Backward(d.set) {
		name := last.Code()
		if done[name] {
			continue
		}
		done[name] = true
		if err := d.checkName(last); err != nil {
			return nil, err
		}
		existed := d.owners[name] != nil || d.variables[name].cell != nil
		if sameType := d.hoistVariable(last, renamed); existed && !sameType {
			changed = append(changed, name)
		}
	}
	for _, def := range d.set {
		if def.isNew && def.isKept {
			renamed[def.object] = goName(def.Code())
		} else if def.isNew {
			renamed[def.object] = def.local
		}
	}
	d.rewriteStatements(renamed)
	return changed, nil
}

func (d *draft) checkName(def *definition) error {
	name := def.Code()
	_, isFunction := types.Universe.Lookup(name).(*types.Builtin)
	switch old := d.owners[name]; {
	case types.Universe.Lookup(name) != nil && !isFunction:
		return celltext.Problems{def.Place().Problem("%s is a word of Go's own: give the variable another name", name)}
	case old != nil && old.Kind == token.TYPE:
		return celltext.Problems{{Message: name + " is a type: give the variable another name", Places: []celltext.Place{def.Place(), old.Place()}}}
	}
	return nil
}

// hoistVariable declares the variable of a name's last definition, and moves aside
// whatever had the name. It reports whether that had the same type.
func (d *draft) hoistVariable(last *definition, renamed map[types.Object]string) (sameType bool) {
	name, typ := last.Code(), last.object.Type()
	v := variable{goName: goName(name), typ: d.textOf(typ), cell: d.cell.Source}
	isKept := v.typ.code != ""
	for _, def := range slices.Backward(d.set) {
		if def.Code() == name {
			isKept = isKept && types.Identical(def.object.Type(), typ)
			def.isKept = isKept
		}
	}
	former, formerName := d.byName[name], name
	if former != nil && former.Source == nil {
		formerName = former.variable.goName
	}
	object := d.pkg.Scope().Lookup(formerName)
	sameType = former != nil && object != nil && types.Identical(object.Type(), typ)
	delete(d.owners, name)
	d.variables[name] = v
	switch {
	case former == nil:
	case former.Source == nil && sameType && isKept && formerName == v.goName:
		for _, def := range d.set {
			def.continues = def.continues || def.Code() == name
		}
		return true
	case former.Source == nil:
		former.variable.goName = name + formerSuffix
		renamed[object] = name + formerSuffix
	default:
		former.replace(former.declaration.Names[slices.Index(former.declaration.keys, name)], name+formerSuffix)
		renamed[object] = name + formerSuffix
	}
	delete(d.byName, name)
	if v.typ.code != "" {
		d.addVariable(name, v)
	}
	return sameType
}

// rewriteStatements gives each definition its local name and each use its new one.
func (d *draft) rewriteStatements(renamed map[types.Object]string) {
	lastRead := map[types.Object]int{}
	d.walk(func(u *unit, node ast.Node, _ []ast.Node) {
		id, ok := node.(*ast.Ident)
		if !ok || renamed[d.info.Uses[id]] == "" {
			return
		}
		// An earlier function sees the new variable, as in Python. One that has lost its name still calls itself.
		if object := d.info.Uses[id]; u.declaration == nil || d.unitAt(object.Pos()) == u {
			u.replace(d.span(id), renamed[object])
			if !slices.ContainsFunc(d.set, func(def *definition) bool { return def.Span == d.span(id) }) {
				lastRead[object] = d.span(id).Start
			}
		}
	})
	for _, def := range d.set {
		u, target := def.statement, renamed[def.object]
		u.replace(def.Span, def.local)
		if !def.isNew {
			u.before = fmt.Sprintf("%s := %s; %s", def.local, target, u.before)
		}
		if target == def.local {
			target = "_"
		}
		u.after += fmt.Sprintf("; %s = %s", target, def.local)
		if types.Identical(def.object.Type(), errorType) && lastRead[def.object] < u.End {
			u.after += fmt.Sprintf("; %s.Unread(%q, %s)", d.alias(cellimports.Cell), def.Code(), def.local)
		}
	}
}
