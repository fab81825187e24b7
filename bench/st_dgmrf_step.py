"""The ST-DGMRF training step in PyTorch, on one thread, as the peer of bench/st-dgmrf-step.ts.

Reads an unweighted graph, the starting values and one block of noise as JSON on standard input.
Prints the ELBO and a gradient at that start, and the median time of a training step.
"""

import json
import math
import statistics
import sys
import time
import warnings

import torch
from torch.nn.functional import pad, softplus

warnings.filterwarnings("ignore")
torch.set_num_threads(1)
given = json.load(sys.stdin)
sites, steps, samples = shape = given["shape"]
settings = given["settings"]


def floats(values):
    return torch.tensor(values, dtype=torch.float32)


def cells(values):
    return floats(values).reshape(sites, steps, 1)


row, column = torch.tensor(given["row"]), torch.tensor(given["column"])
is_edge = (row != column).float()
direction = torch.stack([floats(given["direction"][axis]) for axis in "xy"], 1)
order = (row * sites + column).argsort()
row, column, is_edge, direction = row[order], column[order], is_edge[order], direction[order]
mirror = (column * sites + row).argsort()
row_start = pad(row.bincount().cumsum(0), (1, 0)).int()
narrow_column = column.int()
degree = torch.zeros(sites).index_add(0, row, is_edge)[:, None, None]
log_degree = degree.log()
y, mask, eigenvalues = cells(given["y"]), cells(given["mask"]), floats(given["eigenvalues"])


def matrix(values):
    return torch.sparse_csr_tensor(row_start, narrow_column, values, (sites, sites))


class Product(torch.autograd.Function):
    """Keeps the gradient of the entries sparse, and spares autograd a sparse transpose."""

    @staticmethod
    def forward(context, values, x):
        context.save_for_backward(values, x)
        return matrix(values) @ x

    @staticmethod
    def backward(context, cotangent):
        values, x = context.saved_tensors
        to_values = None
        if context.needs_input_grad[0]:
            to_values = torch.sparse.sampled_addmm(matrix(values), cotangent, x.T, beta=0).values()
        return to_values, matrix(values[mirror]) @ cotangent


def product(values, block):
    return Product.apply(values, block.reshape(sites, -1)).reshape(block.shape)


def delayed(block):
    return pad(block[:, :-1], (0, 0, 1, 0))


def transition(edges, own):
    losses = torch.zeros(sites).index_add(0, row, edges)
    return edges + (1 - is_edge) * (own - losses[row])


q = given["q"]
spatial, temporal, bias = (floats(given[name]) for name in ("spatial", "temporal", "bias"))
mean, free_tau, free_xi = (cells(q[name]) for name in ("mean", "freeTau", "freeXi"))
q_rho, q_lambda, q_omega = map(floats, (q["freeRho"], q["temporal"]["lambda"], q["temporal"]["omega"]))
parameters = [spatial, temporal, bias, mean, free_tau, free_xi, q_rho, q_lambda, q_omega]
for parameter in parameters:
    parameter.requires_grad_()


def whiten(layers, h):
    """The squared length of S h with its biases, and log |det S|."""
    log_det = 0
    for log_alpha, free_rho, free_gamma, shift in layers:
        rho, gamma = free_rho.tanh(), free_gamma.sigmoid()
        own = (log_alpha + gamma * log_degree).exp()
        h = own * h + (own * rho / degree) * product(is_edge, h) + shift
        log_det = log_det + sites * log_alpha + gamma * log_degree.sum() + (rho * eigenvalues).log1p().sum()
    return h.square().sum(), log_det


def elbo(r):
    tau, xi, rho = softplus(free_tau), softplus(free_xi), q_rho.tanh()[:, None]
    scaled = tau * (r - product(transition(q_omega * is_edge / degree.mean(), q_lambda), delayed(r)))
    x = mean + xi * scaled + (xi * rho / degree) * product(is_edge, scaled)
    entropy = (tau * xi).log().sum() + (rho * eigenvalues).log1p().sum()
    carried = delayed(x + bias)
    for layer in temporal:
        carried = product(transition(layer[0] ** 2 * is_edge - direction @ layer[1:] / 2, 1), carried)
    h_first, h_later = (x - carried).split([1, steps - 1], 1)
    s_first, s_later = spatial.chunk(2)
    (first, first_log_det), (later, later_log_det) = whiten(s_first, h_first), whiten(s_later, h_later)
    misfit = (mask * (y - x)).square().sum() / settings["noise"] ** 2
    normaliser = first_log_det + (steps - 1) * later_log_det - mask.sum() * math.log(settings["noise"])
    return (normaliser + entropy - (first + later + misfit) / (2 * samples)) / (sites * steps)


at_start = elbo(floats(given["noise"]).reshape(shape))
at_start.backward()
result = {"value": at_start.item(), "gradient": temporal.grad.flatten().tolist()}

optimiser = torch.optim.Adam(parameters, lr=settings["rate"], maximize=True)
times = []
for _ in range(given["rounds"] + 1):
    started = time.process_time()
    for _ in range(given["steps"]):
        optimiser.zero_grad(set_to_none=True)
        elbo(torch.randn(shape)).backward()
        torch.nn.utils.clip_grad_norm_(parameters, settings["clip"])
        optimiser.step()
    times.append(1000 * (time.process_time() - started) / given["steps"])
print(json.dumps({**result, "milliseconds": statistics.median(times[1:]), "version": torch.__version__}))
