package linalg

import "math"

// A LogProduct is the log of a product of many positive numbers, which takes few logarithms. The zero value is log 1.
type LogProduct struct {
	log, product float64
	started      bool
}

// Multiply adds a factor between 1e-150 and 1e150.
func (p *LogProduct) Multiply(factor float64) {
	if !p.started {
		p.product, p.started = 1, true
	}
	if p.product *= factor; !(p.product > 1e-150 && p.product < 1e150) {
		p.log, p.product = p.log+math.Log(p.product), 1
	}
}

// Log returns the log of the product.
func (p *LogProduct) Log() float64 {
	if !p.started {
		return 0
	}
	return p.log + math.Log(p.product)
}
