package translate

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/econb/econb/kernel/internal/cellimports"
	"github.com/econb/econb/kernel/internal/celltext"
)

// A Site is a name in a cell, with what the checker knows around it.
type Site struct {
	Object  types.Object   // that the name stands for, or nil
	Members []types.Object // that may stand there, after a dot or as the key of a struct's field
	Locals  []types.Object // that are in scope
	IsBare  bool           // no dot stands before it
	Source  string         // of the notebook's function or type that it names
}

// Packages returns those that the notebook's cells import.
func (n *Notebook) Packages() *cellimports.Packages { return n.packages }

// Look returns the site of the name at an offset of a cell. The cell may have errors.
func (n *Notebook) Look(c *celltext.Cell, offset int) (site Site, found bool) {
	t, _, err := n.begin(c)
	if err != nil {
		return site, false
	}
	t.local, t.looking = true, true
	d, err := t.settle([]fix{fixPackage, fixName, fixError})
	if err != nil {
		return site, false
	}
	d.walk(func(u *unit, node ast.Node, parents []ast.Node) {
		if id, ok := node.(*ast.Ident); ok && u.Source == c.Source && d.span(id).Start <= offset && offset < d.span(id).End {
			site, found = d.siteOf(id, parents), true
		}
	})
	return site, found
}

func (d *draft) siteOf(id *ast.Ident, parents []ast.Node) Site {
	site := Site{Object: d.info.ObjectOf(id), IsBare: true}
	if selector, ok := parent(parents).(*ast.SelectorExpr); ok && selector.Sel == id {
		site.Members, site.IsBare = members(d.info, selector.X), false
	}
	if pair, ok := parent(parents).(*ast.KeyValueExpr); ok && pair.Key == id {
		parents = parents[:len(parents)-1]
	}
	if literal, ok := parent(parents).(*ast.CompositeLit); ok && literal.Type != id && d.info.TypeOf(literal) != nil {
		site.Members = slices.DeleteFunc(fieldsOf(d.info.TypeOf(literal), map[types.Type]bool{}), func(field types.Object) bool { return !isVisible(field) })
	}
	for scope := d.pkg.Scope().Innermost(id.Pos()); scope != nil && scope.Parent() != d.pkg.Scope(); scope = scope.Parent() {
		for _, name := range scope.Names() {
			if _, object := scope.LookupParent(name, id.Pos()); object != nil && !madeName.MatchString(name) {
				site.Locals = append(site.Locals, object)
			}
		}
	}
	if packageOf(site.Object) == "main" {
		if u := d.unitAt(site.Object.Pos()); u != nil && u.declaration != nil && u.declaration.Kind != token.VAR && slices.Contains(u.declaration.Names, d.nameSpan(site.Object)) {
			site.Source = u.declaration.Keyword() + u.Code()
		}
	}
	return site
}

func (d *draft) nameSpan(object types.Object) celltext.Span {
	span := d.sign(object.Pos())
	span.End = span.Start + len(object.Name())
	return span
}
