"""The peers of bench/kalman.ts, on one thread in float64: statsmodels for the log-likelihood, and
PyTorch for its gradient. Reads the model and the series as JSON on standard input."""

import json
import statistics
import sys
import time

import numpy as np
import torch
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

torch.set_num_threads(1)
given = json.load(sys.stdin)
model = {name: np.array(values, dtype=float) for name, values in given["model"].items()}
n, p = len(model["A"]), len(model["H"])


def timed(work):
    times = []
    for _ in range(given["rounds"] + 1):
        started = time.perf_counter()
        value = work()
        times.append(1000 * (time.perf_counter() - started))
    return {"values": value, "milliseconds": statistics.median(times[1:])}


def likelihood_of(series):
    kalman = KalmanFilter(k_endog=p, k_states=n)
    kalman.bind(np.array(series, dtype=float))
    kalman["transition"], kalman["design"], kalman["selection"] = model["A"], model["H"], np.eye(n)
    kalman["state_cov"], kalman["obs_cov"] = model["Q"], model["R"]
    kalman.initialize_known(np.zeros(n), model["P1"])
    return lambda: [kalman.loglike()]


def value_and_gradient():
    A, Q, H, R = (torch.tensor(model[name], requires_grad=True) for name in "AQHR")
    mean, cov, total = torch.zeros(n, 1, dtype=torch.float64), torch.tensor(model["P1"]), 0
    for y in short:
        innovation = y - H @ mean
        cross = H @ cov
        root = torch.linalg.cholesky(cross @ H.T + R)
        white = torch.linalg.solve_triangular(root, torch.cat([innovation, cross], 1), upper=False)
        error, gain = white[:, :1], white[:, 1:].T
        total = total - (error.square().sum() + p * np.log(2 * np.pi)) / 2 - root.diagonal().log().sum()
        mean, cov = A @ (mean + gain @ error), A @ (cov - gain @ gain.T) @ A.T + Q
    total.backward()
    return [total.item(), *A.grad.flatten().tolist()]


short = torch.tensor(given["short"], dtype=torch.float64)[..., None]
results = {name: timed(likelihood_of(given[name])) for name in ("complete", "gappy")}
print(json.dumps({**results, "gradient": timed(value_and_gradient)}))
