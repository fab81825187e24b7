"""The DGMRF training step in PyTorch, on one thread, as the peer of bench/dgmrf-step.ts.

Reads the graph, the starting values and one block of noise as JSON on standard input. Prints the
loss and a gradient at that start, and the median time of a training step.
"""

import json
import statistics
import sys
import time
import warnings

import torch
from torch.nn.functional import softplus

warnings.filterwarnings("ignore")
torch.set_num_threads(1)
given = json.load(sys.stdin)
size, samples = len(given["y"]), given["samples"]


def column(values):
    return torch.tensor(values, dtype=torch.float32)[:, None]


adjacency = torch.sparse_csr_tensor(
    torch.tensor(given["rowStart"], dtype=torch.int32),
    torch.tensor(given["neighbour"], dtype=torch.int32),
    torch.ones(len(given["neighbour"])),
    (size, size),
)
degree, y, mask = column(given["degrees"]), column(given["y"]), column(given["mask"])
log_degree = degree.log()
log_degree_total, known = log_degree.sum(), mask.sum()
eigenvalues = torch.tensor(given["eigenvalues"])


class SymmetricProduct(torch.autograd.Function):
    """Spares autograd a sparse transpose on every backward pass."""

    @staticmethod
    def forward(_, x):
        return adjacency @ x

    @staticmethod
    def backward(_, cotangent):
        return adjacency @ cotangent


prior, variational = (torch.tensor(given[name], requires_grad=True) for name in ("prior", "variational"))
mean, tau, xi = (column(given[name]).requires_grad_() for name in ("mean", "tau", "xi"))
log_noise = torch.tensor(given["logNoise"], requires_grad=True)


def apply_layers(rows, h):
    log_det = 0
    for log_alpha, free_rho, free_gamma, *bias in rows:
        rho, gamma = free_rho.tanh(), free_gamma.sigmoid()
        own = (log_alpha + gamma * log_degree).exp()
        h = own * h + (own * rho / degree) * SymmetricProduct.apply(h)
        if bias:
            h = h + bias[0]
        log_det = log_det + size * log_alpha + gamma * log_degree_total + (rho * eigenvalues).log1p().sum()
    return h, log_det


def loss(noise):
    inner, outer = softplus(tau), softplus(xi)
    spread, q_log_det = apply_layers(variational, inner * noise)
    x = mean + outer * spread
    z, prior_log_det = apply_layers(prior, x)
    misfit = (mask * (y - x)).square().sum() * (-2 * log_noise).exp()
    entropy = (inner * outer).log().sum() + q_log_det
    return ((z.square().sum() + misfit) / (2 * samples) - prior_log_det + known * log_noise - entropy) / size


first = loss(torch.tensor(given["noise"]).reshape(size, samples))
first.backward()
result = {"value": first.item(), "gradient": prior.grad.flatten().tolist()}

optimiser = torch.optim.Adam([prior, variational, mean, tau, xi, log_noise], lr=0.01)
times = []
for _ in range(given["rounds"] + 1):
    started = time.perf_counter()
    for _ in range(given["steps"]):
        optimiser.zero_grad(set_to_none=True)
        loss(torch.randn(size, samples)).backward()
        optimiser.step()
    times.append(1000 * (time.perf_counter() - started) / given["steps"])
print(json.dumps({**result, "milliseconds": statistics.median(times[1:]), "version": torch.__version__}))
