package runstore

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"time"
)

// Format is the version of the run folder that this release writes, and the newest it reads.
// Fields may be added within a format; their meanings and the layout of draws.bin may not change.
const Format = 1

// A Manifest is the content of manifest.json.
type Manifest struct {
	Format  int       `json:"format"`
	Version string    `json:"version"`
	Created time.Time `json:"created"`
	Identity
	Result *Result `json:"result"` // nil until the run has finished

	// Defaults names those of the options "warmup" and "starts" that the call left open.
	Defaults []string `json:"defaults,omitempty"`
	// FirstDraws is the number of draws a chain that the run began with, if more were asked for later.
	FirstDraws int `json:"first_draws,omitempty"`
	// Earlier has the results of a run that has been made longer, shortest first.
	Earlier []Earlier `json:"earlier,omitempty"`
	// Replaces tells of the run that the same call had made, and that could not be used.
	Replaces *Replaced `json:"replaces,omitempty"`
}

// Earlier is the result of the first draws of each chain.
type Earlier struct {
	Draws  int     `json:"draws"`
	Result *Result `json:"result"`
}

// Replaced says where a run that could not be used is kept, and why.
type Replaced struct {
	Dir    string `json:"dir"`
	Reason string `json:"reason"`
}

// First returns the number of draws a chain that the run began with.
func (m *Manifest) First() int { return cmp.Or(m.FirstDraws, m.Options.Draws) }

// At returns the manifest of the run as it was when it finished with so many draws a chain, or nil if it never did.
func (m *Manifest) At(draws int) *Manifest {
	if m.Result != nil && draws == m.Options.Draws {
		return m
	}
	for i, earlier := range m.Earlier {
		if earlier.Draws == draws {
			then := *m
			then.Options.Draws, then.Result, then.Earlier = draws, earlier.Result, m.Earlier[:i:i]
			return &then
		}
	}
	return nil
}

// Maker names the release and the build that began the run.
func (m *Manifest) Maker() string { return fmt.Sprintf("econb %s (build %.8s)", m.Version, m.Library) }

// Identity is what a run was asked for, and the build that it was asked of.
type Identity struct {
	Library string  `json:"library_hash"`
	Model   Model   `json:"model"`
	Data    *Data   `json:"data"` // nil for a model that needs none
	Options Options `json:"options"`

	Revisions Revisions `json:"revisions"`
}

// Revisions count the corrections of the sampler, and of the model's own Gibbs sweep. Both start at 1.
type Revisions struct {
	Sampler int `json:"sampler"`
	Model   int `json:"model"`
}

// Model identifies a model.
type Model struct {
	Name        string      `json:"name"`
	Fingerprint string      `json:"fingerprint,omitempty"`
	Code        string      `json:"code,omitempty"` // a hash of the notebook's code that the model uses
	Parameters  []Parameter `json:"parameters"`
	// Probes are the log prior and the log-likelihood at a few fixed points, and what the model's own
	// sampler or conditional likelihood gives first. They serve a run that has no [Witnesses].
	Probes []Number `json:"probes"`
}

func (m Model) estimated() (count int) {
	for _, parameter := range m.Parameters {
		if parameter.Prior != "" {
			count++
		}
	}
	return count
}

// Theta returns the values of all the parameters, given those of the estimated ones.
func (m Model) Theta(estimated []Number) []float64 {
	theta := make([]float64, len(m.Parameters))
	for i, parameter := range m.Parameters {
		if theta[i] = float64(parameter.Value); parameter.Prior != "" {
			theta[i], estimated = float64(estimated[0]), estimated[1:]
		}
	}
	return theta
}

// Parameter is a parameter as estimated: Value is where the mode search began, or the fixed value.
type Parameter struct {
	Name  string `json:"name"`
	Prior string `json:"prior,omitempty"`
	Value Number `json:"value"`
	Above string `json:"above,omitempty"`
}

// Data identifies a data frame.
type Data struct {
	Shape
	Checksum string `json:"checksum"`
	// ColumnChecksums follow Columns, and say which of them changed.
	ColumnChecksums []string `json:"column_checksums"`
	Notes           []string `json:"notes,omitempty"`
}

// Shape is a frame without its values.
type Shape struct {
	Frequency string   `json:"frequency"`
	Start     string   `json:"start"` // the first day of the first period
	Span      string   `json:"span"`
	Rows      int      `json:"rows"`
	Columns   []string `json:"columns"`
}

