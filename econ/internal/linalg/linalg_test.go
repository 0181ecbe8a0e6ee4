package linalg

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

var heap *Arena

func random(rng *rand.Rand, rows, cols int, size, sparsity float64) Matrix {
	m := New(rows, cols)
	for i := range m.Data {
		if rng.Float64() >= sparsity {
			m.Data[i] = size * rng.NormFloat64()
		}
	}
	return m
}

func requireClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if gap := floats.Distance(got, want, math.Inf(1)); !(gap <= tolerance*(1+MaxAbs(want))) {
		t.Fatalf("%s is off by %g", what, gap)
	}
}

func TestProductAndSolveAgreeWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := 1; n < 20; n++ {
		a, b := random(rng, n, n, 1, 0.3), random(rng, n, n+2, 1, 0)
		a.AddDiagonal(0.5)
		var want mat.Dense
		want.Mul(a.Dense(), b.Dense())
		requireClose(t, "the product", heap.Mul(a, b).Data, want.RawMatrix().Data, 1e-14)

		if err := want.Solve(a.Dense(), b.Dense()); err != nil {
			t.Fatal(err)
		}
		lu := heap.LU(n)
		if !lu.Factor(a) {
			t.Fatal("a regular matrix was called singular")
		}
		lu.Solve(b)
		requireClose(t, "the solution", b.Data, want.RawMatrix().Data, 1e-11)
	}
	if heap.LU(2).Factor(FromRows([][]float64{{1e8, 2}, {3e8, 6}})) {
		t.Error("a singular matrix was factored")
	}
}

func TestDoublingSolvesItsEquations(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	a, p, c := random(rng, 3, 3, 0.3, 0), random(rng, 4, 4, 0.3, 0), random(rng, 3, 4, 1, 0)

	x := heap.Clone(c)
	if !heap.Sylvester(a, x, p) {
		t.Fatal("Sylvester diverged")
	}
	MulAdd(c, 1, heap.Mul(a, x), p)
	requireClose(t, "C + AXB", c.Data, x.Data, 1e-14)

	c = random(rng, 3, 16, 1, 0)
	for i := range c.Rows {
		c.Square(i, 4).Symmetrize()
	}
	x = heap.Clone(c)
	if !heap.KroneckerSylvester(a, x, p) {
		t.Fatal("KroneckerSylvester diverged")
	}
	kronecker := New(16, 16)
	kronecker.Dense().Kronecker(p.Dense(), p.Dense())
	MulAdd(c, 1, heap.Mul(a, x), kronecker)
	requireClose(t, "C + AX(P⊗P)", c.Data, x.Data, 1e-14)

	v, ok := heap.Lyapunov(RowVector([]float64{0.9999}), RowVector([]float64{1}))
	if want := 1 / (1 - 0.9999*0.9999); !ok || math.Abs(v.Data[0]/want-1) > 1e-11 {
		t.Errorf("variance of an AR(1) = %v, want %v", v.Data[0], want)
	}
	if _, ok := heap.Lyapunov(heap.Identity(1), New(1, 1)); ok {
		t.Error("a unit root passed as stationary")
	}
}

func TestCholeskyOfSingularCovariance(t *testing.T) {
	m := FromRows([][]float64{{0, 0, 0, 0}, {0, 4, 2, 1}, {0, 2, 1, 0.5}, {0, 1, 0.5, 3}})
	l, ok := heap.SemidefiniteCholesky(m)
	if !ok {
		t.Fatal("refused a semidefinite matrix")
	}
	requireClose(t, "LL'", heap.Sandwich(l, heap.Identity(4)).Data, m.Data, 1e-15)
	if _, ok := heap.SemidefiniteCholesky(FromRows([][]float64{{1, 2}, {2, 1}})); ok {
		t.Error("accepted a correlation of two")
	}
}

