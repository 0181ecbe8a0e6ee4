package linalg

// Tensors are slices in which the last index varies fastest. They serve
// third-order solutions, which no sampler repeats, so these functions allocate.

// Transformed returns the row vector t (M1 ⊗ M2 ⊗ ...): the tensor with one
// matrix applied to each of its indices.
func Transformed(t []float64, factors ...Matrix) []float64 {
	var heap *Arena
	for k, m := range factors {
		others := 1
		for _, before := range factors[:k] {
			others *= before.Cols
		}
		for _, after := range factors[k+1:] {
			others *= after.Rows
		}
		// The product replaces the first index, and the transpose moves it to the end.
		t = heap.Transpose(heap.Mul(heap.Transpose(m), Matrix{Rows: m.Rows, Cols: others, Data: t})).Data
	}
	return t
}

// TransformedRows returns X (M1 ⊗ M2 ⊗ ...).
func TransformedRows(x Matrix, factors ...Matrix) Matrix {
	size := 1
	for _, m := range factors {
		size *= m.Cols
	}
	result := New(x.Rows, size)
	for i := range x.Rows {
		if MaxAbs(x.Row(i)) > 0 {
			copy(result.Row(i), Transformed(x.Row(i), factors...))
		}
	}
	return result
}

// TensorSylvester overwrites C with the solution of X = C + A X (M1 ⊗ M2 ⊗ ...), by
// doubling. It reports whether the sum converges.
func TensorSylvester(left, c Matrix, factors ...Matrix) bool {
	const maxSteps, negligible = 50, 1e-20
	var heap *Arena
	factors = append([]Matrix(nil), factors...)
	for range maxSteps {
		MulAdd(c, 1, left, TransformedRows(c, factors...))
		left = heap.Mul(left, left)
		FlushTiny(left.Data)
		remaining := MaxAbs(left.Data)
		for k, m := range factors {
			factors[k] = heap.Mul(m, m)
			FlushTiny(factors[k].Data)
			remaining *= MaxAbs(factors[k].Data)
		}
		if remaining < negligible {
			return IsFinite(MaxAbs(c.Data))
		}
	}
	return false
}

// AddOuter adds factor * x ⊗ y to dst.
func AddOuter(dst []float64, factor float64, x, y []float64) {
	for i, value := range x {
		if value != 0 {
			AddScaled(dst[i*len(y):], factor*value, y)
		}
	}
}

// Outer returns x ⊗ y.
func Outer(x, y []float64) []float64 {
	product := make([]float64, len(x)*len(y))
	AddOuter(product, 1, x, y)
	return product
}

// SymmetrizeCube replaces an n by n by n tensor by its mean over the orders of its indices.
func SymmetrizeCube(t []float64, n int) {
	for i := range n {
		for j := i; j < n; j++ {
			for k := j; k < n; k++ {
				places := [...]int{(i*n+j)*n + k, (i*n+k)*n + j, (j*n+i)*n + k, (j*n+k)*n + i, (k*n+i)*n + j, (k*n+j)*n + i}
				sum := 0.0
				for _, place := range places {
					sum += t[place]
				}
				for _, place := range places {
					t[place] = sum / 6
				}
			}
		}
	}
}