// Options are the options of a run, with the defaults filled in.
type Options struct {
	Sampler   string     `json:"sampler"`
	Chains    int        `json:"chains"`
	Draws     int        `json:"draws"`
	Warmup    int        `json:"warmup"`
	Thin      int        `json:"thin"`
	Seed      uint64     `json:"seed"`
	Starts    int        `json:"starts"`
	Blocks    [][]string `json:"blocks,omitempty"`
	Filter    string     `json:"filter,omitempty"`
	Particles int        `json:"particles,omitempty"`
}

// Result is what a finished run found.
type Result struct {
	// Columns name the columns of draws.bin: the estimated parameters, [LogLikColumn] and [LogPriorColumn].
	Columns   []string     `json:"columns"`
	Mode      Mode         `json:"mode"`
	Posterior []Statistics `json:"posterior"` // one for each estimated parameter

	Sweeps          int       `json:"sweeps"`
	SamplingSeconds float64   `json:"sampling_seconds"`
	Proposals       Proposals `json:"proposals"`

	Particles int     `json:"particles,omitempty"`
	Noise     float64 `json:"loglik_sd,omitempty"`
	Tuning    []byte  `json:"tuning,omitempty"`

	// SMCEvidence has each population's estimate of the log marginal likelihood.
	SMCEvidence []Number `json:"smc_log_marginal_likelihood,omitempty"`
	// Latent is the shape of each draw in latent.bin.
	Latent *Shape `json:"latent,omitempty"`

	// Checksums are absent from a run of release 0.1.0, as are the release and the build that finished the run.
	Checksums Checksums `json:"checksums,omitempty"`
	Version   string    `json:"version,omitempty"`
	Library   string    `json:"library_hash,omitempty"`
}

// The columns that follow the parameters.
const (
	LogLikColumn   = "log_likelihood"
	LogPriorColumn = "log_prior"
)

// Mode is the result of a mode search.
type Mode struct {
	LogLik   Number `json:"loglik"`
	LogPrior Number `json:"log_prior"`
	// Values and StdErrors follow the model's parameters. StdErrors is empty if none were measured.
	Values    []Number `json:"values"`
	StdErrors []Number `json:"standard_errors,omitempty"`
	Laplace   Number   `json:"laplace_log_marginal_likelihood"`

	Flat    []string `json:"flat,omitempty"`
	AtBound []string `json:"at_bound,omitempty"`
	Walled  []string `json:"at_edge_of_solutions,omitempty"`
	Unread  []string `json:"unread,omitempty"` // parameters on which the likelihood does not depend
	// Shares are the modes' approximate shares of the posterior, if several were found.
	Shares      []float64 `json:"shares_of_modes,omitempty"`
	Approximate bool      `json:"approximate,omitempty"` // the likelihood is noisy
	// Warnings are those of a model's own search.
	Warnings []string `json:"warnings,omitempty"`
}

// Statistics summarise one parameter's draws.
type Statistics struct {
	Name    string `json:"name"`
	Mean    Number `json:"mean"`
	StdDev  Number `json:"sd"`
	Q05     Number `json:"q05"`
	Median  Number `json:"q50"`
	Q95     Number `json:"q95"`
	RHat    Number `json:"rhat"`
	BulkESS Number `json:"ess"`
	TailESS Number `json:"ess_tail"`
	MCSE    Number `json:"mcse"`
}

// A Number is a float64 that JSON can hold: one that is not finite is written as null, and read as NaN.
type Number float64

// MarshalJSON implements [json.Marshaler].
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.isFinite() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON implements [json.Unmarshaler].
func (n *Number) UnmarshalJSON(text []byte) error {
	*n = Number(math.NaN())
	return json.Unmarshal(text, (*float64)(n))
}

func (n Number) isFinite() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// Convert converts between Numbers and plain floats.
func Convert[To, From ~float64](values []From) []To {
	converted := make([]To, len(values))
	for i, value := range values {
		converted[i] = To(value)
	}
	return converted
}

// Proposals counts what became of the proposals after the warm-up.
type Proposals struct {
	Proposed    int            `json:"proposed"`
	Accepted    int            `json:"accepted"`
	ScreenedOut int            `json:"screened_out,omitempty"`
	Failures    map[string]int `json:"failures,omitempty"` // proposals with zero density, by reason
}
