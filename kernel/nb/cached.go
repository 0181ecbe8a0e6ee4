package nb

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"

	"github.com/janpfeifer/gonb/gonbui/protocol"

	"github.com/econb/econb/internal/atomicfile"
	"github.com/econb/econb/internal/home"
	"github.com/econb/econb/internal/version"
	"github.com/econb/econb/kernel/internal/memgraph"
	"github.com/econb/econb/kernel/keep/cell"
)

// Cached returns compute(input), computed once and read from disk afterwards,
// also in later cells and after a restart. Estimations store themselves and do not need it.
//
// The result is computed anew if the input, the library or the code changes: that of
// compute, of any declaration of the notebook that it uses, or the value of any variable
// that those read. So compute must use no local variable of a function around it, and
// must take data from a file through its input. The input and the result must be
// data: numbers, text, frames, tables, matrices, and slices, maps and structs of
// them. Outside a notebook, Cached only calls compute.
func Cached[Input, Result any](compute func(Input) Result, input Input) Result {
	if compute == nil {
		Check(errors.New("nb.Cached: the function is nil"))
	}
	if !cell.IsRunning() {
		return compute(input)
	}
	function := runtime.FuncForPC(reflect.ValueOf(compute).Pointer()).Name()
	code, err := cell.Code(compute, input)
	if err != nil {
		fmt.Fprintf(os.Stderr, "nb.Cached: the result is not stored, since %v\n", err)
		return compute(input)
	}
	return Must(cached(function, code, compute, input))
}

// cached is given the symbol of compute, and a hash of the code that it and the input lead to.
func cached[Input, Result any](function, code string, compute func(Input) Result, input Input) (Result, error) {
	var result Result
	path, err := resultPath(function, code, input)
	if err != nil {
		return result, fmt.Errorf("nb.Cached: %w", err)
	}
	if content, err := os.ReadFile(path); err == nil && memgraph.Unmarshal(content, &result) == nil {
		return result, nil
	}
	result = compute(input)
	if err := Context().Err(); err != nil {
		return result, err // it may have been cut short
	}
	content, err := memgraph.Marshal(&result)
	if err == nil {
		err = atomicfile.WriteBytes(path, content)
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "nb.Cached: the result was not stored, and will be computed again: %v\n", err)
	}
	return result, nil
}

// resultPath names a result's file by a hash of all that it depends on.
func resultPath(function, code string, input any) (string, error) {
	name, declared := strings.CutPrefix(function, "main.")
	if !declared || strings.ContainsAny(name, ".[") {
		return "", errors.New("it takes a plain function of the notebook: declare it with func, and pass all that it needs as the input")
	}
	argument, _, err := memgraph.Digest(input)
	if err != nil {
		return "", fmt.Errorf("the input cannot be compared with an earlier one: %w", err)
	}
	dir, err := home.Dir()
	if err != nil {
		return "", err
	}
	// The cell has a go.sum only if the user has added modules.
	modules, _ := os.ReadFile(filepath.Join(os.Getenv(protocol.GONB_TMP_DIR_ENV), "go.sum"))
	hash := sha256.New()
	fmt.Fprintf(hash, "%s %s %s %q %q ", version.SourceHash(), runtime.Version(), runtime.GOARCH, modules, code)
	hash.Write(argument)
	return filepath.Join(dir, "results", fmt.Sprintf("%s-%x", name, hash.Sum(nil)[:16])), nil
}
