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
	"github.com/econb/econb/kernel/internal/cellsource"
	"github.com/econb/econb/kernel/internal/memgraph"
)

// Cached returns compute(input), computed once and read from disk afterwards,
// also in later cells and after a restart. Estimations store themselves and do not need it.
//
// The result is computed anew if the input, the library or the code changes: that
// of compute, or of any declaration of the notebook that it uses. So compute must be
// declared with func at the top level of a cell, and must take all that may vary,
// such as data from a file and a seed, through its input. The input and the result
// must be data: numbers, text, frames, tables, matrices, and slices, maps and
// structs of them. Outside a notebook, Cached only calls compute.
func Cached[Input, Result any](compute func(Input) Result, input Input) Result {
	if compute == nil {
		Check(errors.New("nb.Cached: the function is nil"))
	}
	cellFolder := os.Getenv(protocol.GONB_TMP_DIR_ENV)
	if filepath.Dir(os.Args[0]) != cellFolder {
		return compute(input)
	}
	return Must(cached(filepath.Join(cellFolder, "main.go"), functionName(compute), compute, input))
}

func functionName(function any) string {
	return runtime.FuncForPC(reflect.ValueOf(function).Pointer()).Name()
}

func cached[Input, Result any](programPath, function string, compute func(Input) Result, input Input) (Result, error) {
	var result Result
	path, err := resultPath(programPath, function, input)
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
		fmt.Fprintf(os.Stderr, "nb.Cached: the result of %s was not stored, and will be computed again: %v\n", function, err)
	}
	return result, nil
}

// resultPath names a result's file by a hash of all that it depends on.
func resultPath(programPath, function string, input any) (string, error) {
	name, declared := strings.CutPrefix(function, "main.")
	if !declared || strings.ContainsAny(name, ".[") {
		return "", fmt.Errorf("%s is not a plain function of the notebook: declare it with func, "+
			"above the %%%% line, and pass all that it needs as the input", name)
	}
	program, err := os.ReadFile(programPath)
	if err != nil {
		return "", err
	}
	argument, types, err := memgraph.Digest(input)
	if err != nil {
		return "", fmt.Errorf("the input of %s cannot be compared with an earlier one: %w", name, err)
	}
	code, err := cellsource.Reach(program, name, types...)
	if err != nil {
		return "", err
	}
	dir, err := home.Dir()
	if err != nil {
		return "", err
	}
	// The cell has a go.sum only if the user has added modules.
	modules, _ := os.ReadFile(filepath.Join(filepath.Dir(programPath), "go.sum"))
	hash := sha256.New()
	fmt.Fprintf(hash, "%s %s %s %q %q ", version.SourceHash(), runtime.Version(), runtime.GOARCH, modules, code)
	hash.Write(argument)
	return filepath.Join(dir, "results", fmt.Sprintf("%s-%x", name, hash.Sum(nil)[:16])), nil
}
