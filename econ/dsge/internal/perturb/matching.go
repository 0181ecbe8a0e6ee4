package perturb

import (
	"math"
	"slices"
)

// A link is the largest derivative of an equation in one variable, at any date.
type link struct {
	variable int
	log      float64 // of its size, from logSize
}

// logSize returns the logarithm to base 2, rounded so that sums of such are exact.
func logSize(value float64) float64 { return math.Round(1024*math.Log2(math.Abs(value))) / 1024 }

// match gives each variable an equation of its own, so that the product of their links is largest. That
// choice does not depend on units. It returns the equation of each variable, or nil if some variable can have none.
//
// It is the Hungarian method: each equation in turn gets a variable along a shortest path of exchanges.
func match(rows [][]link) []int {
	n := len(rows)
	equationOf, previous := slices.Repeat([]int{none}, n+1), make([]int, n+1) // place n holds the equation in hand
	rowPrice, price, distance, visited := make([]float64, n), make([]float64, n+1), make([]float64, n+1), make([]bool, n+1)
	for equation := range rows {
		for j := range distance {
			distance[j], visited[j] = math.Inf(1), false
		}
		at := n
		for equationOf[n] = equation; equationOf[at] != none; {
			visited[at] = true
			for _, a := range rows[equationOf[at]] {
				if cost := -a.log - rowPrice[equationOf[at]] - price[a.variable]; !visited[a.variable] && cost < distance[a.variable] {
					distance[a.variable], previous[a.variable] = cost, at
				}
			}
			step := math.Inf(1)
			for j, length := range distance {
				if !visited[j] && (length < step || length == step && equationOf[j] == none) {
					step, at = length, j
				}
			}
			if math.IsInf(step, 1) {
				return nil
			}
			for j := range distance {
				if visited[j] {
					rowPrice[equationOf[j]] += step
					price[j] -= step
				} else {
					distance[j] -= step
				}
			}
		}
		for ; at != n; at = previous[at] {
			equationOf[at] = equationOf[previous[at]]
		}
	}
	return equationOf[:n]
}
