package translate

import (
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"strings"

	"github.com/econb/econb/kernel/internal/cellimports"
	"github.com/econb/econb/kernel/internal/celltext"
)

// A Notebook is what the cells that have succeeded leave to the next. It never changes:
// a cell's translation holds the notebook that follows if the cell succeeds too.
type Notebook struct {
	packages *cellimports.Packages
	dir      string            // through which the kernel and the running cell talk
	aliases  map[string]string // the import path behind each name that a draft has given a package

	declarations []*declaration          // in the order written
	owners       map[string]*declaration // by key; an earlier declaration of a name has lost it
	variables    map[string]variable     // that are in the store, or were
	imports      map[string]string       // the user's own, by name
	unnamed      map[string]string       // and "." or "_", by path

	failed     map[string]*celltext.Source // the cell that would have set a name, had it succeeded
	hasHadBody bool                        // a cell has had a %% line
}

// A declaration is a function, a type, a group of constants, or a var with no statement beside it.
//
// Such a var is GoNB's way to share a value, and is initialised anew by each cell with a %% that
// uses it. So its name has both a declaration and a variable, until [Program.Adopt] drops the former.
type declaration struct {
	celltext.Piece
	keys    []string // a key for each name: the name, "T.m" for a method, "init 1" for an init function
	literal bool     // a function literal, named by its key
	strict  bool     // it stood beside bare statements, so no notebook relies on its ignoring an error
}

// A variable is a value in the store.
type variable struct {
	goName string
	typ    typeText
	cell   *celltext.Source // that made it
	lost   string           // why it has no value, if so
}

// New returns an empty notebook, whose cells find their store and leave their outcome in dir.
func New(packages *cellimports.Packages, dir string) *Notebook {
	return &Notebook{
		packages: packages, dir: dir, aliases: map[string]string{}, owners: map[string]*declaration{},
		variables: map[string]variable{}, imports: map[string]string{}, unnamed: map[string]string{},
		failed: map[string]*celltext.Source{},
	}
}

func (n *Notebook) clone() *Notebook {
	next := *n
	next.owners, next.variables = maps.Clone(n.owners), maps.Clone(n.variables)
	next.imports, next.unnamed = maps.Clone(n.imports), maps.Clone(n.unnamed)
	next.failed = maps.Clone(n.failed)
	next.declarations = slices.DeleteFunc(slices.Clone(n.declarations), func(d *declaration) bool { return !n.isAlive(d) })
	return &next
}

func (n *Notebook) isAlive(d *declaration) bool {
	return slices.ContainsFunc(d.keys, func(key string) bool { return n.owners[key] == d })
}

func (d *declaration) isInit() bool {
	return d.Kind == token.FUNC && (strings.HasPrefix(d.keys[0], "init ") || strings.HasPrefix(d.keys[0], "init_"))
}

func keysOf(piece celltext.Piece, position int) []string {
	var keys []string
	for _, name := range piece.Names {
		switch {
		case piece.Receiver != "":
			keys = append(keys, piece.Receiver+"."+name.Code())
		case piece.Kind == token.FUNC && name.Code() == "init":
			keys = append(keys, fmt.Sprint("init ", position))
		default:
			keys = append(keys, name.Code())
		}
	}
	if keys == nil {
		return []string{"_ " + piece.Code()}
	}
	return keys
}

// declare adds a cell's imports and declarations. It returns the keys whose text has changed.
func (n *Notebook) declare(cell *celltext.Cell) (changed []string, err error) {
	for _, spec := range cell.Imports {
		n.addImport(spec)
	}
	for i, piece := range cell.Declarations {
		d := &declaration{Piece: piece, keys: keysOf(piece, i), strict: len(cell.Statements) > 0}
		if strings.HasPrefix(d.keys[0], "init ") { // a cell's init functions replace those of earlier cells
			maps.DeleteFunc(n.owners, func(key string, old *declaration) bool {
				return strings.HasPrefix(key, "init ") && old.Source != cell.Source
			})
		}
		for _, key := range d.keys {
			old, wasVariable := n.owners[key], n.variables[key].cell != nil
			if old != nil && old.Source == cell.Source && len(d.Names) > 0 {
				return nil, celltext.Problems{{Message: key + " is declared twice in this cell", Places: []celltext.Place{d.Place(), old.Place()}}}
			}
			if wasVariable || old != nil && old.Code() != d.Code() {
				changed = append(changed, key)
			}
			delete(n.variables, key)
		}
		n.add(d)
	}
	return changed, nil
}

func (n *Notebook) add(d *declaration) {
	n.declarations = append(n.declarations, d)
	for _, key := range d.keys {
		n.owners[key] = d
	}
}

