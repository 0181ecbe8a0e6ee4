package translate

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/econb/econb/kernel/internal/cellimports"
	"github.com/econb/econb/kernel/internal/celltext"
)

// The names of the function that holds a cell's statements, and of a func main of the user's.
const (
	cellFunction = "cell__0"
	usersMain    = "main__0"
)

// A draft is a version of the program, checked.
type draft struct {
	*translation
	text   *text
	start  token.Pos // of the text, which follows the imports
	file   *ast.File
	pkg    *types.Package
	info   *types.Info
	errors []types.Error
}

// settle edits the cell until no edit is left, and returns the last draft.
// A stage's fixes are tried only on a draft that those before it leave alone.
func (t *translation) settle(stages ...[]fix) (*draft, error) {
	for {
		d, err := t.check()
		if err != nil || !slices.ContainsFunc(stages, d.apply) {
			return d, err
		}
	}
}

// A fix may edit a node of the user's, and reports whether it has. The last of parents is the nearest.
type fix func(d *draft, u *unit, node ast.Node, parents []ast.Node) bool

func (d *draft) apply(fixes []fix) (edited bool) {
	d.walk(func(u *unit, node ast.Node, parents []ast.Node) {
		// A function may use variables that are not the package's yet, and would be taken for packages.
		if d.local && !d.looking && inDeclaredFunction(node, parents) {
			return
		}
		for _, f := range fixes {
			edited = f(d, u, node, parents) || edited
		}
	})
	return edited
}

// walk visits the nodes that stand for the user's text.
func (d *draft) walk(visit func(u *unit, node ast.Node, parents []ast.Node)) {
	ast.PreorderStack(d.file, nil, func(node ast.Node, parents []ast.Node) bool {
		if u := d.unitAt(node.Pos()); u != nil && u.Source != nil {
			visit(u, node, parents)
		}
		return true
	})
}

// compose writes the units, and the function that runs the statements.
func (t *translation) compose(units []*unit) *text {
	program := new(text)
	program.printf(nowhere)
	own := slices.IndexFunc(units, func(u *unit) bool { return u.Source == t.cell.Source })
	if own < 0 {
		own = len(units)
	}
	for _, u := range units[:own] {
		program.write(u)
	}
	// The init functions of earlier cells run again, but the kept variables already show their work.
	if slices.ContainsFunc(units[:own], func(u *unit) bool { return u.declaration != nil && u.declaration.isInit() }) {
		program.printf("func init() { %s.Reload() }\n", t.alias(cellimports.Cell))
	}
	for _, u := range units[own:] {
		program.write(u)
	}
	program.printf("func %s() {\n", cellFunction)
	depth, inBlock := 1, map[string]bool{}
	for i, u := range t.statements {
		if t.local && needsBlock(t.cell.Statements[i], inBlock) {
			program.printf("{\n")
			depth++
		}
		program.write(u)
	}
	if t.body != nil {
		program.printf("{\n")
		program.write(t.body)
		depth++
	}
	program.printf("%s\n", strings.Repeat("}", depth))
	for _, name := range slices.Sorted(maps.Keys(t.helpers)) {
		program.printf("%s\n", t.helpers[name])
	}
	return program
}

// needsBlock reports whether a statement declares again what Go would not let it. It
// keeps inBlock as the names of the block that the next statement finds itself in.
func needsBlock(statement celltext.Piece, inBlock map[string]bool) bool {
	again := 0
	for _, name := range statement.Names {
		if inBlock[name.Code()] {
			again++
		}
	}
	needed := again > 0 && (statement.Kind == token.VAR || again == len(statement.Names))
	if needed {
		clear(inBlock)
	}
	for _, name := range statement.Names {
		inBlock[name.Code()] = true
	}
	return needed
}

// madeName matches a name that the translator has made, and its two parts.
var madeName = regexp.MustCompile(`([\pL_][\pL\pN_]*?)(__[0-9a-f]+)\b`)

// header returns the package clause, and the imports that the program needs.
func (t *translation) header(program string) string {
	imports := map[string]bool{}
	for _, name := range madeName.FindAllString(program, -1) {
		if path, isPackage := t.aliases[name]; isPackage {
			imports[fmt.Sprintf("import %s %q\n", name, path)] = true
		}
	}
	for path, name := range t.unnamed {
		if name == "_" {
			imports[fmt.Sprintf("import _ %q\n", path)] = true
		}
	}
	return "package main\n" + strings.Join(slices.Sorted(maps.Keys(imports)), "")
}

