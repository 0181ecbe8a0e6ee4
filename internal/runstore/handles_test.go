package runstore

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

// finish takes the one chain in a folder to a length, with the draws seed, seed+1 and so on.
func finish(t *testing.T, folder Folder, m *Manifest, earlier *Draws, length int, seed float64) *Draws {
	work := folder.Work(m.Options.Draws)
	log, err := work.OpenLog(0, Mark{})
	check(t, err)
	for draw := m.Options.Draws; draw < length; draw++ {
		check(t, log.Append([]float64{seed + float64(draw), 0, 0}))
	}
	_, err = log.Commit()
	check(t, errors.Join(err, log.Close()))
	if m.Result != nil {
		m.Earlier = append(m.Earlier, Earlier{m.Options.Draws, m.Result})
	}
	m.Options.Draws = length
	m.Result = &Result{Columns: []string{"a", LogLikColumn, LogPriorColumn}, Posterior: make([]Statistics, 1), Mode: Mode{Values: []Number{0}}}
	draws, err := folder.Merge(m, earlier, work, nil)
	check(t, errors.Join(err, folder.Finish(m)))
	return draws
}

func TestDrawsHandedToAnotherProgramAreTheirOwnOrAnError(t *testing.T) {
	folder := Folder(t.TempDir() + "/run")
	identity := Identity{Model: Model{Parameters: []Parameter{{Name: "a", Prior: "flat"}}}, Options: Options{Chains: 1}}
	m := NewManifest(identity)
	draws := finish(t, folder, m, nil, 3, 10)
	finish(t, folder, m, draws, 5, 10)
	handed := *draws // a copy has no open file
	if column, err := handed.Column(0); !slices.Equal(column, []float64{10, 11, 12}) {
		t.Errorf("after the chain grew, its first draws are %v, %v", column, err)
	}
	_, err := folder.SetAside()
	check(t, err)
	finish(t, folder, NewManifest(identity), nil, 3, 20)
	later := *draws
	if column, err := later.Column(0); err == nil || !strings.Contains(err.Error(), "holds another run") {
		t.Errorf("after the run was replaced, its draws are %v, %v", column, err)
	}
}
