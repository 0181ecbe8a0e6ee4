package cli

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/dsge"
)

// modFlags are the flags that say how a .mod file is read.
type modFlags struct {
	defines     []string
	steadyState string
}

func (f *modFlags) register(command *cobra.Command) {
	command.Flags().StringArrayVarP(&f.defines, "define", "D", nil, "define a macro variable of a .mod file, as name=value")
	command.Flags().StringVar(&f.steadyState, "steady-state", "", "take \"parameters\" and \"steady_state\" of a .mod file from a JSON `FILE`")
}

// load reads a model file and prints what was skipped in it.
func (f *modFlags) load(cmd *cobra.Command, path string, options ...dsge.LoadOption) (*dsge.Model, error) {
	for name, value := range parseDefines(f.defines) {
		options = append(options, dsge.Define(name, value))
	}
	if f.steadyState != "" {
		supplied, err := readSupplied(f.steadyState)
		if err != nil {
			return nil, fmt.Errorf("--steady-state: %w", err)
		}
		options = append(options, supplied)
	}
	model, err := dsge.Load(path, options...)
	if err == nil {
		printNotes(cmd, model.Notes())
	}
	return model, err
}

func printNotes(cmd *cobra.Command, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
}

// readSupplied reads the file of --steady-state. Other keys and nulls are ignored, so the
// output of solve --json will do.
func readSupplied(path string) (dsge.LoadOption, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var given struct {
		Parameters  map[string]*float64 `json:"parameters"`
		SteadyState map[string]*float64 `json:"steady_state"`
	}
	const shape = `expected {"parameters": {"beta": 0.99}, "steady_state": {"k": 11.1}}`
	if err := json.Unmarshal(content, &given); err != nil {
		return nil, fmt.Errorf("%s: %s: %w", path, shape, err)
	}
	if given.Parameters == nil && given.SteadyState == nil {
		return nil, fmt.Errorf("%s: %s, but found neither key", path, shape)
	}
	return dsge.Supply(withoutNulls(given.Parameters), withoutNulls(given.SteadyState)), nil
}

func withoutNulls(values map[string]*float64) (params econ.Params) {
	if len(values) > 0 {
		params = econ.Params{}
	}
	for name, value := range values {
		if value != nil {
			params[name] = *value
		}
	}
	return params
}

// loadSubject reads a model file and its data for loglik and estimate.
func (f *modFlags) loadSubject(cmd *cobra.Command, path, data string, settings econ.Params) (s subject, err error) {
	model, err := f.load(cmd, path, dsge.AtEstimation())
	if err != nil {
		return s, err
	}
	changing := slices.Sorted(maps.Keys(settings))
	for _, parameter := range model.Parameters() {
		if _, set := settings[parameter.Name]; parameter.Prior != nil && !set {
			changing = append(changing, parameter.Name)
		}
	}
	printNotes(cmd, model.Caveats(changing...))
	s.model, s.options, s.intervalLevel = model, model.Options(), model.IntervalLevel()
	if s.data, err = model.Data(data); err != nil && data == "" {
		return s, usageError{err}
	}
	return s, err
}
