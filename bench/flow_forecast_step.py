"""The flow-forecast training step in eager PyTorch: GRU or AGCGRU with K = 1, one particle, the likelihood loss."""
import json
import math
import statistics
import sys
import time

import torch
from torch.nn.functional import softplus

torch.set_num_threads(1)
given = json.load(sys.stdin)
N, B, D, P, Q = given["sizes"]
start = given["start"]
parameters = []


def shaped(values, *shape):
    return torch.tensor(values, dtype=torch.float32).reshape(shape)


def free(values, *shape):
    parameters.append(shaped(values, *shape).requires_grad_())
    return parameters[-1]


E = free(start["embeddings"], N, -1) if "embeddings" in start else None
pool = [] if E is None else [E.shape[1]]
pools = [
    [free(layer[part][name], *pool, -1, width) for part, width in [("gates", 2 * D), ("candidate", D)] for name in ["weights", "bias"]]
    for layer in start["layers"]
]
w, c = free(start["toMean"], D, 1), free(start["toSd"], D, 1)
y, seen = (shaped(given["past"][name], P, N, B, 1) for name in ["y", "seen"])
future, known = (shaped(given["future"][name], Q, N, B, 1) for name in ["y", "seen"])
context = shaped(given["past"]["context"], P + Q, N, B, -1)
epsilon = shaped(given["flowSteps"], -1, 1, 1)
elapsed = epsilon.cumsum(0)
NOISE_SHAPES = [(2, N, B, D), (P + Q, N, B, 1)]


def sd_of(x):
    return softplus(x @ c).clamp(min=1e-4)


def flow(x, reading, mask):
    """All pseudo-time steps at once, by a running product. A lone particle is its own mean, so beta drops out."""
    centre, predicted = x.mean(0), x @ w
    deviation = predicted - predicted.mean(0)
    v, s = ((x - centre) * deviation).mean(0), deviation.square().mean(0)
    k = 1 / (elapsed * s + sd_of(centre).square())
    shrunk = (1 - epsilon * k * s / 2).log().cumsum(0)
    alpha = ((shrunk[-1] - shrunk).exp() * epsilon * k * (1 - elapsed * k * s / 2)).sum(0)
    return x + v * (mask * alpha * (reading - predicted))


def loss(first, noise):
    S = None if E is None else (E @ E.T).relu().softmax(1)
    layers = pools if E is None else [[torch.tensordot(E, part, 1) for part in layer] for layer in pools]

    def terms(x):
        return [x] if S is None else [x, (S @ x.reshape(N, -1)).reshape(x.shape)]

    def affine(parts, weights, bias):
        joined = torch.cat(parts, 2)
        return torch.nn.functional.linear(joined, weights.T, bias[0]) if E is None else torch.baddbmm(bias, joined, weights)

    states, last, centres, sds = list(first), torch.zeros(N, B, 1), [], []
    for t in range(P + Q):
        x = torch.cat([last, context[t]], 2)
        for i, layer in enumerate(layers):
            below, h = terms(x), states[i]
            r, u = affine(below + terms(h), *layer[:2]).sigmoid().chunk(2, 2)
            x = states[i] = torch.lerp(affine(below + terms(r * h), *layer[2:]).tanh(), h, u)
        if t < P:
            x = states[1] = flow(x, y[t], seen[t])
        centres.append(x @ w)
        sds.append(sd_of(x))
        last = centres[t] + sds[t] * noise[t]
        if t < P:
            last = torch.where(seen[t] > 0, y[t], last)
    centre, sd = torch.stack(centres[P:]), torch.stack(sds[P:])
    return (known * (((future - centre) / sd).square() / 2 + sd.log() + math.log(2 * math.pi) / 2)).sum() / known.sum()


value = loss(*(shaped(given["noise"][name], *shape) for name, shape in zip(["start", "reading"], NOISE_SHAPES)))
(gradient,) = torch.autograd.grad(value, w)

adam = torch.optim.Adam(parameters, lr=0.01)
times = []
for _ in range(2 + given["rounds"]):
    started = time.process_time()
    for _ in range(3):
        adam.zero_grad()
        loss(*(torch.randn(shape) for shape in NOISE_SHAPES)).backward()
        torch.nn.utils.clip_grad_norm_(parameters, 5)
        adam.step()
    times.append(1000 * (time.process_time() - started) / 3)
result = {"value": value.item(), "gradient": gradient.flatten().tolist(), "milliseconds": statistics.median(times[2:])}
json.dump({**result, "version": torch.__version__}, sys.stdout)