func (t *translation) check() (*draft, error) {
	d := &draft{translation: t, text: t.compose(t.units())}
	header, positions := t.header(d.text.String()), token.NewFileSet()
	// Imported objects have places in another set of files, which must not be taken for ours.
	positions.AddFile("", 1<<30, 0)
	file, err := parser.ParseFile(positions, "", header+d.text.String(), parser.SkipObjectResolution)
	if err != nil {
		return nil, fmt.Errorf("the cell cannot be made into a program: %w", err)
	}
	d.file, d.start = file, file.FileStart+token.Pos(len(header))
	d.info = &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
	}
	config := types.Config{Importer: t.packages, Error: func(err error) {
		if e, ok := err.(types.Error); ok && !strings.HasPrefix(e.Msg, "\t") { //nolint:errorlint // the checker does not wrap
			d.errors = append(d.errors, e)
		}
	}}
	d.pkg, _ = config.Check("main", positions, append(t.ownFiles(positions), file), d.info)
	return d, nil
}

// OwnFiles lists the Go files that the user has put beside the program, as GoNB allows.
func OwnFiles(dir string) []string {
	paths, _ := filepath.Glob(filepath.Join(dir, "*.go"))
	return slices.DeleteFunc(paths, func(path string) bool {
		name := filepath.Base(path)
		return name == MainFile || name == LinkFile || strings.HasSuffix(name, "_test.go")
	})
}

func (t *translation) ownFiles(positions *token.FileSet) []*ast.File {
	var files []*ast.File
	for _, path := range OwnFiles(t.packages.Dir) {
		if file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution); err == nil && file.Name.Name == "main" {
			files = append(files, file)
		}
	}
	return files
}

func (d *draft) origin(pos token.Pos) stretch {
	if pos < d.start || pos > d.file.FileEnd {
		return stretch{}
	}
	return d.text.origin(int(pos - d.start))
}

func (d *draft) unitAt(pos token.Pos) *unit { return d.origin(pos).unit }

// offset returns the offset in its cell that a position stands for.
func (d *draft) offset(pos token.Pos) int {
	s := d.origin(pos)
	if s.copied {
		return s.start + int(pos-d.start) - s.at
	}
	return s.start
}

// span returns the user's text that a node stands for.
func (d *draft) span(node ast.Node) celltext.Span {
	last := d.origin(node.End() - 1)
	if last.copied {
		last.end = d.offset(node.End()-1) + 1
	}
	start := d.offset(node.Pos())
	return celltext.Span{Source: d.unitAt(node.Pos()).Source, Start: start, End: max(start, last.end)}
}

// sign returns the span of a sign of one letter.
func (d *draft) sign(pos token.Pos) celltext.Span {
	return celltext.Span{Source: d.unitAt(pos).Source, Start: d.offset(pos), End: d.offset(pos) + 1}
}

func (d *draft) place(pos token.Pos) celltext.Place {
	if u := d.unitAt(pos); u != nil && u.Source != nil {
		return u.Source.At(d.offset(pos))
	}
	return celltext.Place{}
}

// complains reports whether the check found an error with the given words in a node.
func (d *draft) complains(node ast.Node, words string) bool {
	return slices.ContainsFunc(d.errors, func(e types.Error) bool {
		return node.Pos() <= e.Pos && e.Pos < node.End() && strings.Contains(e.Msg, words)
	})
}

func (d *draft) warn(pos token.Pos, format string, args ...any) {
	d.warnings = append(d.warnings, d.place(pos).Problem(format, args...))
}

// parent returns the nearest of parents that is no pair of brackets.
func parent(parents []ast.Node) ast.Node {
	for _, node := range slices.Backward(parents) {
		if _, isBracket := node.(*ast.ParenExpr); !isBracket {
			return node
		}
	}
	return nil
}

// inDeclaredFunction reports whether a node lies in the body of a function other than the cell's own.
func inDeclaredFunction(node ast.Node, parents []ast.Node) bool {
	if len(parents) < 2 {
		return false
	}
	function, ok := parents[1].(*ast.FuncDecl)
	return ok && function.Name.Name != cellFunction && function.Body != nil && node.Pos() >= function.Body.Pos()
}
