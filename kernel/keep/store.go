package keep

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/econb/econb/kernel/internal/memgraph"
)

// A Store is one program's access to the variables in a folder. It serves one goroutine,
// for one [Store.Load] and then one [Store.Commit].
type Store struct {
	dir   string
	index index
	heap  *memgraph.Heap
	roots map[string]*memgraph.Node // of all variables in the files that were read
	spent error                     // why the store may not commit
}

// Open reads the index in dir, and makes the folder if there is none.
func Open(dir string) (*Store, error) {
	dir, err := filepath.Abs(dir) // the cell may change its working folder
	if err == nil {
		err = os.MkdirAll(dir, 0o700)
	}
	if err != nil {
		return nil, fmt.Errorf("the notebook's variables have no folder: %w", err)
	}
	index, err := readIndex(dir)
	if err != nil {
		return nil, err
	}
	return &Store{dir: dir, index: index, heap: memgraph.NewHeap(dir), roots: map[string]*memgraph.Node{}}, nil
}

// Names lists the variables that have a value, in order.
func (s *Store) Names() []string {
	names := slices.Sorted(maps.Keys(s.index.Variables))
	return slices.DeleteFunc(names, func(name string) bool { return s.index.Variables[name].File == "" })
}

// Load sets variables, given by name and address, to their kept values. Its error names the
// first that has none, was not kept, or holds a type or function that has been redefined.
func (s *Store) Load(variables map[string]any) error {
	names, pointers, err := addresses(variables)
	if err != nil {
		return err
	}
	restore := func(name string, pointer reflect.Value) error { return s.heap.Restore(s.roots[name], pointer) }
	for _, step := range []func(string, reflect.Value) error{s.bind, restore} {
		for i, name := range names {
			if err := step(name, pointers[i]); err != nil {
				s.spent = fmt.Errorf("%s has no value: %w. Run the cell that makes %s again", name, err, name)
				return s.spent
			}
		}
	}
	return nil
}

func addresses(variables map[string]any) (names []string, pointers []reflect.Value, err error) {
	names = slices.Sorted(maps.Keys(variables))
	for _, name := range names {
		pointer := reflect.ValueOf(variables[name])
		if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
			return nil, nil, fmt.Errorf("keep: %s is not given by its address", name)
		}
		pointers = append(pointers, pointer)
	}
	return names, pointers, nil
}

func (s *Store) bind(name string, pointer reflect.Value) error {
	v, found := s.index.Variables[name]
	switch t := pointer.Type().Elem(); {
	case !found:
		return errors.New("no cell has kept it")
	case v.Refusal != "":
		return fmt.Errorf("it lasted for one cell only, since %s", v.Refusal)
	case v.Type != t.String():
		return fmt.Errorf("it was kept as a %s, not as a %s", v.Type, t)
	case v.Fingerprint != memgraph.Fingerprint(t):
		return errors.New("its type has been redefined")
	}
	if s.roots[name] == nil {
		if err := s.read(v.File); err != nil {
			return err
		}
	}
	return s.heap.Bind(s.roots[name], pointer)
}

func (s *Store) read(file string) error {
	content, err := os.ReadFile(filepath.Join(s.dir, file))
	if err != nil {
		return errors.New("its file is gone")
	}
	roots, err := memgraph.Decode(content)
	if err != nil {
		return err
	}
	for name, v := range s.index.Variables {
		if v.File == file {
			s.roots[name] = roots[v.Root]
		}
	}
	return nil
}

// Commit keeps variables, given by name and address, and every change to what was loaded: all of
// it or, with an error, none. A variable that was not loaded replaces any of its name.
//
// unkept says why a variable cannot be kept, as in "it holds a channel". Such a variable loses
// its earlier value too. It may be one that the cell did not load but changed through another.
func (s *Store) Commit(variables map[string]any) (unkept map[string]error, err error) {
	names, pointers, err := addresses(variables)
	if err = errors.Join(s.spent, err); err != nil {
		return nil, err
	}
	s.spent = errors.New("keep: a store commits once")
	roots, changed := s.heap.Capture(pointers)
	next := index{maps.Clone(s.index.Variables), maps.Clone(s.index.Symbols)}
	var touched []string // the variables whose contents may differ
	if changed {
		touched = slices.Collect(maps.Keys(s.roots))
	}
	for i, name := range names {
		if t := pointers[i].Type().Elem(); s.roots[name] != roots[i] {
			s.roots[name], touched = roots[i], append(touched, name)
			next.Variables[name] = variable{Type: t.String(), Fingerprint: memgraph.Fingerprint(t)}
		}
	}
	if len(touched) == 0 {
		return nil, nil
	}
	unkept = map[string]error{}
	slices.Sort(touched)
	touched = slices.Compact(touched)
	for _, name := range touched {
		if why := s.roots[name].Contents().Refusal; why != "" {
			unkept[name] = errors.New(why)
			next.Variables[name] = variable{Contents: memgraph.Contents{Refusal: why}}
			delete(s.roots, name)
		}
	}
	if err := s.write(next, touched); err != nil {
		return nil, fmt.Errorf("the cell's variables were not kept: %w", err)
	}
	s.index = next
	return unkept, nil
}

// write stores the roots, and completes and writes the index.
func (s *Store) write(next index, touched []string) error {
	names := slices.Sorted(maps.Keys(s.roots))
	rootsOf := func(names []string) (roots []*memgraph.Node) {
		for _, name := range names {
			roots = append(roots, s.roots[name])
		}
		return roots
	}
	for _, group := range memgraph.Groups(rootsOf(names)) {
		var members []string
		for _, i := range group {
			members = append(members, names[i])
		}
		if !slices.ContainsFunc(members, func(name string) bool { return slices.Contains(touched, name) }) {
			continue
		}
		file, err := s.writeGroup(members, rootsOf(members))
		if err != nil {
			return err
		}
		for place, name := range members {
			v := next.Variables[name]
			v.File, v.Root = file, place
			if slices.Contains(touched, name) {
				v.Contents = s.roots[name].Contents()
			}
			for _, key := range v.Types {
				if symbols, found := s.heap.Symbols(key); found {
					next.Symbols[key] = symbols
				}
			}
			next.Variables[name] = v
		}
	}
	return next.write(s.dir)
}

// writeGroup names a file by its variables and content, so an unchanged one is not written again.
func (s *Store) writeGroup(names []string, roots []*memgraph.Node) (file string, err error) {
	content, err := memgraph.Encode(roots, s.dir)
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	fmt.Fprintf(hash, "%q", names)
	hash.Write(content)
	file = fmt.Sprintf("%x.values", hash.Sum(nil)[:16])
	if _, err := os.Stat(filepath.Join(s.dir, file)); err == nil {
		return file, nil
	}
	return file, replaceFile(filepath.Join(s.dir, file), content)
}

// Remove forgets variables at once. Names that are not kept are ignored.
func (s *Store) Remove(names ...string) error {
	for _, name := range names {
		delete(s.index.Variables, name)
		delete(s.roots, name)
	}
	return s.index.write(s.dir)
}
