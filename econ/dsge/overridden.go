package dsge

import (
	"fmt"
	"slices"

	"github.com/econb/econb/econ/dsge/internal/modfile"
)

// overridden is what the chains take over from the shocks and estimated_params blocks.
type overridden struct {
	idle  []string // estimated parameters that no longer do anything
	notes []string
}

// findOverridden looks at each shock that a chain drives. It refuses a correlation that would be lost.
func findOverridden(file *modfile.File, chains []chain) (o overridden, err error) {
	for _, c := range chains {
		for _, driven := range c.deviations {
			if entry, ok := correlationOf(file, driven.name); ok && !hasVariance(file, driven.name) {
				return o, file.Errorf(entry.Pos, "this correlation would be lost, since only the chain %s gives %s a variance; add `var %[2]s; stderr 1;` here, which the chain then rescales",
					c.name, driven.name)
			}
		}
		for _, jump := range c.jumps {
			if _, ok := correlationOf(file, jump.name); ok {
				o.notes = append(o.notes, fmt.Sprintf("%s is the level of the chain %s, so its correlations are dropped", jump.name, c.name))
			}
		}
		for _, driven := range slices.Concat(c.deviations, c.jumps) {
			for _, estimated := range file.Estimated {
				if slices.Equal(estimated.Of, []string{driven.name}) {
					o.idle = append(o.idle, estimated.Name)
					o.notes = append(o.notes, fmt.Sprintf("stderr %s is not estimated, since the chain %s replaces it; give priors to the chain's parameters", driven.name, c.name))
				}
			}
		}
	}
	return o, nil
}

// correlationOf returns an entry that correlates a shock with another.
func correlationOf(file *modfile.File, shock string) (modfile.Covariance, bool) {
	for _, entry := range file.Covariances {
		if (entry.First == shock) != (entry.Second == shock) && !isZero(entry.Value) {
			return entry, true
		}
	}
	return modfile.Covariance{}, false
}

func hasVariance(file *modfile.File, shock string) bool {
	return slices.ContainsFunc(file.Covariances, func(entry modfile.Covariance) bool {
		return entry.First == shock && entry.Second == shock && !isZero(entry.Value)
	})
}

func isZero(e modfile.Expr) bool { return e.Form == modfile.Number && e.Value == 0 }
