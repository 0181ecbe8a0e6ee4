function seconds = cpu_seconds(work)
  % CPU time of a warm call, taken as cpuSeconds in measure.go takes it.
  work();
  samples = [];
  while sum(samples) < 0.5 || numel(samples) < 10
    start = cputime;
    work();
    samples(end + 1) = cputime - start;
  end
  seconds = sort(samples)(1 + floor(numel(samples) / 10));
end
