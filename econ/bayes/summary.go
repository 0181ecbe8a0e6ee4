package bayes

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/internal/quantile"
)

// A Summary describes the draws of one parameter. The diagnostics are those of Vehtari, Gelman,
// Simpson, Carpenter and Bürkner (2021), with every chain split in two, as in Stan and ArviZ.
// They are NaN if the chains have fewer than four draws or never move.
type Summary struct {
	Mean, StdDev     float64
	Q05, Median, Q95 float64
	// RHat is the larger of the rank-normalised R-hats of the draws and of their distances from
	// the median. It is near 1 when the chains agree. A single chain is compared with itself.
	RHat float64
	// BulkESS is the effective sample size of the normal scores, and TailESS the
	// smaller of those of the 5% and 95% quantiles.
	BulkESS, TailESS float64
	// MCSE is the Monte Carlo standard error of Mean.
	MCSE float64
}

// Summarize describes chains[chain][draw]. Everything is NaN unless the chains
// have equal lengths and finite draws.
func Summarize(chains [][]float64) Summary {
	nan := math.NaN()
	s := Summary{nan, nan, nan, nan, nan, nan, nan, nan, nan}
	if len(chains) == 0 || len(chains[0]) == 0 {
		return s
	}
	for _, chain := range chains {
		if len(chain) != len(chains[0]) || !isFinite(floats.Sum(chain)) {
			return s
		}
	}
	sorted := slices.Concat(chains...)
	s.Mean, s.StdDev = stat.MeanStdDev(sorted, nil)
	slices.Sort(sorted)
	s.Q05, s.Median, s.Q95 = Quantile(sorted, 0.05), Quantile(sorted, 0.5), Quantile(sorted, 0.95)
	if len(chains[0]) < 4 || sorted[0] == sorted[len(sorted)-1] {
		return s
	}

	draws := splitChains(chains)
	s.MCSE = s.StdDev / math.Sqrt(draws.effectiveSize())
	work := halves{sorted[:len(draws.values)], draws.length}
	s.TailESS = min(work.indicate(draws, s.Q05).effectiveSize(), work.indicate(draws, s.Q95).effectiveSize())

	order := ascending(draws.values)
	work.scoreRanks(order)
	s.BulkESS, s.RHat = work.effectiveSize(), work.rHat()
	work.scoreRanks(foldAtMedian(order))
	if tail := work.rHat(); tail > s.RHat {
		s.RHat = tail
	}
	return s
}

// Quantile returns the p-quantile of sorted values, interpolated as R and numpy do by default.
// It is NaN if there are no values or p lies outside [0, 1].
func Quantile(sorted []float64, p float64) float64 { return quantile.Of(sorted, p) }

// halves are the first and second halves of some chains, one after another.
type halves struct {
	values []float64
	length int // of each half
}

func splitChains(chains [][]float64) halves {
	length := len(chains[0]) / 2
	values := make([]float64, 0, 2*length*len(chains))
	for _, chain := range chains {
		values = append(append(values, chain[:length]...), chain[len(chain)-length:]...)
	}
	return halves{values, length}
}

// indicate sets h to one where a draw is at most limit, and to zero elsewhere.
func (h halves) indicate(draws halves, limit float64) halves {
	for i, value := range draws.values {
		h.values[i] = 0
		if value <= limit {
			h.values[i] = 1
		}
	}
	return h
}

// placed is a draw with its position among the halves.
type placed struct {
	value    float64
	position int
}

func ascending(values []float64) []placed {
	order := make([]placed, len(values))
	for i, value := range values {
		order[i] = placed{value, i}
	}
	slices.SortFunc(order, func(a, b placed) int { return cmp.Compare(a.value, b.value) })
	return order
}

// foldAtMedian returns the distances from the median in ascending order, by merging the two sides.
func foldAtMedian(order []placed) []placed {
	left, right := len(order)/2-1, len(order)/2
	median := (order[left].value + order[right].value) / 2
	folded := make([]placed, 0, len(order))
	for len(folded) < len(order) {
		if right == len(order) || left >= 0 && median-order[left].value < order[right].value-median {
			folded = append(folded, placed{median - order[left].value, order[left].position})
			left--
		} else {
			folded = append(folded, placed{order[right].value - median, order[right].position})
			right++
		}
	}
	return folded
}

// scoreRanks sets h to the normal scores Φ⁻¹((rank - 3/8)/(n + 1/4)). Ties share their mean rank.
func (h halves) scoreRanks(order []placed) {
	for first := 0; first < len(order); {
		end := first + 1
		for end < len(order) && order[end].value == order[first].value {
			end++
		}
		rank := float64(first+1+end) / 2
		score := mathext.NormalQuantile((rank - 0.375) / (float64(len(order)) + 0.25))
		for _, draw := range order[first:end] {
			h.values[draw.position] = score
		}
		first = end
	}
}

// variances returns the mean variance within the halves, and the estimate of the
// posterior variance that adds the variance between them.
func (h halves) variances() (within, pooled float64) {
	var means, variances []float64
	for half := range slices.Chunk(h.values, h.length) {
		mean, variance := stat.MeanVariance(half, nil)
		means, variances = append(means, mean), append(variances, variance)
	}
	within = stat.Mean(variances, nil)
	return within, within*float64(h.length-1)/float64(h.length) + stat.Variance(means, nil)
}

func (h halves) rHat() float64 {
	within, pooled := h.variances()
	return math.Sqrt(pooled / within)
}

// effectiveSize sums the autocorrelations in pairs, for as long as the pairs are positive
// and with each no larger than the last (Geyer's initial monotone sequence).
func (h halves) effectiveSize() float64 {
	size := float64(len(h.values))
	within, pooled := h.variances()
	if pooled == 0 {
		return size
	}
	covariance := newAutocovariance(h.values, h.length)
	correlation := func(lag int) float64 { return 1 - (within-covariance.at(lag))/pooled }

	sum, ceiling := 0.0, math.Inf(1)
	even, odd := 1.0, correlation(1)
	for lag := 2; lag < h.length-2 && even+odd > 0; lag += 2 {
		ceiling = min(ceiling, even+odd)
		sum += ceiling
		even, odd = correlation(lag), correlation(lag+1)
	}
	if even+odd < 0 {
		even = max(even, 0)
	}
	return size / max(2*sum-1+even, 1/math.Log10(size))
}
