package version

// CellCode returns a hash of the notebook's code that a model uses, or "" if it uses none. An edit to that code
// changes the hash; a comment, or an edit to other code, does not. The kernel sets it, and outside a cell it is nil.
var CellCode func(model any) string

// CellVariables returns a hash of the value of each notebook variable that a model reads, by name. It is set like [CellCode].
var CellVariables func(model any) map[string]string
