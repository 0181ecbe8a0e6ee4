package mcmc

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/econb/econb/econ/internal/flow"
)

// randomBlockSize is the most coordinates in a block drawn at random.
const randomBlockSize = 4

// randomBlocks splits the coordinates at random into blocks of nearly equal size, at least two if it can.
func randomBlocks(dimension int, random *rand.Rand) [][]int {
	order, blocks := random.Perm(dimension), make([][]int, randomBlockCount(dimension))
	for i := range blocks {
		blocks[i] = order[i*dimension/len(blocks) : (i+1)*dimension/len(blocks)]
	}
	return blocks
}

func randomBlockCount(dimension int) int {
	return min(max((dimension+randomBlockSize-1)/randomBlockSize, 2), dimension)
}

// A blockWalker proposes steps in a block with the block's covariance given all other coordinates.
type blockWalker struct {
	scale     []float64
	precision blas64.Symmetric // of the standardised coordinates; lower triangle
}

func newBlockWalker(f *flow.Flow) *blockWalker {
	n := len(f.Scale)
	root := blas64.Triangular{N: n, Stride: n, Uplo: blas.Lower, Diag: blas.NonUnit, Data: make([]float64, n*n)}
	for j, row := range f.Root {
		copy(root.Data[j*n:], row)
	}
	precision, _ := lapack64.Potri(root) // a flow's root is never singular
	return &blockWalker{f.Scale, precision}
}

func (b *blockWalker) propose(u []float64, block []int, step float64, random *rand.Rand) []float64 {
	n := len(block)
	part := blas64.Symmetric{N: n, Stride: n, Uplo: blas.Upper, Data: make([]float64, n*n)}
	for row, i := range block {
		for column, j := range block {
			part.Data[row*n+column] = b.precision.Data[max(i, j)*b.precision.Stride+min(i, j)]
		}
	}
	shift := noise(n, step, random)
	if root, ok := lapack64.Potrf(part); ok {
		blas64.Trsv(blas.NoTrans, root, blas64.Vector{N: n, Inc: 1, Data: shift})
	}
	proposal := slices.Clone(u)
	for row, i := range block {
		proposal[i] += b.scale[i] * shift[row]
	}
	return proposal
}
