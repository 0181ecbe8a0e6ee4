package econ

import (
	"sync"

	"github.com/econb/econb/econ/internal/modesearch"
	"github.com/econb/econb/internal/runstore"
)

// finishedStarts is the checkpoint of a run's mode search. It implements [modesearch.Memory].
type finishedStarts struct {
	checkpoint runstore.Checkpoint[map[int]modesearch.Spot]
	mutex      sync.Mutex
	ends       map[int]modesearch.Spot
}

func loadStarts(checkpoint runstore.Checkpoint[map[int]modesearch.Spot]) (*finishedStarts, error) {
	ends, err := checkpoint.Load(nil)
	if ends == nil {
		ends = &map[int]modesearch.Spot{}
	}
	return &finishedStarts{checkpoint: checkpoint, ends: *ends}, err
}

func (s *finishedStarts) Recall(start int) (modesearch.Spot, bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	end, known := s.ends[start]
	return end, known
}

func (s *finishedStarts) Keep(start int, end modesearch.Spot) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.ends[start] = end
	return s.checkpoint.Save(&s.ends)
}

// memoryFor returns the checkpoint for a search from so many starts. Only a run's one search from several starts has any.
func (p *problem) memoryFor(starts int) modesearch.Memory {
	if p.starts == nil || starts < 2 {
		return nil
	}
	return p.starts
}
