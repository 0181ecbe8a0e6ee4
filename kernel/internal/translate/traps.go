package translate

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/econb/econb/internal/version"
	"github.com/econb/econb/kernel/internal/cellimports"
)

// warnOfTraps finds what Go accepts in the cell, but reads otherwise than MATLAB or Python would.
func (d *draft) warnOfTraps() {
	d.walk(func(u *unit, node ast.Node, parents []ast.Node) {
		if u.Source != d.cell.Source {
			return
		}
		switch node := node.(type) {
		case *ast.BinaryExpr:
			if node.Op == token.QUO && isInteger(d.info.TypeOf(node.X), d.info.Types[node.X].Value) {
				d.warnOfDivision(node, parents)
			}
			if node.Op == token.XOR && (isDecimal(node.X) || isDecimal(node.Y)) {
				d.warn(node.OpPos, "^ is not a power in Go, but the exclusive or of bits: write math.Pow(%s, %s)", d.span(node.X).Code(), d.span(node.Y).Code())
			}
		case *ast.Ident:
			if _, isKept := d.variables[node.Name]; isKept && d.owners[node.Name] == nil && u == d.body && d.info.Defs[node] != nil && d.atTop(u, parents[:len(parents)-1]) {
				d.warn(node.Pos(), "below %%%%, this %s is a new variable for this cell only. Later cells see the kept %[1]s; to change that, delete the %%%% line", node.Name)
			}
		case *ast.BasicLit:
			if value := d.info.Types[node].Value; node.Kind == token.INT && isOctal(node.Value) && value != nil {
				d.warn(node.Pos(), "%s is %s in Go, which reads a leading zero as base 8", node.Value, value)
			}
		case *ast.ExprStmt:
			if call, ok := ast.Unparen(node.X).(*ast.CallExpr); ok && len(d.results(call)) > 0 && d.isPure(call) && (!d.atTop(u, parents) || !d.isLast(u, node, parents)) {
				d.warn(node.Pos(), "the result of %s is unused. Frames, models and figures never change, and a call returns a new one: keep it with := or =",
					d.callee(d.unwrapped(call)).Name())
			}
		}
	})
}

func isInteger(t types.Type, value constant.Value) bool {
	if value != nil {
		return value.Kind() == constant.Int
	}
	if t == nil {
		return false
	}
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&types.IsInteger != 0
}

// isDecimal reports whether an expression is a number written as one would write a base or an exponent, and not a mask.
func isDecimal(expression ast.Expr) bool {
	if signed, ok := ast.Unparen(expression).(*ast.UnaryExpr); ok {
		expression = signed.X
	}
	literal, ok := ast.Unparen(expression).(*ast.BasicLit)
	return ok && literal.Kind == token.INT && literal.Value[0] != '0'
}

// isOctal reports whether a number has a leading zero that changes it, and is no file's permissions.
func isOctal(number string) bool {
	return len(number) == 3 && number[0] == '0' && '1' <= number[1] && number[1] <= '7'
}

func (d *draft) warnOfDivision(division *ast.BinaryExpr, parents []ast.Node) {
	x, y, text := d.info.Types[division.X].Value, d.info.Types[division.Y].Value, d.span(division).Code()
	if x == nil || y == nil {
		if d.wantsFraction(division, parent(parents)) && d.info.TypeOf(division) == types.Typ[types.Int] {
			d.warn(division.OpPos, "%s drops the remainder, since Go takes both sides for whole numbers: write %s/%s", text, d.asFloat(division.X), d.asFloat(division.Y))
		}
		return
	}
	if y.Kind() != constant.Int || constant.Sign(y) == 0 || constant.Sign(constant.BinaryOp(x, token.REM, y)) == 0 {
		return
	}
	// Where only a whole number will do, as in an index, the user has meant it.
	switch parent(parents).(type) {
	case *ast.IndexExpr, *ast.SliceExpr, *ast.ArrayType:
		return
	}
	d.warn(division.OpPos, "%s is %s in Go, which divides whole numbers without a fraction: write %s/%s",
		text, constant.BinaryOp(x, token.QUO_ASSIGN, y), d.asFloat(division.X), d.span(division.Y).Code())
}

// asFloat returns how to write an expression as a float64.
func (d *draft) asFloat(expression ast.Expr) string {
	code := d.span(ast.Unparen(expression)).Code()
	switch literal, isLiteral := ast.Unparen(expression).(*ast.BasicLit); {
	case !isLiteral:
		return "float64(" + code + ")"
	case literal.Kind == token.INT:
		return code + ".0"
	}
	return code
}

// wantsFraction reports whether a division of variables is written as one of fractions: as 1/n or
// n/2.0, which Go takes for n/2. So it is if it is converted to float64, or shown.
func (d *draft) wantsFraction(division *ast.BinaryExpr, context ast.Node) bool {
	for node := range ast.Preorder(division) {
		if literal, ok := node.(*ast.BasicLit); ok && isInteger(d.info.TypeOf(literal), nil) && (strings.Contains(literal.Value, ".") || node == division.X && literal.Value == "1") {
			return true
		}
	}
	call, ok := context.(*ast.CallExpr)
	if !ok {
		return false
	}
	function := d.info.Types[call.Fun]
	return function.IsType() && function.Type == types.Typ[types.Float64] || packageOf(d.callee(call)) == cellimports.Show
}

// fixParameter makes a reading of an econ.Params check the name, where Go would give 0.
func fixParameter(d *draft, u *unit, node ast.Node, parents []ast.Node) bool {
	index, ok := node.(*ast.IndexExpr)
	if !ok || !isParams(d.info.TypeOf(index.X)) || len(d.results(index)) != 1 || d.info.TypeOf(index.Index) != types.Typ[types.String] {
		return false
	}
	switch context := parent(parents).(type) {
	case *ast.IncDecStmt, *ast.RangeStmt:
		return false
	case *ast.AssignStmt:
		if slices.ContainsFunc(context.Lhs, func(target ast.Expr) bool { return ast.Unparen(target) == index }) {
			return false
		}
	}
	handler := warnOnly
	if u.strict || d.isModern() {
		handler = endCell
	}
	name, runtime := "parameter"+handler+"__0", d.alias(cellimports.Cell)
	d.helpers[name] = fmt.Sprintf("func %s(p map[string]float64, name string) float64 { value, found := p[name]; if !found { %s.%s(%[2]s.NoParameter(p, name)) }; return value }",
		name, runtime, handler)
	u.replace(d.sign(index.Lbrack), ", ")
	u.replace(d.sign(index.Rbrack), ")")
	return u.wrap(d.span(index), name+"(", "", d.offset(index.Lbrack))
}

func isParams(t types.Type) bool {
	named, ok := t.(interface{ Obj() *types.TypeName })
	return ok && named.Obj().Name() == "Params" && packageOf(named.Obj()) == version.Module+"/econ"
}
