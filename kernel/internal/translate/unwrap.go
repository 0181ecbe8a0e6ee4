package translate

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/econb/econb/internal/version"
	"github.com/econb/econb/kernel/internal/cellimports"
)

// The functions of package cell that deal with an error which the user's code leaves aside.
const (
	endCell     = "Fail"
	endFunction = "Raise" // the function returns it, since in a likelihood an error is only a bad draw
	warnOnly    = "Warn"  // a released notebook may rely on going on
)

var errorType = types.Universe.Lookup("error").Type()

// results returns the types of an expression's values.
func (d *draft) results(expression ast.Expr) []types.Type {
	switch value := d.info.Types[expression]; t := value.Type.(type) {
	case nil:
		return nil
	case *types.Tuple:
		var all []types.Type
		for result := range t.Variables() {
			all = append(all, result.Type())
		}
		return all
	default:
		if !value.IsValue() || t == types.Typ[types.Invalid] {
			return nil
		}
		return []types.Type{t}
	}
}

func endsInError(results []types.Type) bool {
	return len(results) > 0 && types.Identical(results[len(results)-1], errorType)
}

// fixError unwraps a call whose error has nowhere to go.
func fixError(d *draft, u *unit, node ast.Node, parents []ast.Node) bool {
	call, ok := node.(*ast.CallExpr)
	if !ok || !endsInError(d.results(call)) || d.info.Types[call.Fun].IsType() {
		return false
	}
	results, handler := d.results(call), endCell
	signature, body := enclosingFunction(parents)
	if _, isBare := parent(parents).(*ast.ExprStmt); isBare {
		if isPrinting(d.callee(call)) {
			return false
		}
		if !u.strict && !inLibrary(d.callee(call)) {
			handler = warnOnly
		}
	} else if len(results) == 1 || !d.needsUnwrapping(results, parent(parents), signature) {
		return false
	}
	if handler == endCell && d.returnsError(signature) {
		handler = endFunction
		d.catch(u, signature, body)
	}
	return u.wrap(d.span(call), d.unwrapper(len(results)-1, handler)+"(", ")", d.offset(call.Lparen))
}

// fixFigure treats the error within a figure as if the call that makes it had returned one.
// Code that mentions Err looks after its figures, and a released notebook may rely on going on.
func fixFigure(d *draft, u *unit, node ast.Node, parents []ast.Node) bool {
	call, ok := node.(*ast.CallExpr)
	if !ok || !u.strict || !d.info.Types[call.Fun].IsValue() || d.unwrapped(call) != call {
		return false
	}
	results := d.results(call)
	if len(results) != 1 || results[0].String() != "*"+version.Module+"/plotting.Figure" || strings.Contains(u.Source.Code, ".Err()") {
		return false
	}
	handler := endCell
	if signature, body := enclosingFunction(parents); d.returnsError(signature) {
		handler = endFunction
		d.catch(u, signature, body)
	}
	name := "unwrapFigure" + handler + "__0"
	d.helpers[name] = fmt.Sprintf("func %s[T any, F interface{ *T; Err() error }](f F) F { if f != nil && f.Err() != nil { %s.%s(f.Err()) }; return f }",
		name, d.alias(cellimports.Cell), handler)
	return u.wrap(d.span(call), name+"(", ")", d.offset(call.Lparen))
}

func inLibrary(object types.Object) bool {
	return strings.HasPrefix(packageOf(object), version.Module+"/")
}

// isPrinting reports whether a function only writes text, and returns a count and an error that nobody wants.
func isPrinting(function types.Object) bool {
	switch packageOf(function) {
	case "fmt":
		return strings.HasPrefix(function.Name(), "Print") || strings.HasPrefix(function.Name(), "Fprint")
	case "strings", "bytes":
		return strings.HasPrefix(function.Name(), "Write")
	}
	return false
}

// needsUnwrapping reports whether several results do not fit where they stand, and would without the last.
func (d *draft) needsUnwrapping(results []types.Type, context ast.Node, function *ast.FuncType) bool {
	switch context := context.(type) {
	case *ast.GoStmt, *ast.DeferStmt:
		return false
	case *ast.AssignStmt:
		return len(context.Rhs) > 1 || len(context.Lhs) == len(results)-1
	case *ast.ValueSpec:
		return len(context.Values) > 1 || len(context.Names) == len(results)-1
	case *ast.ReturnStmt:
		return len(context.Results) > 1 || function.Results.NumFields() == len(results)-1
	case *ast.CallExpr:
		return len(context.Args) != 1 || context.Ellipsis.IsValid() || !d.takesAll(context, results)
	}
	return true
}

