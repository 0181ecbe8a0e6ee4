// Package translate turns a notebook cell into a Go program.
//
// A [Notebook] remembers the declarations of earlier cells and the types of their variables.
// [Notebook.Translate] gathers those that a cell can reach, and then drafts the program:
//
//  1. It writes the draft and checks it with go/types.
//  2. It edits what the check shows to need it: a package gets its import, a call whose error has
//     nowhere to go is unwrapped, the last expression is shown. Then it starts again, until no edit is left.
//
// A cell that sets variables is drafted twice. First they are local, which gives their types.
// Then they are package variables, which functions can read and the store can keep.
//
// The user's text is never reformatted. Edits lie over it, so that every node of a draft
// leads back to a place in a cell, and line directives tell the compiler the same.
// Every name that the translator makes ends in two underscores and some hexadecimal digits.
package translate
