package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// parseSettings reads the name=value arguments of --set.
func parseSettings(settings []string) (map[string]float64, error) {
	values := make(map[string]float64, len(settings))
	for _, setting := range settings {
		name, text, found := strings.Cut(setting, "=")
		value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if !found || err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, usageErrorf("--set %s: expected name=number, such as --set beta=0.99", setting)
		}
		values[strings.TrimSpace(name)] = value
	}
	return values, nil
}

// parseDefines reads the name=value arguments of -D. A bare name is defined as true, as in Dynare.
func parseDefines(defines []string) map[string]string {
	values := make(map[string]string, len(defines))
	for _, define := range defines {
		name, value, found := strings.Cut(define, "=")
		if !found {
			value = "true"
		}
		values[strings.TrimSpace(name)] = value
	}
	return values
}

// explainFlagError says what a flag takes, in place of the error of Go's parser of numbers.
func explainFlagError(_ *cobra.Command, err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok || !errors.As(err, new(*strconv.NumError)) {
		return err
	}
	expected := "a whole number in digits, such as 5000"
	switch kind := invalid.GetFlag().Value.Type(); {
	case errors.Is(err, strconv.ErrRange):
		expected = "a smaller number"
	case kind == "bool":
		expected = "true or false"
	case kind == "float64":
		expected = "a number"
	}
	return fmt.Errorf("--%s %s: expected %s", invalid.GetFlag().Name, invalid.GetValue(), expected)
}
