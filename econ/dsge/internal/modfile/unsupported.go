package modfile

import (
	"slices"
	"strings"
)

// The methods that are refused by name.
const (
	perfectForesight = "perfect-foresight simulation"
	extendedPath     = "the extended path"
	ramsey           = "Ramsey policy"
	discretion       = "optimal policy under discretion"
	simpleRules      = "the search for optimal simple rules"
	occBin           = "OccBin (occasionally binding constraints)"
	semiStructural   = "semi-structural modelling (PAC and VAR expectations)"
	switchingVAR     = "Dynare's Markov-switching SBVAR"
	newPriors        = "the dot syntax for priors (use estimated_params)"
)

// refusedStatements change the model itself, so no result would be the file's.
var refusedStatements = map[string]string{
	"ramsey_model": ramsey, "ramsey_policy": ramsey, "ramsey_constraints": ramsey,
	"discretionary_policy": discretion,
	"occbin_constraints":   occBin, "occbin_setup": occBin, "occbin_solver": occBin,
	"var_model": semiStructural, "trend_component_model": semiStructural,
	"var_expectation_model": semiStructural, "pac_model": semiStructural, "pac_target_info": semiStructural,
}

// otherMethods are computations of another kind. They are refused if the file
// asks for nothing else, and skipped if it also has stoch_simul or estimation.
var otherMethods = map[string]string{
	"simul": perfectForesight, "perfect_foresight_setup": perfectForesight, "perfect_foresight_solver": perfectForesight,
	"perfect_foresight_with_expectation_errors_setup":  perfectForesight,
	"perfect_foresight_with_expectation_errors_solver": perfectForesight,
	"extended_path": extendedPath, "osr": simpleRules,
	"markov_switching": switchingVAR, "sbvar": switchingVAR, "ms_estimation": switchingVAR,
}

// skippedCommands end at a semicolon and leave the solution as it is.
var skippedCommands = strings.Fields(`
	write_latex_original_model write_latex_dynamic_model write_latex_static_model write_latex_steady_state_model
	write_latex_definitions write_latex_parameter_table write_latex_prior_table collect_latex_files
	initval_file histval_file dsample periods model_diagnostics model_info
	print_bytecode_dynamic_model print_bytecode_static_model occbin_graph occbin_write_regimes
	varexobs bvar_density bvar_forecast bvar_irf method_of_moments model_comparison
	shock_decomposition realtime_shock_decomposition plot_shock_decomposition initial_condition_decomposition
	squeeze_shock_decomposition forecast conditional_forecast plot_conditional_forecast
	smoother2histval planner_objective evaluate_planner_objective osr_params dynare_sensitivity sensitivity identification
	svar ms_simulation ms_compute_mdd ms_compute_probabilities ms_irf ms_forecast ms_variance_decomposition
	svar_global_identification_check rplot dynatype dynasave save_params_and_steady_state compilation_setup
	prior_function posterior_function set_time data`)

// skippedBlocks end at `end;` and leave the solution as it is.
var skippedBlocks = strings.Fields(`
	histval mshocks homotopy_setup heteroskedastic_shocks matched_moments matched_irfs matched_irfs_weights init2shocks
	conditional_forecast_paths filter_initial_state optim_weights osr_params_bounds irf_calibration moment_calibration
	svar_identification epilogue deterministic_trends generate_irfs`)

type refusal struct {
	pos          Pos
	what, method string
}

func (p *parser) refuse(pos Pos, what, method string) {
	p.fail(pos, "%s is not supported (%s): econb solves stochastic models by perturbation", method, what)
}

// otherHandler returns the reader of a statement that is refused or skipped, or nil.
func (p *parser) otherHandler(keyword string) func(opener token) {
	switch {
	case refusedStatements[keyword] != "":
		return func(opener token) { p.refuse(opener.pos, keyword, refusedStatements[keyword]) }
	case otherMethods[keyword] != "":
		return func(opener token) {
			if p.otherMethod == nil {
				p.otherMethod = &refusal{opener.pos, keyword, otherMethods[keyword]}
			}
			if keyword == "osr" && !p.closed {
				p.refuse(opener.pos, keyword, simpleRules) // it would change the parameters
			}
			p.skipCommand(opener)
		}
	case slices.Contains(skippedCommands, keyword):
		return p.skipCommand
	case slices.Contains(skippedBlocks, keyword):
		return p.skipBlock
	}
	return nil
}

func (p *parser) skipCommand(opener token) {
	if name := strings.ToLower(opener.text); !slices.Contains(p.file.Skipped, name) {
		p.file.Skipped = append(p.file.Skipped, name)
	}
	p.skipStatement()
}

func (p *parser) skipBlock(opener token) {
	p.skipCommand(opener)
	p.block(opener, p.skipStatement)
}
