"""One training step of SubGDiff in PyTorch, on the batch and the weights that it is given.

It is given every advantage: the batch is laid out beforehand, has no spare room, and holds each pair once.
"""

import json
import math
import statistics
import sys
import time

import torch
from torch.nn.functional import binary_cross_entropy_with_logits, relu, softplus

torch.set_num_threads(1)
given = json.load(sys.stdin)
parameters = []


def loaded(tree):
    if isinstance(tree, list):
        return [loaded(part) for part in tree]
    if "shape" not in tree:
        return {name: loaded(part) for name, part in tree.items()}
    parameters.append(torch.tensor(tree["values"]).float().reshape(tree["shape"]).requires_grad_())
    return parameters[-1]


network = loaded(given["network"])
encoder = network["encoder"]
element = torch.tensor(given["element"]).long()
clean, given_noise = (torch.tensor(given[name]).float().reshape(-1, 3) for name in ("positions", "noise"))
selected, sigma = (torch.tensor(given[name]).float()[:, None] for name in ("selected", "sigma"))
ends = {kind: torch.tensor(given[kind]).long() for kind in ("local", "global")}


def mlp(layers, x, activation=relu):
    for i, layer in enumerate(layers):
        x = torch.addmm(layer["bias"], activation(x) if i else x, layer["weights"])
    return x


def shifted_softplus(x):
    return softplus(x) - math.log(2)


class Pairs:
    def __init__(self, kind, x, cutoff=math.inf):
        i, j, pair_type = ends[kind][:, (x[ends[kind][0]] - x[ends[kind][1]]).norm(dim=1) < cutoff]
        self.i, self.j = i, j
        between = x[i] - x[j]
        distance = between.norm(dim=1, keepdim=True)
        self.direction = between / distance
        self.feature = mlp(encoder["distance"], distance) * encoder["pairType"].index_select(0, pair_type)
        gap = (clean[i] - clean[j]).norm(dim=1, keepdim=True) - distance
        self.target = self.along(gap * (1 / sigma[i] + 1 / sigma[j]))

    def along(self, strength):
        push = strength * self.direction
        return torch.zeros_like(clean).index_add_(0, self.i, push).index_add_(0, self.j, -push)

    def exchange(self, values, message):
        received = torch.zeros_like(values).index_add_(0, self.i, message(values.index_select(0, self.j)))
        return received.index_add_(0, self.j, message(values.index_select(0, self.i)))

    def error(self, head, values):
        first, *rest = head["layers"]
        product = values.index_select(0, self.i) * values.index_select(0, self.j)
        hidden = relu(torch.addmm(mlp([first], product), self.feature, head["onFeature"]))
        return (self.along(2 * mlp(rest, hidden)) - self.target).square().sum(1, keepdim=True)


def loss(noise):
    x = clean + sigma * noise
    near, far = Pairs("local", x), Pairs("global", x, 10)
    h, q = (encoder[name]["element"].index_select(0, element) for name in ("schnet", "gin"))
    for layer in encoder["schnet"]["layers"]:
        sent = h @ layer["inward"]
        received = sum(
            pairs.exchange(sent, mlp(layer["filter"], pairs.feature, shifted_softplus).mul) for pairs in (near, far)
        )
        h = h + mlp(layer["outward"], received, shifted_softplus)
    for layer in encoder["gin"]["layers"]:
        change = mlp(layer, q + near.exchange(q, lambda values: relu(values + near.feature)))
        q = q + (change if layer is encoder["gin"]["layers"][-1] else relu(change))
    errors = 5 * near.error(network["local"], q) + 2 * far.error(network["global"], h)
    mask = binary_cross_entropy_with_logits(mlp(network["mask"], h), selected)
    return (selected * errors).mean() + given["maskWeight"] * mask


at_start = loss(given_noise)
at_start.backward()
result = {"value": at_start.item(), "gradient": encoder["pairType"].grad.norm(dim=1).tolist()}

optimiser = torch.optim.Adam(parameters, lr=3e-3, betas=(0.95, 0.999))
times = []
for _ in range(given["rounds"] + 1):
    started = time.process_time()
    for _ in range(given["steps"]):
        optimiser.zero_grad(set_to_none=True)
        loss(torch.randn_like(clean)).backward()
        torch.nn.utils.clip_grad_norm_(parameters, 1e4)
        optimiser.step()
    times.append(1000 * (time.process_time() - started) / given["steps"])
print(json.dumps({**result, "milliseconds": statistics.median(times[1:]), "version": torch.__version__}))
