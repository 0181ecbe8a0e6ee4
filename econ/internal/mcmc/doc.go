// Package mcmc holds the samplers: Metropolis-Hastings kernels, their warm-up, and
// sequential Monte Carlo. All move on the unbounded scale.
//
// The randomness of every step comes from its own [posterior.Stream], so the state of a sampler
// is plain data. Its exported fields are what a checkpoint stores.
package mcmc