// takesAll reports whether a call with one argument takes that argument's results, or may yet turn out to.
func (d *draft) takesAll(call *ast.CallExpr, results []types.Type) bool {
	if builtin, ok := d.callee(call).(*types.Builtin); ok {
		return strings.HasPrefix(builtin.Name(), "print")
	}
	function := d.info.Types[call.Fun]
	if function.Type == nil || function.Type == types.Typ[types.Invalid] {
		return true
	}
	signature, ok := function.Type.Underlying().(*types.Signature)
	if !ok || function.IsType() {
		return false
	}
	parameters := slices.Collect(signature.Params().Variables())
	if len(parameters) != len(results) && (!signature.Variadic() || len(parameters) > len(results)+1) {
		return false
	}
	if signature.TypeParams().Len() > 0 { // inference has failed
		return false
	}
	for i, result := range results {
		wanted := parameters[min(i, len(parameters)-1)].Type()
		if rest, ok := wanted.(*types.Slice); ok && signature.Variadic() && i >= len(parameters)-1 {
			wanted = rest.Elem()
		}
		if !types.AssignableTo(result, wanted) {
			return false
		}
	}
	return true
}

// enclosingFunction returns the nearest function among parents, or nils.
func enclosingFunction(parents []ast.Node) (*ast.FuncType, *ast.BlockStmt) {
	for _, node := range slices.Backward(parents) {
		switch function := node.(type) {
		case *ast.FuncDecl:
			return function.Type, function.Body
		case *ast.FuncLit:
			return function.Type, function.Body
		}
	}
	return nil, nil
}

func (d *draft) returnsError(function *ast.FuncType) bool {
	if function == nil || function.Results.NumFields() == 0 {
		return false
	}
	last := d.info.TypeOf(function.Results.List[len(function.Results.List)-1].Type)
	return last != nil && types.Identical(last, errorType)
}

// catch makes a function return the error that is raised in it. For that its last result needs a name.
func (d *draft) catch(u *unit, function *ast.FuncType, body *ast.BlockStmt) {
	name, fields := "err__0", function.Results.List
	switch last := fields[len(fields)-1]; {
	case len(last.Names) == 0:
		for _, field := range fields[:len(fields)-1] {
			u.wrap(d.span(field), "_ ", "", u.Start)
		}
		if function.Results.Opening.IsValid() {
			u.wrap(d.span(last), name+" ", "", u.Start)
		} else {
			u.wrap(d.span(last), "("+name+" ", ")", u.Start)
		}
	case last.Names[len(last.Names)-1].Name == "_":
		u.replace(d.span(last.Names[len(last.Names)-1]), name)
	default:
		name = last.Names[len(last.Names)-1].Name
	}
	u.replace(d.sign(body.Lbrace), fmt.Sprintf("{ defer %s.Catch(&%s);", d.alias(cellimports.Cell), name))
}

// unwrapper returns the name of a function that takes some values and an error, and returns the values.
func (t *translation) unwrapper(count int, handler string) string {
	var kinds, parameters, values []string
	for i := range count {
		kinds, values = append(kinds, fmt.Sprint("T", i)), append(values, fmt.Sprint("v", i))
		parameters = append(parameters, values[i]+" "+kinds[i]+", ")
	}
	name, generic := fmt.Sprintf("unwrap%s%d__0", handler, count), ""
	if count > 0 {
		generic = "[" + strings.Join(kinds, ", ") + " any]"
	}
	t.helpers[name] = fmt.Sprintf("func %s%s(%serr error) (%s) { if err != nil { %s.%s(err) }; return %s }",
		name, generic, strings.Join(parameters, ""), strings.Join(kinds, ", "), t.alias(cellimports.Cell), handler, strings.Join(values, ", "))
	return name
}

// unwrapped returns the call that the translator or nb.Must has unwrapped, or else call itself.
func (d *draft) unwrapped(call *ast.CallExpr) *ast.CallExpr {
	function := d.callee(call)
	if function == nil || len(call.Args) != 1 || d.helpers[function.Name()] == "" && (!inLibrary(function) || function.Name() != "Must") {
		return call
	}
	if inner, ok := ast.Unparen(call.Args[0]).(*ast.CallExpr); ok {
		return inner
	}
	return call
}
