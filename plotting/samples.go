package plotting

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/internal/limit"
	"github.com/econb/econb/internal/quantile"
)

// Density draws a kernel estimate of a sample's density: Gaussian, with
// Silverman's bandwidth 0.9 min(sd, IQR/1.34) n^(-1/5). Missing values are left out.
func Density(sample []float64, options ...Option) *Figure {
	sorted := sortedSample(sample)
	if len(sorted) == 0 {
		return failed("Density: the sample has no values")
	}
	return newFigure(panel{y: axis{label: "Density"}, series: []series{density(sorted, math.Inf(-1), math.Inf(1))}}, nil, options...)
}

func sortedSample(sample []float64) []float64 {
	sorted := slices.DeleteFunc(slices.Clone(sample), func(value float64) bool { return !present(value) })
	slices.Sort(sorted)
	return sorted
}

// spread is the robust standard deviation of Silverman's rule. For a constant it is small, and not 0.
func spread(sorted []float64) float64 {
	deviation := stat.StdDev(sorted, nil)
	if robust := (quantile.Of(sorted, 0.75) - quantile.Of(sorted, 0.25)) / 1.34; robust > 0 && !(deviation < robust) {
		deviation = robust
	}
	size := math.Abs(quantile.Of(sorted, 0.5))
	if !(deviation > 1e-12*size) || math.IsInf(deviation, 0) {
		return 1e-3 * cmp.Or(size, 1)
	}
	return deviation
}

// density estimates the density of a sample that lies between two bounds, at
// which the kernel is reflected. Outliers far beyond the bulk count in the
// estimate but are not shown.
func density(sorted []float64, lowest, highest float64) series {
	const points, reach, outlying = 256, 4, 12
	if value := sorted[0]; sorted[len(sorted)-1]-value <= 1e-12*math.Abs(value) {
		return series{x: []float64{value, value}, y: []float64{0, 1}, look: look{form: AsArea}} // a spike
	}
	deviation := spread(sorted)
	bandwidth := 0.9 * deviation * math.Pow(float64(len(sorted)), -0.2)
	from := max(sorted[0]-3*bandwidth, quantile.Of(sorted, 0.02)-outlying*deviation, lowest)
	to := min(sorted[len(sorted)-1]+3*bandwidth, quantile.Of(sorted, 0.98)+outlying*deviation, highest)
	bandwidth = max(bandwidth, (to-from)/points) // a narrower peak could fall between the points
	kernelSum := func(x float64) (sum float64) {
		first, _ := slices.BinarySearch(sorted, x-reach*bandwidth)
		for _, value := range sorted[first:] {
			z := (value - x) / bandwidth
			if z > reach {
				break
			}
			sum += math.Exp(-z * z / 2)
		}
		return sum
	}
	s := series{x: floats.Span(make([]float64, points), from, to), y: make([]float64, points), look: look{form: AsArea}}
	for i, x := range s.x {
		sum := kernelSum(x) + kernelSum(2*lowest-x) + kernelSum(2*highest-x)
		s.y[i] = sum / (float64(len(sorted)) * bandwidth * math.Sqrt(2*math.Pi))
	}
	return s
}

// Histogram draws a sample's distribution as bars of total area one, so that a
// density can be laid over it. Missing values are left out.
func Histogram(sample []float64, options ...Option) *Figure {
	sorted := sortedSample(sample)
	if len(sorted) == 0 {
		return failed("Histogram: the sample has no values")
	}
	return newFigure(panel{y: axis{label: "Density"}, series: []series{{sample: sorted, look: look{form: AsBars}}}}, nil, options...)
}

// Bins sets the number of bars of a histogram. The default follows Freedman and Diaconis, within 5 to 100.
func Bins(n int) Option {
	return eachPanel("Bins", func(p *panel) error {
		if n < 1 {
			return fmt.Errorf("give at least one bin, not %d", n)
		}
		if err := limit.AtMost("the number of bins", n, 10_000); err != nil {
			return err
		}
		for i := range p.series {
			p.series[i].bins = n
		}
		return nil
	})
}

// histogram returns the middles and heights of the bars, and their width.
func histogram(sorted []float64, bins int) (x, y []float64, width float64) {
	low, high, n := sorted[0], sorted[len(sorted)-1], float64(len(sorted))
	if high-low <= 1e-12*math.Abs(high) {
		low, high, bins = low-spread(sorted), high+spread(sorted), 1
	}
	if bins == 0 {
		bins = int(max(5, min(math.Ceil((high-low)/(2*1.34*spread(sorted)/math.Cbrt(n))), 100)))
	}
	width = (high - low) / float64(bins)
	x, y = make([]float64, bins), make([]float64, bins)
	for i := range x {
		x[i] = low + (float64(i)+0.5)*width
	}
	for _, value := range sorted {
		y[min(int((value-low)/width), bins-1)] += 1 / (n * width)
	}
	return x, y, width
}
