"""The peer of bench/pfpf.ts: PF-PF (LEDH) on the acoustic model in NumPy, in float64 on one thread, batched over
the particles. Reads the model, the readings and every random number as JSON on standard input.

The flow is written twice. The paper's form factors a 25 x 25 matrix of the readings for each particle and step.
The information form, which Credence uses here, factors an 8 x 8 matrix of the positions."""

import json
import statistics
import sys
import time

import numpy as np

given = json.load(sys.stdin)
sensors, Q, P0, mean0, sizes = (np.array(given[name]) for name in ("sensors", "Q", "P0", "mean0", "stepSizes"))
variance, n, p = given["variance"], len(Q), len(sensors)
positions = np.flatnonzero(np.arange(n) % 4 < 2)
q = len(positions)
G = np.eye(n)
G[positions, positions + 2] = 1
root = np.linalg.cholesky(Q)
whitener = np.linalg.inv(root)


def transposed(matrices):
    return matrices.swapaxes(-1, -2)


def apply(matrices, vectors):
    return (matrices @ vectors[..., None])[..., 0]


def loudness(x):
    """h [particles, sensors], and the transpose of its Jacobian in the positions [particles, 8, sensors]."""
    offsets = x[:, positions].reshape(len(x), -1, 2, 1) - sensors.T
    distance = np.sqrt(offsets[:, :, 0] ** 2 + offsets[:, :, 1] ** 2 + 1e-12)
    each = 10 / (distance + 0.1)
    offsets *= (each * each / (-10 * distance))[:, :, None]
    return each.sum(1), offsets.reshape(len(x), q, p)


def paper_step(P, Ht, residual, lam, lower):
    """K res as a function of the offset from the linearisation point, and the step's log-determinant."""
    PHt = P[:, :, positions] @ Ht
    spread = transposed(Ht) @ PHt[:, positions]
    S = lam * spread + variance * np.eye(p)
    K = transposed(np.linalg.solve(S, transposed(PHt)))
    slope = K @ transposed(Ht)
    log_det = np.linalg.slogdet(np.eye(q) - (lam - lower) * slope[:, positions])[1]
    return apply(K, residual), slope, log_det


def information_step(P, Ht, residual, lam, lower):
    columns = P[:, :, positions]
    M = Ht @ transposed(Ht) / variance
    gain = columns @ np.linalg.inv(np.eye(q) + lam * (M @ columns[:, positions]))
    slope = gain @ M
    log_det = np.linalg.slogdet(np.eye(q) - (lam - lower) * slope[:, positions])[1]
    return apply(gain, apply(Ht, residual) / variance), slope, log_det


def flow(linearise, mu, P, x, z):
    a, total = mu, 0
    for epsilon, lam in zip(sizes, np.cumsum(sizes)):
        h, Ht = loudness(a)
        pull, slope, log_det = linearise(P, Ht, z - h, lam, lam - epsilon / 2)

        def correction(at):
            return pull - apply(slope, (at - a)[:, positions])

        m = mu + lam * correction(mu)
        x, a = x + epsilon * correction((x + m) / 2), a + epsilon * correction((a + m) / 2)
        total = total + log_det
    return x, total


def updated(mu, P):
    """The extended Kalman filter's covariances, in Joseph form."""
    Ht = loudness(mu)[1]
    PHt = P[:, :, positions] @ Ht
    Kt = np.linalg.solve(transposed(Ht) @ PHt[:, positions] + variance * np.eye(p), transposed(PHt))
    kept = np.tile(np.eye(n), (len(mu), 1, 1))
    kept[:, :, positions] -= transposed(Ht @ Kt)
    P = kept @ P @ transposed(kept) + variance * (transposed(Kt) @ Kt)
    return (P + transposed(P)) / 2


def track(linearise):
    x = mean0 + np.reshape(given["start"], (-1, n)) @ np.linalg.cholesky(P0).T
    count = len(x)
    P, log_weights = np.tile(P0, (count, 1, 1)), np.zeros(count)
    means, times = [], []
    for row in given["rows"]:
        z, normals, uniforms = np.array(row["z"]), np.reshape(row["normals"], (count, n)), np.array(row["uniforms"])
        started = time.process_time()
        mu, P = x @ G.T, G @ P @ G.T + Q
        x, log_det = flow(linearise, mu, P, mu + normals @ root.T, z)
        process = (normals**2).sum(1) - (((x - mu) @ whitener.T) ** 2).sum(1)
        log_weights = log_weights + log_det + (process - ((z - loudness(x)[0]) ** 2).sum(1) / variance) / 2
        log_weights -= log_weights.max()
        weights = np.exp(log_weights)
        weights /= weights.sum()
        means.append(weights @ x)
        P = updated(mu, P)
        if 1 / (weights @ weights) < count / 2:
            picks = np.searchsorted(np.cumsum(weights), (np.arange(count) + uniforms) / count, side="right")
            x, P, log_weights = x[picks], P[picks], np.zeros(count)
        times.append(1000 * (time.process_time() - started))
    return {"means": np.ravel(means).tolist(), "milliseconds": statistics.median(times)}


forms = {"the paper's form": track(paper_step), "information form": track(information_step)}
print(json.dumps({"version": np.__version__, "forms": forms}))
