// Package keep carries a notebook's variables from one cell's program to the next.
//
// It is for the code that the kernel generates, not for users, and is exempt from the promise
// that exported names stay: any release may change it.
//
// # Building a cell
//
// The linker drops whatever a program does not mention, such as the model inside a kept fit. So
// before it builds a cell, the translator calls [Link] with the kept variables that the cell will
// load, and adds the file that it returns to package main. That file brings in the types and
// functions of all other packages, exported or not. Those of the notebook itself are the
// translator's task: it keeps the declarations that Link lists, and registers them.
//
// # Running a cell
//
//	func main() {
//		keep.Register((*point)(nil))              // the notebook's types that may sit in interfaces
//		keep.RegisterFunc("logLik#1a2b", logLik)  // its functions that values may hold
//		store, err := keep.Open(dir)
//		err = store.Load(map[string]any{"x": &x}) // once, and only what the cell can reach
//		...                                       // the cell
//		unkept, err := store.Commit(map[string]any{"x": &x, "y": &y})
//	}
//
// A cell that ends before [Store.Commit] changes nothing. One program at a time may use a folder.
//
// # What is kept
//
// Values are copied as they lie in memory, with unexported fields, cycles, and the sharing of
// pointers, maps and overlapping slices, also between variables and with those that a cell does
// not load. Closures, channels, open files and contexts cannot be kept. A pointer to a package's
// variable leads to a copy, so a kept error loses its identity for [errors.Is]. Locks are unlocked.
//
// A field tagged keep:"-", such as a lazy cache, is zero in the next cell.
// One tagged keep:"applied" is a list of options, closures that are kept by their effect.
//
// # The folder
//
// index.json names each variable's type and file, and is replaced last. Variables that share
// memory share a file. Arrays of numbers lie in further files, and each is read only by cells
// that reach it and written only by those that change it. The format serves
// one kernel's lifetime, so it has no versions and nothing is flushed to disk.
package keep
