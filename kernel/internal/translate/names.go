package translate

import (
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/econb/econb/kernel/internal/cellimports"
	"github.com/econb/econb/kernel/internal/celltext"
)

// hashed returns a name of the translator's that stands for the given text.
func hashed(name, text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%s__%x", name, sum[:5])
}

// alias returns the name under which programs import a package. It is none that
// a user would choose, so a variable may be called series or time.
func (n *Notebook) alias(path string) string {
	name := cellimports.Name(path)
	if !token.IsIdentifier(name) {
		name = "module"
	}
	name = hashed(name, path)
	n.aliases[name] = path
	return name
}

// fixPackage gives the x of an x.y its import, if x is no variable that has a y.
func fixPackage(d *draft, u *unit, node ast.Node, _ []ast.Node) bool {
	selector, ok := node.(*ast.SelectorExpr)
	if !ok {
		return false
	}
	x, ok := selector.X.(*ast.Ident)
	if !ok {
		return false
	}
	name, member := d.span(x).Code(), selector.Sel.Name
	switch object := d.info.Uses[x].(type) {
	case *types.PkgName:
		// The cell must know of an exit, to tell it from a message that only looks like GoNB's report of one.
		return object.Imported().Path() == "os" && member == "Exit" && u.replace(d.span(x), d.alias(cellimports.Cell))
	case nil:
		path := ""
		if d.complains(x, "undefined: ") {
			path = d.findPackage(u, name, member)
		}
		return path != "" && u.replace(d.span(x), d.alias(path))
	}
	if !d.complains(selector, "") || d.info.Uses[selector.Sel] != nil {
		return false
	}
	path := d.knownPackage(u, name, member)
	return path != "" && d.packages.Has(path, member) && u.replace(d.span(x), d.alias(path))
}

// findPackage returns the path of the package that an undefined name stands for, or "".
func (t *translation) findPackage(u *unit, name, member string) string {
	path := t.knownPackage(u, name, member)
	if _, isVariable := t.variables[name]; isVariable && (path == "" || !t.packages.Has(path, member)) {
		return ""
	}
	if _, asked := t.searched[name]; path == "" && !asked && !t.looking { // a key must not wait for goimports
		t.searched[name] = t.packages.Search(name, member)
	}
	if path == "" {
		return t.searched[name]
	}
	return path
}

// knownPackage looks among the user's imports and the packages that need none. Of several with one
// name, as rand has, it prefers one that suits the whole program, then the unit's cell, then the member.
func (t *translation) knownPackage(u *unit, name, member string) string {
	if path, imported := t.imports[name]; imported {
		return path
	}
	candidates := t.packages.Candidates(name)
	if len(candidates) < 2 {
		return strings.Join(candidates, "")
	}
	var inProgram, inCell []string
	for _, other := range slices.Concat(t.units(), t.running()) {
		if other.Source != nil {
			inProgram = append(inProgram, membersOf(name, other.Span)...)
		}
		if other.Source == u.Source {
			inCell = append(inCell, membersOf(name, other.Span)...)
		}
	}
	for _, members := range [][]string{inProgram, inCell, {member}} {
		if i := slices.IndexFunc(candidates, func(path string) bool { return t.packages.Has(path, members...) }); i >= 0 {
			return candidates[i]
		}
	}
	return candidates[0]
}

// membersOf lists each y of a name.y in a span.
func membersOf(name string, span celltext.Span) []string {
	var members []string
	tokens, _ := celltext.Scan(span) // it has been parsed
	word := func(i int) string { return span.Source.Code[tokens[i].Start:tokens[i].End] }
	for i := 2; i < len(tokens); i++ {
		if word(i-2) == name && tokens[i-1].Kind == token.PERIOD {
			members = append(members, word(i))
		}
	}
	return members
}

// goName returns the program's name for a kept variable. One that is called
// max or close must not hide Go's function of that name from the whole notebook.
func goName(name string) string {
	if types.Universe.Lookup(name) != nil || name == "init" || name == "main" {
		return name + "__0"
	}
	return name
}

// fixName leads a name to a variable that has another in the program, or to a package imported with a dot.
func fixName(d *draft, u *unit, node ast.Node, parents []ast.Node) bool {
	id, ok := node.(*ast.Ident)
	if selector, selected := parent(parents).(*ast.SelectorExpr); !ok || selected && selector.Sel == id {
		return false
	}
	_, isBuiltin := d.info.Uses[id].(*types.Builtin)
	if !isBuiltin && (d.info.Uses[id] != nil || !d.complains(id, "undefined: ")) {
		return false
	}
	if kept := d.byName[id.Name]; kept != nil && kept.Source == nil {
		call, ok := parent(parents).(*ast.CallExpr)
		meansBuiltin := ok && call.Fun == id && !strings.HasPrefix(kept.variable.typ.code, "func")
		return !meansBuiltin && u.replace(d.span(id), kept.variable.goName)
	}
	for _, path := range slices.Sorted(maps.Keys(d.unnamed)) {
		if d.unnamed[path] == "." && d.packages.Has(path, id.Name) {
			return u.replace(d.span(id), d.alias(path)+"."+id.Name)
		}
	}
	return false
}

// callee returns the function, method or built-in that a call names, or nil.
func (d *draft) callee(call *ast.CallExpr) types.Object {
	function := ast.Unparen(call.Fun)
	if instance, ok := function.(*ast.IndexExpr); ok {
		function = instance.X
	}
	switch function := function.(type) {
	case *ast.Ident:
		return d.info.Uses[function]
	case *ast.SelectorExpr:
		return d.info.Uses[function.Sel]
	}
	return nil
}

// packageOf returns the import path of an object's package, or "".
func packageOf(object types.Object) string {
	if object == nil || object.Pkg() == nil {
		return ""
	}
	return object.Pkg().Path()
}
