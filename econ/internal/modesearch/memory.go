package modesearch

import (
	"context"
	"math"
)

// A Memory keeps where each start of one search ended, so that an interrupted search does not repeat it.
// It is called concurrently.
type Memory interface {
	Recall(start int) (end Spot, known bool)
	Keep(start int, end Spot) error
}

// recall returns the end of start number i, if an earlier attempt at the search reached it.
func (s Starts) recall(i int) (Spot, bool) {
	if s.Memory == nil {
		return Spot{}, false
	}
	return s.Memory.Recall(i)
}

// keep remembers the end of start number i, unless an interruption may have cut the start short.
func (s Starts) keep(ctx context.Context, i int, end Spot) error {
	if s.Memory == nil || ctx.Err() != nil || math.IsInf(end.Value, -1) {
		return ctx.Err()
	}
	return s.Memory.Keep(i, end)
}
