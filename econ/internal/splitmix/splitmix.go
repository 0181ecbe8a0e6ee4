// Package splitmix turns neighbouring seeds into unrelated ones, with the
// functions of the SplitMix64 generator. Both are one to one.
package splitmix

// Mix is the generator's output function. It maps zero to zero.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Hash returns the generator's first output from the state x.
func Hash(x uint64) uint64 { return Mix(x + 0x9e3779b97f4a7c15) }
