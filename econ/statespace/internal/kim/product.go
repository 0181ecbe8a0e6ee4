package kim

import "github.com/econb/econb/internal/simd"

// product describes to = base ± left right, for rows from firstRow and columns from first.
type product struct {
	to, left, right      matrix
	base                 *matrix // nil for zero
	rows, inner, columns int
	firstRow, first      int

	transposed bool // left is stored as its transpose
	subtract   bool
	lower      bool // only the lower triangle is needed

	has   func(row, k int) bool // whether left can be nonzero there; nil if it can everywhere
	reach []int                 // by row of right, the columns up to its last nonzero; nil for all
}

// multiply writes the product's operations, by tiles of rows where those pay.
func (l layout) multiply(p *simd.Program, x product) {
	for r := x.firstRow; r < x.rows; {
		if l.width == 1 && x.rows-r == simd.TileRows-1 && r > x.firstRow && !x.inPlace() && x.tiles(r-1) {
			r-- // doing a row again is quicker than doing three one by one
		}
		if x.tiles(r) {
			terms, cells := x.terms(r, simd.TileRows)
			p.SumTile(x.to.at(r, x.first), x.to.stride, cells*l.width, terms...)
			r += simd.TileRows
			continue
		}
		terms, cells := x.terms(r, 1)
		row := l.sum(cells)
		for _, t := range terms {
			row.terms = append(row.terms, t.Term)
		}
		row.store(p, x.to.at(r, x.first))
		r++
	}
}

func (x *product) inPlace() bool { return x.base != nil && *x.base == x.to }

// uses counts the rows among count from r that need one row of right.
func (x *product) uses(r, count, k int) (uses int) {
	for row := r; row < r+count; row++ {
		if x.has == nil || x.has(row, k) {
			uses++
		}
	}
	return uses
}

// tiles reports whether a tile can start at a row, and would waste little on zeros.
func (x *product) tiles(r int) bool {
	if r+simd.TileRows > x.rows {
		return false
	}
	// With regimes in the lanes, a shared matrix has no rows of vectors, and a triangle wastes whole vectors.
	if x.to.width > 1 && (x.lower || x.left.shared || x.right.shared) {
		return false
	}
	needed, done := 0, 0
	for k := range x.inner {
		if uses := x.uses(r, simd.TileRows, k); uses > 0 {
			needed, done = needed+uses, done+simd.TileRows
		}
	}
	return 4*needed > 3*done
}

// terms returns the terms of count rows from r, and the cells in the longest of those rows.
func (x *product) terms(r, count int) (terms []simd.TileTerm, cells int) {
	width, end := x.to.width, x.columns
	if x.lower {
		end = r + count
	}
	cells = end - x.first
	if x.base != nil {
		terms = append(terms, simd.TileTerm{Term: simd.Term{B: x.base.row(r, x.first), Length: cells * width}, Step: x.base.stride})
	}
	for k := range x.inner {
		if x.uses(r, count, k) == 0 {
			continue
		}
		t := simd.TileTerm{Term: simd.Term{B: x.right.row(k, x.first), Length: cells * width, Subtract: x.subtract}}
		if x.transposed {
			t.A, t.Step = x.left.cell(k, r), width
		} else {
			t.A, t.Step = x.left.cell(r, k), x.left.stride
		}
		if x.reach != nil {
			t.Length = (x.reach[k] - x.first) * width
		}
		terms = append(terms, t)
	}
	return terms, cells
}
