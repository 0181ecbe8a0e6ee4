"""Writes random linear models, most with a diffuse start, and statsmodels' results for them.

Usage: make_diffuse.py COUNT FILE. The tests read the first 12 cases from diffuse.json.
"""

import json
import sys
import warnings

import numpy as np
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother


def covariance(random: np.random.Generator, size: int, rank: int) -> np.ndarray:
    root = random.normal(size=(size, rank)).round(1)
    return root @ root.T


def listed(values: np.ndarray) -> list:
    """Nested lists, with null where a value is missing."""
    return np.where(np.isfinite(values), values, None).tolist()


def moments(mean: np.ndarray, variance: np.ndarray) -> dict:
    return {"Mean": mean.T.tolist(), "Covariance": np.moveaxis(variance, 2, 0).tolist()}


def case(seed: int) -> dict:
    """The diffuse states come first, and may depend on the stationary ones."""
    random = np.random.default_rng(seed)
    states, series, periods = int(random.integers(1, 5)), int(random.integers(1, 4)), int(random.integers(9, 14))
    diffuse = int(random.integers(0, states + 1)) if seed % 4 == 3 else int(random.integers(1, states + 1))
    transition = random.normal(scale=0.4, size=(states, states)).round(2)
    transition[:diffuse, :diffuse] += np.eye(diffuse) * 0.8
    transition[diffuse:, :diffuse] = 0
    if diffuse < states:
        transition[diffuse:, diffuse:] /= max(1, np.abs(np.linalg.eigvals(transition[diffuse:, diffuse:])).max() / 0.9)
    shocks = covariance(random, states, int(random.integers(1, states + 1)))
    errors = np.diag(random.uniform(0.1, 1, series).round(2))
    if seed % 3 == 2:
        errors += covariance(random, series, 1)
    loading, intercept = random.normal(size=(series, states)).round(2), random.normal(size=series).round(2)
    data = random.normal(scale=2, size=(periods, series)).round(2)
    data[random.uniform(size=data.shape) < 0.15] = np.nan
    data[[[], [0], [1], [periods - 1], [0, 1, periods - 1]][seed % 5]] = np.nan

    model = KalmanSmoother(series, states, tolerance=0)
    model.bind(data.copy())
    model["design"], model["obs_intercept"], model["obs_cov"] = loading, intercept, errors
    model["transition"], model["selection"], model["state_cov"] = transition, np.eye(states), shocks
    start = Initialization(states)
    if diffuse:
        start.set((0, diffuse), "diffuse")
    if diffuse < states:
        start.set((diffuse, states), "stationary")
    model.initialize(start)
    result = model.smooth()
    names = [f"x{a}" for a in range(states)]
    system = {"Transition": transition, "ShockCovariance": shocks, "Intercept": intercept, "Loading": loading, "ErrorCovariance": errors}
    return {
        "Model": {
            "States": names,
            "Observables": [f"y{r}" for r in range(series)],
            "Diffuse": names[:diffuse],
            "Systems": [{name: matrix.tolist() for name, matrix in system.items()}],
        },
        "Data": listed(data),
        "DiffusePeriods": int(result.nobs_diffuse),
        "PeriodLogLik": result.llf_obs.tolist(),
        "Filtered": moments(result.filtered_state, result.filtered_state_cov),
        "Smoothed": moments(result.smoothed_state, result.smoothed_state_cov),
        "NextShocks": moments(result.smoothed_state_disturbance, result.smoothed_state_disturbance_cov),
    }


warnings.filterwarnings("ignore", "The univariate filtering approach")  # it concerns results that are not stored
with open(sys.argv[2], "w") as file:
    json.dump([case(seed) for seed in range(int(sys.argv[1]))], file, separators=(",", ":"))
