package squareroot

import (
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

// Hindsight is the distribution of a filtered Normal's coordinates given all the data.
type Hindsight struct {
	mean []float64
	// within holds the sources of the covariance C given the later regimes, and spread those
	// of the mean's covariance over these regimes.
	within, spread [][]float64
	// information is N = I - C for the standard coordinates. Each keeps the digits that the other loses.
	information [][]float64
}

// NoHindsight belongs to the last period, in which no diffuse source may be left.
func NoHindsight(n *Normal) *Hindsight {
	size := len(n.Sources)
	h := &Hindsight{mean: make([]float64, size), within: linalg.NewRows(size, size), information: linalg.NewRows(size, size)}
	linalg.AddIdentity(h.within)
	return h
}

// Smoothed returns the distribution given all the data.
func (h *Hindsight) Smoothed(filtered *Normal) *Normal {
	return &Normal{Mean: filtered.At(h.mean), Sources: each(slices.Concat(h.within, h.spread), filtered.moved)}
}

func each(vectors [][]float64, function func([]float64) []float64) [][]float64 {
	results := make([][]float64, len(vectors))
	for j, vector := range vectors {
		results[j] = function(vector)
	}
	return results
}

// Back takes the hindsight of a traced update's states. It returns that of last period's
// states, and the distributions of the shocks and the errors given all the data.
func (u *Update) Back(h *Hindsight) (old *Hindsight, shocks, errors *Normal) {
	s := u.step
	whole, hidden := u.whole()
	mean, spread := whole.At(h.mean), each(h.spread, whole.moved)
	within := append(each(h.within, whole.moved), hidden...)
	disturbance := func(from, to int) *Normal {
		return &Normal{Mean: mean[from:to], Sources: part(slices.Concat(within, spread), from, to)}
	}
	first := s.firstCoordinate()
	old = &Hindsight{
		mean:   mean[first:],
		within: fewest(linalg.CloneRows(part(within, first, s.length))), spread: part(spread, first, s.length),
	}
	standard := first + s.oldDiffuse
	size := s.length - standard
	carried := linalg.NewRows(size, len(whole.Sources))
	linalg.TransposeRows(carried, part(whole.Sources, standard, s.length))
	old.information = linalg.NewRows(size, size)
	linalg.SandwichRows(old.information, linalg.NewRows(size, len(whole.Sources)), carried, h.information)
	for _, r := range s.readings {
		linalg.AddSquare(old.information, 1, r.source[standard:])
	}
	return old, disturbance(s.firstShock(), first), disturbance(s.states, s.firstShock())
}

// Average returns the mixture of hindsights of the same states. Those without weight are not read.
func Average(weights []float64, parts []*Hindsight) *Hindsight {
	some := parts[slices.Index(weights, slices.Max(weights))]
	if len(parts) == 1 {
		return some
	}
	h := &Hindsight{mean: make([]float64, len(some.mean)), information: linalg.NewRows(len(some.information), len(some.information))}
	for i, weight := range weights {
		if weight > 0 {
			linalg.AddScaled(h.mean, weight, parts[i].mean)
			linalg.AddScaledRows(h.information, weight, parts[i].information)
		}
	}
	for i, weight := range weights {
		if root := math.Sqrt(weight); weight > 0 {
			h.within = appendScaled(h.within, root, parts[i].within...)
			h.spread = appendScaled(h.spread, root, parts[i].spread...)
			h.spread = appendScaled(h.spread, root, difference(parts[i].mean, h.mean))
		}
	}
	h.within, h.spread = fewest(h.within), fewest(h.spread)
	return h
}

// Transfer takes the hindsight of a collapsed mixture, and returns what the same evidence
// says about one of its parts. It is nil if the two contradict each other.
//
// Let the part's standard coordinates z be δ + Gz in the mixture's. A smoothed mean μ becomes
//
//	z = b + G'(μ - Nν),   where  (C + GG'N) ν = δ + Gb + (GG' - I) μ  and  b = 0,
//
// and the diffuse coordinates move by their covariance with the standard ones times ν. With a
// standard normal b, and noise of covariance C - CC in μ, this z has the part's own covariance.
func (h *Hindsight) Transfer(mixed, own *Normal) *Hindsight {
	if mixed == own {
		return h
	}
	t, ok := newTransfer(h, mixed, own)
	if !ok {
		return nil
	}
	size, ownSize := len(mixed.Sources), len(own.Sources)
	moved := &Hindsight{information: linalg.NewRows(ownSize, ownSize)}
	moved.mean = t.apply(h.mean, mixed.standardise(difference(own.Mean, mixed.Mean)))
	unshifted := func(mean []float64) []float64 { return t.apply(mean, make([]float64, size)) }
	moved.spread, moved.within = each(h.spread, unshifted), each(t.noise(), unshifted)
	for j, column := range t.columns {
		source := t.apply(make([]float64, len(h.mean)), column)
		linalg.AddScaled(moved.information[j], -1, source[t.diffuse:])
		source[t.diffuse+j]++
		moved.within = append(moved.within, source)
	}
	moved.within = fewest(moved.within)
	return moved
}

// transfer holds the matrices of Transfer.
type transfer struct {
	*Hindsight
	diffuse    int
	columns    [][]float64 // of G
	covariance [][]float64 // of the standard coordinates with all
	system     [][]float64 // C + GG'N, factored
	swaps      []int
}

func newTransfer(h *Hindsight, mixed, own *Normal) (*transfer, bool) {
	size := len(mixed.Sources)
	t := &transfer{
		Hindsight: h, diffuse: len(mixed.Diffuse), columns: each(own.Sources, mixed.standardise),
		covariance: linalg.NewRows(size, len(h.mean)), system: linalg.NewRows(size, size), swaps: make([]int, size),
	}
	for _, source := range h.within {
		for a, row := range t.covariance {
			linalg.AddScaled(row, source[t.diffuse+a], source)
		}
	}
	linalg.CopyRows(t.system, part(t.covariance, t.diffuse, len(h.mean)))
	for _, column := range t.columns {
		informed := t.informed(column)
		for a, row := range t.system {
			linalg.AddScaled(row, column[a], informed)
		}
	}
	return t, linalg.FactorRows(t.system, t.swaps) != 0
}

// informed returns N x.
func (t *transfer) informed(x []float64) []float64 {
	product := make([]float64, len(x))
	linalg.AddProduct(product, t.information, x)
	return product
}

// apply returns the part's coordinates for a mean μ and a shift δ.
func (t *transfer) apply(mean, shift []float64) []float64 {
	standard := mean[t.diffuse:]
	nu := difference(shift, standard)
	for _, column := range t.columns {
		linalg.AddScaled(nu, linalg.Dot(column, standard), column)
	}
	linalg.SolveFactored(t.system, t.swaps, nu)
	result := slices.Clone(mean[:t.diffuse])
	for a, row := range t.covariance {
		linalg.AddScaled(result, nu[a], row)
	}
	left := difference(standard, t.informed(nu))
	for _, column := range t.columns {
		result = append(result, linalg.Dot(column, left))
	}
	return result
}

// noise returns sources of C - CC, written as NCN + CNC so that nothing cancels.
func (t *transfer) noise() (sources [][]float64) {
	covaried := func(standard []float64) []float64 {
		product := make([]float64, len(t.mean))
		linalg.AddTransposedProduct(product, t.covariance, standard)
		return product
	}
	for _, source := range t.within {
		standard := source[t.diffuse:]
		rest := difference(source, covaried(standard))
		copy(rest[t.diffuse:], t.informed(standard))
		sources = append(sources, rest)
	}
	return append(sources, each(Factor(t.information), covaried)...)
}
