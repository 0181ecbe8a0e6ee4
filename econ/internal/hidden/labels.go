package hidden

import (
	"fmt"
	"slices"

	"github.com/econb/econb/econ/bayes"
)

// An Exchange swaps the labels of two regimes of one chain.
type Exchange struct {
	Chain, First, Second int // First is below Second
	// Places are the pairs of places in theta that trade values, the first regime's before the second's.
	// What belongs to one regime alone comes before the moves between regimes.
	Places [][2]int
}

// Exchanges generate a group of labellings. If regimes i and j can be exchanged, and j and k, so can i and k.
type Exchanges []Exchange

// Apply relabels theta in place.
func (e Exchange) Apply(theta []float64) {
	for _, pair := range e.Places {
		theta[pair[0]], theta[pair[1]] = theta[pair[1]], theta[pair[0]]
	}
}

// Within returns the exchanges that keep the parameters in their space: those that
// trade equal fixed values, or estimated parameters with the same support and no order.
func (all Exchanges) Within(parameters []bayes.Parameter) Exchanges {
	isOrdered := func(p bayes.Parameter) bool {
		return p.Above != "" || slices.ContainsFunc(parameters, func(other bayes.Parameter) bool { return other.Above == p.Name })
	}
	differ := func(pair [2]int) bool {
		a, b := parameters[pair[0]], parameters[pair[1]]
		if a.Prior == nil || b.Prior == nil {
			return a.Prior != nil || b.Prior != nil || a.Value != b.Value
		}
		lowerA, upperA := a.Prior.Support()
		lowerB, upperB := b.Prior.Support()
		return lowerA != lowerB || upperA != upperB || isOrdered(a) || isOrdered(b)
	}
	return slices.DeleteFunc(slices.Clone(all), func(e Exchange) bool { return slices.ContainsFunc(e.Places, differ) })
}

// Count returns the number of labellings: the product of the factorials of the sets of exchangeable regimes.
func (all Exchanges) Count() float64 {
	earlier := map[[2]int]int{} // the regimes with which each can be exchanged, among those before it
	count := 1.0
	for _, e := range all {
		regime := [2]int{e.Chain, e.Second}
		earlier[regime]++
		count = count * float64(earlier[regime]+1) / float64(earlier[regime])
	}
	return count
}

// Labellings lists them for a theta of the given size, the identity first. Each gives the
// place from which each value comes: see [Relabel].
func (all Exchanges) Labellings(size int) [][]int {
	identity := make([]int, size)
	for i := range identity {
		identity[i] = i
	}
	found, seen := [][]int{identity}, map[string]bool{fmt.Sprint(identity): true}
	for i := 0; i < len(found); i++ {
		for _, e := range all {
			next := slices.Clone(found[i])
			for _, pair := range e.Places {
				next[pair[0]], next[pair[1]] = next[pair[1]], next[pair[0]]
			}
			if key := fmt.Sprint(next); !seen[key] {
				found, seen[key] = append(found, next), true
			}
		}
	}
	return found
}

// Relabel returns theta under one of [Exchanges.Labellings].
func Relabel(theta []float64, labelling []int) []float64 {
	relabelled := make([]float64, len(theta))
	for i, from := range labelling {
		relabelled[i] = theta[from]
	}
	return relabelled
}

// Fold gives theta, in place, the labelling that resembles a center, by the sum of squares of
// (theta - center) * weight. All labellings of theta give the same result, so the points that Fold
// leaves unchanged are a region that holds exactly one of each.
func (all Exchanges) Fold(theta, center, weight []float64) {
	all.applyWhile(theta, func(e Exchange) bool { // a start that does not depend on the labels
		for _, pair := range e.Places {
			if theta[pair[0]] != theta[pair[1]] {
				return theta[pair[0]] < theta[pair[1]]
			}
		}
		return false
	})
	cost := func(place int, value float64) float64 {
		gap := (value - center[place]) * weight[place]
		return gap * gap
	}
	all.applyWhile(theta, func(e Exchange) bool {
		kept, swapped := 0.0, 0.0
		for _, pair := range e.Places {
			a, b := pair[0], pair[1]
			kept, swapped = kept+cost(a, theta[a])+cost(b, theta[b]), swapped+cost(a, theta[b])+cost(b, theta[a])
		}
		return swapped < kept*(1-1e-12)
	})
}

// applyWhile applies exchanges for as long as one improves theta.
func (all Exchanges) applyWhile(theta []float64, improves func(Exchange) bool) {
	for round, improved := 0, true; improved && round <= len(all)+1; round++ {
		improved = false
		for _, e := range all {
			if improves(e) {
				e.Apply(theta)
				improved = true
			}
		}
	}
}
