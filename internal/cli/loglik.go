package cli

import (
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/econb/econb/econ"
)

type loglikResult struct {
	LogLik    float64      `json:"loglik"`
	LogPrior  *float64     `json:"log_prior,omitempty"` // absent outside the prior's support
	StdDev    float64      `json:"sd"`
	SolveMS   float64      `json:"solve_ms"`
	FilterMS  float64      `json:"filter_ms"`
	Repeats   int          `json:"repeats"`
	Particles int          `json:"particles,omitempty"`
	Notes     []string     `json:"notes,omitempty"` // on the data, such as that they are simulated
	Sample    sampleResult `json:"sample"`
	Warnings  []string     `json:"warnings"`
}

func newLoglikCommand() *cobra.Command {
	var (
		flags   subjectFlags
		repeats int
	)
	command := &cobra.Command{
		Use:   "loglik MODEL",
		Short: "Evaluate a model's log-likelihood",
		Long: `Loglik solves a model and filters the data, at a paper's published parameters or
where a .mod file's estimation starts, unless --set changes them. Each repeat does
both afresh with a new seed; it prints the mean, the standard deviation and the
median times. It states the sample, and warns of data that do not suit the model.`,
		Example: `  econb loglik amisano-tristani-2017 --set gamma=7
  econb loglik model.mod --data us.csv --json
  econb loglik gomezcram-yaron --particles 2000 --repeat 20`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := requirePositive(cmd, "repeat"); err != nil {
				return err
			}
			s, err := flags.load(cmd, args[0])
			if err != nil {
				return err
			}
			measured, err := econ.MeasureLogLik(cmd.Context(), s.model, s.data, s.settings, econ.MeasureOptions{
				Filter: flags.filter, Particles: flags.particles, Seed: flags.seed, Repeats: repeats,
			})
			if err != nil {
				return err
			}
			result := loglikResult{
				LogLik: measured.LogLik, StdDev: measured.StdDev, SolveMS: milliseconds(measured.Solve), FilterMS: milliseconds(measured.Filter),
				Repeats: repeats, Particles: measured.Particles, Notes: s.data.Notes(),
				Sample: s.sample(measured.Data), Warnings: append([]string{}, measured.Warnings...),
			}
			if logPrior, err := econ.LogPrior(s.model, s.settings); err == nil && !math.IsInf(logPrior, 0) {
				result.LogPrior = &logPrior
			}
			for _, warning := range measured.Warnings {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
			}
			if flags.json {
				return printJSON(cmd, result)
			}
			_, err = fmt.Fprint(cmd.OutOrStdout(), result)
			return err
		},
	}
	flags.register(command, "set a parameter, as name=value (repeatable)")
	command.Flags().IntVar(&repeats, "repeat", 1, "the number `R` of evaluations")
	return command
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

func (r loglikResult) String() string {
	text := fmt.Sprintf("log-likelihood  %.6f\n", r.LogLik)
	if r.LogPrior != nil {
		text += fmt.Sprintf("log prior       %.6f\n", *r.LogPrior)
	}
	text += fmt.Sprintf("sample          %v\n", r.Sample.used)
	if r.Particles > 0 {
		text += fmt.Sprintf("particles       %d\n", r.Particles)
	}
	if r.Repeats > 1 {
		text += fmt.Sprintf("s.d.            %.3g over %d repeats\n", r.StdDev, r.Repeats)
	}
	return text + fmt.Sprintf("solve           %.3f ms\nfilter          %.3f ms\n", r.SolveMS, r.FilterMS)
}
