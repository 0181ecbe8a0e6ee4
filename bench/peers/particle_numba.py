"""The numba form of Gomez-Cram and Yaron's particle filter, at their Table 1 medians."""

import time
from typing import Any

import filters
import model
import numpy as np


def run(request: dict[str, Any]) -> dict[str, Any]:
    data = np.array(request["data"], float)
    errors = 0.1 * data[:, 2:].std(axis=0, ddof=1)
    solution = model.solve(model.TABLE1)

    def loglik(periods: int, particles: int, seed: int, variant: str) -> float:
        return float(filters.particle(solution, data[:periods], errors, particles, seed, variant)[0].sum())

    loglik(3, 5, 0, "draw")  # compiles
    logliks, seconds = [], []
    for seed in range(request["runs"]):
        start = time.process_time()
        logliks.append(loglik(len(data), request["particles"], seed, "draw"))
        seconds.append(time.process_time() - start)
    short = [loglik(request["shortPeriods"], request["shortParticles"], seed, "moments") for seed in range(10)]
    return {"logliks": logliks, "seconds": sorted(seconds)[len(seconds) // 10], "short": np.mean(short)}