func (n *Notebook) addImport(spec *ast.ImportSpec) {
	path := strings.Trim(spec.Path.Value, "\"`")
	switch {
	case spec.Name == nil:
		name := cellimports.Name(path)
		if pkg, err := n.packages.Import(path); err == nil { // an error shows where the package is used
			name = pkg.Name()
		}
		n.imports[name] = path
	case spec.Name.Name == "." || spec.Name.Name == "_":
		n.unnamed[path] = spec.Name.Name
	default:
		n.imports[spec.Name.Name] = path
	}
}

// loseValuesOf marks the variables whose types rest on a type or constant that has changed, and returns their names.
func (n *Notebook) loseValuesOf(changed []string) (lost []string) {
	for _, name := range slices.Sorted(maps.Keys(n.variables)) {
		v := n.variables[name]
		if cause := n.restsOn(v.typ.mentions(), changed, map[string]bool{}); cause != "" && v.lost == "" {
			v.lost = fmt.Sprintf("its type rests on %s, which has changed since", cause)
			n.variables[name] = v
			if n.owners[name] != nil {
				delete(n.variables, name) // its declaration makes it again
			} else {
				lost = append(lost, name)
			}
		}
	}
	return lost
}

// restsOn follows names through declarations of types and constants, and returns the first that is among changed, or "".
func (n *Notebook) restsOn(names, changed []string, seen map[string]bool) string {
	for _, name := range names {
		if slices.Contains(changed, name) {
			return name
		}
		if d := n.owners[name]; d != nil && d.isTypeOrConstant() && !seen[name] {
			seen[name] = true
			if cause := n.restsOn(mentions(d.Span), changed, seen); cause != "" {
				return cause
			}
		}
	}
	return ""
}

func (d *declaration) isTypeOrConstant() bool { return d.Kind == token.TYPE || d.Kind == token.CONST }

// typesAmong returns those of the keys that name a type or a constant.
func (n *Notebook) typesAmong(keys []string) []string {
	return slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return n.owners[key] == nil || !n.owners[key].isTypeOrConstant() })
}

// Without returns the notebook less a variable, a declaration or an import, and whether it had one
// of that name. A method is named "T.m", or in GoNB's way "T~m". A type takes its methods with it.
func (n *Notebook) Without(name string) (*Notebook, bool) {
	name = strings.Replace(name, "~", ".", 1)
	next := n.clone()
	maps.DeleteFunc(next.owners, func(key string, _ *declaration) bool {
		return key == name || strings.HasPrefix(key, name+" ") || strings.HasPrefix(key, name+".")
	})
	maps.DeleteFunc(next.unnamed, func(path, _ string) bool { return cellimports.Name(path) == name })
	delete(next.variables, name)
	delete(next.imports, name)
	delete(next.failed, name)
	next.loseValuesOf(n.typesAmong([]string{name}))
	size := func(n *Notebook) int { return len(n.owners) + len(n.variables) + len(n.imports) + len(n.unnamed) }
	return next, size(next) < size(n)
}

// AfterFailure returns the notebook that follows a cell which failed. It differs only in knowing which names the cell would have set.
func (n *Notebook) AfterFailure(source *celltext.Source) *Notebook {
	next := n.clone()
	for _, name := range source.NamesSet() {
		if n.owners[name] == nil && n.variables[name].cell != source { // a cell may fail after it has kept its variables
			next.failed[name] = source
		}
	}
	return next
}

// An Entry describes one name that a notebook knows.
type Entry struct {
	Name   string
	Kind   string // "variable", "func", "type", "const" or "import"
	Detail string // a variable's type, or an import's path
	Lost   string // why a variable has no value
	Prompt int    // of the cell that made it
}

// Entries lists what the notebook knows, by name.
func (n *Notebook) Entries() []Entry {
	var entries []Entry
	for name, v := range n.variables {
		entries = append(entries, Entry{name, "variable", v.typ.shown, v.lost, v.cell.Prompt})
	}
	for key, d := range n.owners {
		if _, listed := n.variables[key]; !listed && !d.literal && len(d.Names) > 0 {
			name, _, _ := strings.Cut(key, " ")
			entries = append(entries, Entry{Name: name, Kind: strings.Replace(d.Kind.String(), "var", "variable", 1), Prompt: d.Source.Prompt})
		}
	}
	for name, path := range n.imports {
		entries = append(entries, Entry{Name: name, Kind: "import", Detail: path})
	}
	slices.SortFunc(entries, func(a, b Entry) int { return strings.Compare(a.Name, b.Name) })
	return entries
}

// mentions lists the names in a span that may stand for something of the notebook's.
func mentions(span celltext.Span) []string {
	var names []string
	tokens, _ := celltext.Scan(span) // it has been parsed
	for i, t := range tokens {
		if t.Kind == token.IDENT && (i == 0 || tokens[i-1].Kind != token.PERIOD) {
			names = append(names, span.Source.Code[t.Start:t.End])
		}
	}
	return names
}
