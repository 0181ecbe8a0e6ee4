package runstore

import (
	"encoding/json"
	"os"
	"time"

	"github.com/econb/econb/internal/atomicfile"
)

// Witnesses is the content of witnesses.json: what the run's model gave at some points. A model that
// gives the same is taken for the same. A later build that finds so writes the file again, with its own values.
type Witnesses struct {
	Created time.Time `json:"created"` // as in the manifest of the run that they belong to

	// These say what gave the values.
	Library     string `json:"library_hash"`
	Platform    string `json:"platform"`
	Fingerprint string `json:"fingerprint,omitempty"`
	Code        string `json:"code,omitempty"`

	// The first Routine points are tried at every call, and the others if any of the above has changed.
	Routine int       `json:"routine"`
	Points  []Witness `json:"points"`

	// Checksums serve a run whose manifest has none.
	Checksums Checksums `json:"checksums,omitempty"`
}

// A Witness is what a model gave at one point.
type Witness struct {
	At     []Number `json:"at"`             // the estimated parameters
	IsDraw bool     `json:"draw,omitempty"` // the point is a draw from the posterior

	LogPrior Number `json:"log_prior"`
	// LogLik is from a fixed seed if it is noisy, and given fixed log variances under the Hamiltonian sampler.
	LogLik Number   `json:"loglik"`
	Laws   []Number `json:"laws,omitempty"`  // of the log variances, under the Hamiltonian sampler
	Sweep  []Number `json:"sweep,omitempty"` // one draw of the model's own sampler from a fixed seed, or the size of the Hamiltonian one's gradient
}

// Witnesses returns the witnesses of a run, or nil if it has none that can be read.
func (f Folder) Witnesses(m *Manifest) *Witnesses {
	w := new(Witnesses)
	content, err := os.ReadFile(f.path(witnessesFile))
	if err != nil || json.Unmarshal(content, w) != nil || !w.Created.Equal(m.Created) || w.Routine < 1 || w.Routine > len(w.Points) {
		return nil
	}
	for _, point := range w.Points {
		if len(point.At) != m.Model.estimated() {
			return nil
		}
	}
	return w
}

// WriteWitnesses writes witnesses.json.
func (f Folder) WriteWitnesses(w *Witnesses) error {
	content, err := json.Marshal(w)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(f.path(witnessesFile), append(content, '\n'))
}
