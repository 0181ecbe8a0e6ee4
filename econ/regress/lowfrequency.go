package regress

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/limit"
)

// The fractional d lies strictly between these.
const lowestD, highestD = -0.5, 1.5

// CosineTransforms returns, for each column of data, Müller and Watson's weighted averages
//
//	f(j) = ι(j)/T Σ √2 cos(jπ(t-½)/T) x(t),   ι(j) = 2T/(jπ) sin(jπ/2T),   j = 1, ..., k.
//
// They hold its variation at periods longer than 2T/k. Those of an I(0) series
// are of one size; those of a persistent one are larger at low j.
func CosineTransforms(data *frames.Frame, k int) (_ *frames.Curves, err error) {
	defer named("CosineTransforms", &err)
	orders := make([]float64, max(0, min(k, mostTransforms)))
	for j := range orders {
		orders[j] = float64(j + 1)
	}
	curves, err := lowFrequencyCurves(data, k, "j", orders, func(l *lowFrequency) ([]float64, error) { return l.transforms, nil })
	if err != nil {
		return nil, err
	}
	return curves.WithTitle("Cosine transforms"), nil
}

// FractionalLogLik returns, for each column of data, the log-likelihood of
// (1-L)^d x(t) = white noise at each d, from its first k cosine transforms f
// scaled to length one. With Σ(d) their covariance, it is the log of
//
//	½ Γ(k/2) π^(-k/2) |Σ|^(-1/2) (f'Σ⁻¹f)^(-k/2)
//
// and depends on neither the mean nor the scale of x. Each d must lie strictly
// between -0.5 and 1.5; nil stands for -0.49, -0.48, ..., 1.49.
func FractionalLogLik(data *frames.Frame, k int, d []float64) (_ *frames.Curves, err error) {
	defer named("FractionalLogLik", &err)
	if d == nil {
		d = gridOfD()
	}
	for _, value := range d {
		if !(value > lowestD && value < highestD) {
			return nil, fmt.Errorf("d must lie strictly between %g and %g, not at %g", lowestD, highestD, value)
		}
	}
	curves, err := lowFrequencyCurves(data, k, "d", d, func(l *lowFrequency) ([]float64, error) { return l.logLiks(d) })
	if err != nil {
		return nil, err
	}
	return curves.WithTitle("Low-frequency likelihood").WithYLabel("Log-likelihood"), nil
}

// gridOfD returns the admissible multiples of 0.01.
func gridOfD() []float64 {
	const perUnit = 100
	var grid []float64
	for i := lowestD*perUnit + 1; i < highestD*perUnit; i++ {
		grid = append(grid, i/perUnit)
	}
	return grid
}

// A Persistence is an estimate of the fractional d: 0 for a stationary series with short memory, 1 for a unit root.
type Persistence struct {
	D, LogLik float64
	// Lower and Upper bound the d whose log-likelihood is within 1.92 of the
	// highest: roughly a 95% interval. It is cut off near -0.5 and 1.5.
	Lower, Upper float64

	series string
	notes  []string
}

// FractionalD maximises [FractionalLogLik] for one column, to two decimals.
func FractionalD(data *frames.Frame, column string, k int) (_ *Persistence, err error) {
	defer named("FractionalD", &err)
	l, err := newLowFrequency(data, column, k)
	if err != nil {
		return nil, err
	}
	grid := gridOfD()
	logLiks, err := l.logLiks(grid)
	if err != nil {
		return nil, err
	}
	best := floats.MaxIdx(logLiks)
	p := &Persistence{D: grid[best], LogLik: logLiks[best], Lower: grid[best], Upper: grid[best], series: column}
	for i, d := range grid {
		if logLiks[i] >= p.LogLik-1.92 {
			p.Lower, p.Upper = min(p.Lower, d), max(p.Upper, d)
		}
	}
	p.notes = append([]string{fmt.Sprintf("From %d cosine transforms of %d observations. The interval is that of a 95%% likelihood-ratio test.",
		k, l.length)}, data.Notes()...)
	return p, nil
}

// Table returns the estimate as one row.
func (p *Persistence) Table() *frames.Table {
	if p == nil || p.series == "" {
		return nil
	}
	return newTable("Fractional integration", []string{p.series}).
		with("d", []float64{p.D}, 2).with("lower", []float64{p.Lower}, 2).with("upper", []float64{p.Upper}, 2).WithNotes(p.notes...)
}

// String returns [Persistence.Table] as text.
func (p *Persistence) String() string { return p.Table().String() }

func lowFrequencyCurves(data *frames.Frame, k int, xLabel string, x []float64, line func(*lowFrequency) ([]float64, error)) (*frames.Curves, error) {
	if _, err := take(data, nil); err != nil {
		return nil, err
	}
	var lines []frames.Line
	for _, name := range data.Names() {
		l, err := newLowFrequency(data, name, k)
		if err != nil {
			return nil, err
		}
		values, err := line(l)
		if err != nil {
			return nil, err
		}
		lines = append(lines, frames.Line{Name: name, Values: values})
	}
	curves, err := frames.NewCurves(xLabel, x, lines...)
	if err != nil {
		return nil, err
	}
	return curves.WithNotes(data.Notes()...), nil
}

