package econ

import "github.com/econb/econb/internal/progress"

// The stages of an estimation whose speed gives the time left for all of it.
const warmupStage, samplingStage = "Warming up", "Sampling"

func (p *problem) stages() progress.Plan {
	return progress.Plan{Label: "Estimating", Rehearsal: warmupStage, Main: samplingStage, Steps: p.options.Chains * p.chainLength()}
}
