function results = initial_estimation_checks(objective, start, data, info, M, estimated, options, priors, bounds, results)
  % Stands in for Dynare's function of this name: prints the densities where the estimation starts, and stops it.
  options.riccati_tol = 0;
  prior = priordens(start, priors.pshape, priors.p6, priors.p7, priors.p3, priors.p4);
  [cost, failure] = feval(objective, start, data, info, options, M, estimated, priors, bounds, results);
  if ~failure(1)
    printf('\nRECORD %s %.12g %.12g\n', M.fname, -cost - prior, prior);
  end
  error('recorded');
end