const mostTransforms = 200

// lowFrequency is the cosine transforms of one series, and their weights.
type lowFrequency struct {
	name       string
	length     int
	level      float64     // the size of the series
	weights    [][]float64 // [j][t]; each sums to zero
	transforms []float64
}

func newLowFrequency(data *frames.Frame, column string, k int) (*lowFrequency, error) {
	series, err := unbrokenSeries(data, column, NoConstant)
	if err != nil {
		return nil, err
	}
	x := series.y.Values
	if most := min(len(x)-1, mostTransforms); k < 2 || k > most {
		return nil, fmt.Errorf("the %d observations of %s allow 2 to %d transforms, not %d", len(x), column, most, k)
	}
	if isConstant(x, 0) {
		return nil, fmt.Errorf("%s is constant", column)
	}
	if err := limit.Numbers(fmt.Sprintf("%d cosine transforms of %d observations", k, len(x)), k, len(x)); err != nil {
		return nil, err
	}
	l := &lowFrequency{name: column, length: len(x), level: magnitude(x)}
	floats.AddConst(-x[0], x) // a large mean would only add rounding
	for j := 1; j <= k; j++ {
		frequency := float64(j) * math.Pi / float64(len(x))
		scale := math.Sqrt2 / float64(len(x)) * math.Sin(frequency/2) / (frequency / 2)
		weights := make([]float64, len(x))
		for t := range weights {
			weights[t] = scale * math.Cos(frequency*(float64(t)+0.5))
		}
		l.weights, l.transforms = append(l.weights, weights), append(l.transforms, floats.Dot(weights, x))
	}
	return l, nil
}

// logLiks evaluates the likelihood at each d. As the weights sum to zero,
// Σ(i,j) is, up to scale, minus the sum over h of g(h) c(i,j,h): g is the
// variogram, and c(i,j,h) the sum of w(i,t) w(j,s) over |t-s| = h.
func (l *lowFrequency) logLiks(d []float64) ([]float64, error) {
	k := len(l.transforms)
	if magnitude(l.transforms) <= rounding/100*l.level {
		return nil, fmt.Errorf("%s does not vary at low frequencies: its first %d cosine transforms are rounding error", l.name, k)
	}
	if err := limit.Numbers(fmt.Sprintf("the likelihood of %d cosine transforms of %d observations", k, l.length), k*(k+1)/2, l.length); err != nil {
		return nil, err
	}
	products := l.lagProducts()
	unit := mat.NewVecDense(k, floats.ScaleTo(make([]float64, k), 1/floats.Norm(l.transforms, 2), l.transforms))
	half := float64(k) / 2
	logGamma, _ := math.Lgamma(half)
	values := missing(len(d))
	for at := range d {
		g := variogram(d[at], l.length)
		covariance := mat.NewSymDense(k, nil)
		for i := range k {
			for j, c := range products[i] {
				covariance.SetSym(i, j, -floats.Dot(g, c))
			}
		}
		var factor mat.Cholesky
		var solved mat.VecDense
		if factor.Factorize(covariance) && !singular(factor.SolveVecTo(&solved, unit)) {
			values[at] = logGamma - math.Ln2 - half*math.Log(math.Pi) - factor.LogDet()/2 - half*math.Log(mat.Dot(unit, &solved))
		}
	}
	return values, nil
}

// lagProducts returns c(i,j,h) for j <= i and h >= 1, by Fourier transforms.
func (l *lowFrequency) lagProducts() [][][]float64 {
	size := 1 << bits.Len(uint(2*l.length))
	fft := fourier.NewFFT(size)
	spectra := make([][]complex128, len(l.weights))
	products := make([][][]float64, len(l.weights))
	for i, weights := range l.weights {
		padded := make([]float64, size)
		copy(padded, weights)
		spectra[i] = fft.Coefficients(nil, padded)
		for j := range i + 1 {
			cross := make([]complex128, len(spectra[i]))
			for f := range cross {
				cross[f] = complex(2*real(spectra[i][f]*cmplx.Conj(spectra[j][f]))/float64(size), 0)
			}
			products[i] = append(products[i], slices.Clone(fft.Sequence(padded, cross)[:l.length]))
		}
	}
	return products
}

// variogram returns Var(x(t+h) - x(t)) for h = 0, ..., n-1, relative to h = 1.
// For d < ½ it is (1 - ρ(h))/(1 - ρ(1)), with ρ(h) = ρ(h-1)(h-1+d)/(h-d). Summed
// from its increments, it has no pole at d = ½ or 1, and holds up to d = 1½.
func variogram(d float64, n int) []float64 {
	g := make([]float64, n)
	g[1] = 1
	scaled := d // (1-d) ρ(h-1)
	for h := 2; h < n; h++ {
		g[h] = g[h-1] + scaled/(float64(h)-d)
		scaled *= (float64(h) - 1 + d) / (float64(h) - d)
	}
	return g
}
