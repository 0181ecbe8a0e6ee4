// Package longrun prices bonds in a long-run-risk economy, as in Gomez-Cram and Yaron (2018), and
// estimates it by Hamiltonian Monte Carlo or particle MCMC.
//
// A household has Epstein-Zin preferences with risk aversion gamma, an elasticity of substitution
// psi and a discount factor delta that is hit by shocks xlam. Month by month,
//
//	dc(t+1)   = mu_c  + xc(t)  + σ_c(t) e
//	pi(t+1)   = mu_pi + xpi(t) + σ_pi(t) e
//	xc(t+1)   = rho_cc xc(t) + rho_cpi xpi(t) + σ_xc(t) e
//	xpi(t+1)  =               rho_pipi xpi(t) + σ_xpi(t) e
//	xlam(t+1) = rho_lam xlam(t) + phi_lam sigma e
//
// with independent standard normal shocks e. Each volatility is σ_i = phi_i sigma exp(h_i), with
// phi_c = 1 and h_i(t+1) = rho_h_i h_i(t) + sig_h_i e.
//
// [New] gives a [Model], with any ingredient switched off; it is an econ.Model. [Model.Solve] gives
// a [Solution], whose prices are [Affine] in the factors x and the variances σ². Rates are decimals a
// month and maturities are in months. All three types are immutable and safe for concurrent use.
//
// [Statistical] is a second model, which measures news about inflation and yields from surveys, with
// no theory of prices.
//
// # Approximations
//
// The return on wealth is linearised around the mean price-consumption ratio, which is a fixed
// point. In pricing, and only there, each variance is a Gaussian AR(1) around (phi_i sigma)².
// Simulations and likelihoods use the lognormal law.
package longrun
