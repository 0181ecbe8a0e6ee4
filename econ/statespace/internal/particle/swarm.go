package particle

import (
	"math"
	"slices"
)

// swarm holds the particles, block after block.
type swarm struct {
	count, fields int
	current, next []float64

	weights                []float64 // the largest is one
	totalWeight, effective float64   // the sum of the weights, and the effective sample size
	shift                  float64   // what the next period takes off the log weights

	ancestors []int32 // from the last resampling
	marks     []int32
	resampled bool // whether the next period starts from the ancestors
	moved     bool // whether the last period did
}

// Count returns the number of particles that a run uses when it is asked for so many.
func Count(particles int) int { return max(1, (particles+Block-1)/Block) * Block }

func resized[T any](buffer []T, n int) []T { return slices.Grow(buffer[:0], n)[:n] }

func (s *swarm) reset(particles, fields int) {
	count := Count(particles)
	*s = swarm{
		count: count, fields: fields,
		current: resized(s.current, count*fields), next: resized(s.next, count*fields),
		weights: resized(s.weights, count), ancestors: resized(s.ancestors, count), marks: resized(s.marks, count+1),
	}
}

// clone returns a swarm that can go on from here. It shares only the storage that weigh and resample overwrite.
func (s swarm) clone() swarm {
	s.current, s.next, s.ancestors = slices.Clone(s.current), make([]float64, len(s.next)), slices.Clone(s.ancestors)
	return s
}

// place is where a particle's first field is; the others follow a Block apart.
func (s *swarm) place(particle int) int { return particle/Block*Block*s.fields + particle%Block }

func (s *swarm) value(particle, field int) float64 { return s.current[s.place(particle)+field*Block] }

// fetch copies a block of particles or, after resampling, their ancestors.
func (s *swarm) fetch(into []float64, block int) {
	if !s.resampled {
		copy(into, s.current[block*len(into):])
		return
	}
	var places [Block]int
	for i, ancestor := range s.ancestors[block*Block:][:Block] {
		places[i] = s.place(int(ancestor))
	}
	for field := logWeightField + 1; field < s.fields; field += 2 { // two at a time, to halve the bookkeeping
		first := min(field, s.fields-2) * Block
		to, from := (*[2 * Block]float64)(into[first:]), s.current[first:]
		for i, place := range &places {
			both := (*[Block + 1]float64)(from[place:])
			to[i], to[Block+i] = both[0], both[Block]
		}
	}
	clear(into[logWeightField*Block:][:Block])
}

// weigh finds the weights and returns the largest log weight. A particle whose
// numbers have overflowed has no weight.
func (s *swarm) weigh(e *engine) (top float64) {
	logWeights := func(first int) []float64 { return s.current[s.place(first)+logWeightField*Block:][:Block] }
	top = math.Inf(-1)
	for first := 0; first < s.count; first += Block {
		for _, logWeight := range logWeights(first) {
			if logWeight > top {
				top = logWeight
			}
		}
	}
	row, total, squares := e.machine.Slice(e.weights, Block), 0.0, 0.0
	for first := 0; first < s.count; first += Block {
		for i, logWeight := range logWeights(first) {
			row[i] = logWeight - top
		}
		e.weigh.Run()
		for i, weight := range row {
			if math.IsNaN(weight) {
				weight = 0
			}
			s.weights[first+i] = weight
			total, squares = total+weight, squares+weight*weight
		}
	}
	s.shift, s.totalWeight, s.effective = top, total, total*total/squares
	return top
}

// slot is where the i'th particle of a resampling lies. Neighbours get the same
// place in two blocks that have opposite noise.
func (s *swarm) slot(i uint) uint {
	const pair = 2 * Block
	if i >= uint(s.count)/pair*pair {
		return i
	}
	return i/pair*pair + i%2*Block + i%pair/2
}

// resample is systematic: it picks the particles at evenly spaced points, from the
// given offset, of their cumulated weights. A search would mispredict a branch a
// particle, so each particle marks its first point, and the others copy the mark before them.
func (s *swarm) resample(offset float64) {
	clear(s.marks)
	density, cumulated := float64(s.count)/s.totalWeight, 0.0
	for i := range uint(s.count) {
		if weight := s.weights[s.slot(i)]; weight > 0 {
			s.marks[min(int(cumulated*density+offset), s.count)] = int32(i)
			cumulated += weight
		}
	}
	source := int32(0)
	for i, mark := range s.marks[:s.count] {
		source = max(source, mark)
		s.ancestors[s.slot(uint(i))] = int32(s.slot(uint(source)))
	}
	s.shift, s.resampled = 0, true
}
