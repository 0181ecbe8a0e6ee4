package kim

import "github.com/econb/econb/internal/simd"

// layout places matrices in a machine's memory. A cell is one element for the
// width regimes of a block: a whole vector or, with a width of one, a number.
type layout struct {
	machine *simd.Machine
	width   int
}

// matrix is a table of cells whose rows are padded to whole vectors. A shared
// matrix is the same in all regimes, so its lanes hold consecutive rows.
type matrix struct {
	start         simd.Address
	stride, width int
	shared        bool
}

func (l layout) matrix(rows, columns int) matrix {
	stride := l.machine.Pad(columns * l.width)
	return matrix{start: l.machine.Allocate(rows * stride), stride: stride, width: l.width}
}

func (l layout) sharedMatrix(rows, columns int) matrix {
	a := l.matrix((rows+l.width-1)/l.width, columns)
	a.shared = true
	return a
}

// vectors allocates a table of whole vectors, whatever the width.
func (l layout) vectors(rows, columns int) matrix {
	return layout{l.machine, l.machine.Lanes()}.matrix(rows, columns)
}

func (a matrix) at(r, c int) simd.Address {
	if a.shared {
		return a.start + simd.Address(r/a.width*a.stride+c*a.width+r%a.width)
	}
	return a.start + simd.Address(r*a.stride+c*a.width)
}

// cell reads one element, as the factor of a row.
func (a matrix) cell(r, c int) simd.Operand {
	if a.shared || a.width == 1 {
		return simd.Scalar(a.at(r, c))
	}
	return simd.Vector(a.at(r, c))
}

// row reads a row from column c on.
func (a matrix) row(r, c int) simd.Operand {
	if a.shared && a.width > 1 {
		return simd.Lane(a.at(r, c))
	}
	return simd.Row(a.at(r, c))
}

// rowIn reads the row of one regime of the block, from column c on, into every lane.
func (a matrix) rowIn(lane, r, c int) simd.Operand {
	if a.width > 1 {
		return simd.Lane(a.at(r, c) + simd.Address(lane))
	}
	return a.row(r, c)
}

// acrossRegimes reads one element as a row with a vector for each regime of the block.
func (a matrix) acrossRegimes(r, c int) simd.Operand {
	return simd.Spread(a.at(r, c))
}

// sum collects the terms of a row whose cells have some width.
type sum struct {
	width, cells int
	terms        []simd.Term
	factor       simd.Operand
}

func (l layout) sum(cells int) *sum { return &sum{width: l.width, cells: cells} }

// vectorSum is a sum of whole vectors, whatever the width.
func (l layout) vectorSum(vectors int) *sum { return &sum{width: l.machine.Lanes(), cells: vectors} }

// one is the factor that changes nothing.
var one simd.Operand

func (s *sum) add(a, b simd.Operand) *sum { return s.addFirst(s.cells, a, b) }

// addFirst adds a product that is zero beyond its first cells.
func (s *sum) addFirst(cells int, a, b simd.Operand) *sum {
	s.terms = append(s.terms, simd.Term{A: a, B: b, Length: cells * s.width})
	return s
}

func (s *sum) subtract(a, b simd.Operand) *sum {
	s.add(a, b).terms[len(s.terms)-1].Subtract = true
	return s
}

// times multiplies the whole sum.
func (s *sum) times(factor simd.Operand) *sum {
	s.factor = factor
	return s
}

func (s *sum) store(p *simd.Program, to simd.Address) {
	p.ScaledSum(to, s.cells*s.width, s.factor, s.terms...)
}

// mirror copies the lower triangle into the upper, among rows and columns from first to size.
func mirror(p *simd.Program, a matrix, first, size int) {
	move := p.MoveVector
	if a.width == 1 {
		move = p.MoveScalar
	}
	for r := first; r < size; r++ {
		for c := first; c < r; c++ {
			move(a.at(c, r), a.at(r, c))
		}
	}
}