// The pencil U(D, E)V has known roots, some of them zero and some infinite.
func TestQZFindsTheStableSubspace(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for trial := range 300 {
		n := 2 + trial%14
		d, e := New(n, n), heap.Identity(n)
		var want []float64
		for i := 0; i < n; i++ {
			modulus := []float64{0, 0.9 * rng.Float64(), 1.1 + rng.Float64(), math.Inf(1)}[rng.IntN(4)]
			want = append(want, modulus)
			switch {
			case math.IsInf(modulus, 1):
				d.Set(i, i, 1)
				e.Set(i, i, 0)
			case i+1 < n && rng.IntN(2) == 0:
				sin, cos := math.Sincos(rng.Float64() * math.Pi)
				d.SetBlock(i, i, heap.Scaled(modulus, FromRows([][]float64{{cos, sin}, {-sin, cos}})))
				want = append(want, modulus)
				i++
			default:
				d.Set(i, i, modulus)
			}
		}
		u, v := random(rng, n, n, 1, 0), random(rng, n, n, 1, 0)
		a, b := heap.Mul(heap.Mul(u, d), v), heap.Mul(heap.Mul(u, e), v)
		qz, ok := NewQZ(a, b)
		if !ok {
			t.Fatalf("trial %d did not converge", trial)
		}
		count := qz.Sort(func(modulus float64) bool { return modulus < 1 })
		var got []float64
		for i, root := range qz.Roots() {
			if (cmplx.Abs(root) < 1) != (i < count) {
				t.Fatalf("trial %d: root %d is out of order", trial, i)
			}
			got = append(got, 1/(1+cmplx.Abs(root)))
		}
		reference := make([]float64, n)
		for i, modulus := range want {
			reference[i] = 1 / (1 + modulus)
		}
		slices.Sort(got)
		slices.Sort(reference)
		requireClose(t, "the moduli", got, reference, 1e-8)

		// In the coordinates Vx, the stable subspace has no part along an unstable root.
		graph, ok := qz.Graph(count)
		if !ok {
			t.Fatalf("trial %d: no graph", trial)
		}
		basis := New(n, count)
		basis.AddDiagonal(1)
		basis.SetBlock(count, 0, graph)
		requireClose(t, "the projection", heap.Mul(qz.Projector(count), basis).Data, basis.Data, 1e-9)
		for i, row := range heap.Mul(v, basis).RowSlices(nil) {
			if want[i] > 1 && MaxAbs(row) > 1e-8*(1+MaxAbs(graph.Data)) {
				t.Fatalf("trial %d: the subspace has %g along an unstable root", trial, MaxAbs(row))
			}
		}
	}
}

func TestQZConvergesOnACyclicShift(t *testing.T) {
	shift := New(6, 6)
	for i := range 6 {
		shift.Set((i+1)%6, i, 1)
	}
	qz, ok := NewQZ(shift, heap.Identity(6))
	if !ok {
		t.Fatal("no convergence")
	}
	for _, root := range qz.Roots() {
		if cmplx.Abs(cmplx.Pow(root, 6)-1) > 1e-12 {
			t.Errorf("%v is no sixth root of one", root)
		}
	}
}

func TestArenaReusesItsBlock(t *testing.T) {
	var arena Arena
	work := func() {
		arena.Reset()
		m := arena.Identity(5)
		if arena.Mul(m, m).At(1, 1) != 1 {
			t.Fatal("reused storage was not cleared")
		}
	}
	work()
	if allocations := testing.AllocsPerRun(3, work); allocations != 0 {
		t.Errorf("%v allocations after the first use", allocations)
	}
}

// The second column ends early, which misleads gonum's blocked factorisation.
func TestQRIsOrthogonalForALargeSparseMatrix(t *testing.T) {
	const n = 200
	var heap *Arena
	m := heap.Identity(n)
	for _, at := range [][2]int{{n - 1, 0}, {2, 1}, {3, 1}, {n - 1, 2}, {4, 2}} {
		m.Set(at[0], at[1], 0.7)
	}
	q, r := QR(m)
	unit, product := heap.Mul(heap.Transpose(q), q), heap.Mul(q, r)
	unit.AddDiagonal(-1)
	AddScaled(product.Data, -1, m.Data)
	if MaxAbs(unit.Data) > 1e-14 || MaxAbs(product.Data) > 1e-14 || r.At(n-1, 0) != 0 {
		t.Errorf("Q'Q - I reaches %g, and QR - M %g", MaxAbs(unit.Data), MaxAbs(product.Data))
	}
	tall, want := heap.Block(m, 0, 0, n, 150), New(150, 1)
	for i := range want.Data {
		want.Data[i] = math.Sin(float64(i))
	}
	got, ok := LeastSquares(tall, heap.Mul(tall, want))
	if AddScaled(got.Data, -1, want.Data); !ok || MaxAbs(got.Data) > 1e-14 {
		t.Errorf("least squares is wrong by %g", MaxAbs(got.Data))
	}
}

func TestSquareRootIsAccurateInEachRowsUnits(t *testing.T) {
	var heap *Arena
	factor := FromRows([][]float64{{1e-12, 2e-12, 0}, {3e9, -1e9, 0}, {1, 1, 0}, {0, 0, 0}, {2e-30, 1e-30, 5e-30}})
	m := heap.Mul(factor, heap.Transpose(factor))
	root := SquareRoot(m)
	got := heap.Mul(root, heap.Transpose(root))
	for i := range m.Rows {
		for j := range m.Rows {
			if math.Abs(got.At(i, j)-m.At(i, j)) > 1e-13*math.Sqrt(m.At(i, i)*m.At(j, j)) {
				t.Errorf("element %d, %d is %g, want %g", i, j, got.At(i, j), m.At(i, j))
			}
		}
	}
}
