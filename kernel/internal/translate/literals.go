package translate

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"github.com/econb/econb/kernel/internal/celltext"
)

// literalPrefix starts the name of a function that was a literal.
const literalPrefix = "literal"

// fixLiteral makes a declared function of a literal that uses no local
// variable, so that later programs have it too, and a kept value may hold it.
func fixLiteral(d *draft, u *unit, node ast.Node, parents []ast.Node) bool {
	literal, ok := node.(*ast.FuncLit)
	if !ok || d.complains(literal, "") || d.isClosure(literal) {
		return false
	}
	if call, ok := parent(parents).(*ast.CallExpr); ok && ast.Unparen(call.Fun) == literal {
		return false
	}
	span := d.span(literal)
	for start, r := range u.replacements {
		if start < span.Start && span.End <= r.end {
			return false // it lies in a literal that has just been moved, and has its turn there
		}
	}
	name := hashed(literalPrefix, span.Code())
	if old := d.owners[name]; old == nil || span.Source == d.cell.Source && old.Source != d.cell.Source {
		delete(d.declared, old)
		d.add(&declaration{Piece: celltext.Piece{Span: span, Kind: token.FUNC}, keys: []string{name}, literal: true, strict: u.strict})
	}
	d.gatherDeclaration(d.owners[name])
	return u.replace(span, name)
}

// isClosure reports whether a literal uses anything that only its place in this program gives it.
func (d *draft) isClosure(literal *ast.FuncLit) bool {
	for node := range ast.Preorder(literal) {
		id, ok := node.(*ast.Ident)
		if !ok || packageOf(d.info.Uses[id]) != "main" {
			continue
		}
		object := d.info.Uses[id]
		_, isPackage := object.(*types.PkgName)
		isInside := literal.Pos() <= object.Pos() && object.Pos() < literal.End()
		isLocal := object.Parent() != nil && object.Parent() != d.pkg.Scope() && !isPackage
		if isLocal && !isInside || strings.HasSuffix(id.Name, formerSuffix) {
			return true
		}
	}
	return false
}
