"""A GCN epoch in PyTorch, with sparse features and a sparse graph. JSON comes in on stdin and goes out on stdout."""

import json
import statistics
import sys
import time

import torch
import torch.nn.functional as F

torch.set_num_threads(1)
given = json.load(sys.stdin)
EPOCHS = 20


def sparse(matrix):
    places = torch.tensor([matrix["row"], matrix["column"]])
    return torch.sparse_coo_tensor(places, torch.tensor(matrix["values"]), matrix["shape"]).coalesce()


graph, features = sparse(given["graph"]), sparse(given["features"])
labels = torch.tensor(given["labels"])
known = (labels >= 0).nonzero().flatten()
layers = [
    (torch.tensor(layer["weights"]).reshape(-1, len(layer["bias"])), torch.tensor(layer["bias"]).float())
    for layer in given["start"]
]
(w0, b0), (w1, b1) = layers
for leaf in (w0, b0, w1, b1):
    leaf.requires_grad_()


def loss(share):
    x = torch.sparse_coo_tensor(features.indices(), F.dropout(features.values(), share), features.shape)
    hidden = torch.relu(torch.sparse.mm(graph, torch.sparse.mm(x._coalesced_(True), w0)) + b0)
    logits = torch.sparse.mm(graph, F.dropout(hidden, share) @ w1) + b1
    return F.cross_entropy(logits[known], labels[known]) + given["decay"] * (w0**2).sum() / 2


value = loss(0.0)
value.backward()
result = {"value": value.item(), "gradient": b0.grad.tolist(), "version": torch.__version__}

adam = torch.optim.Adam([w0, b0, w1, b1], lr=0.01)
times = []
for _ in range(given["rounds"] + 2):
    started = time.perf_counter()
    for _ in range(EPOCHS):
        adam.zero_grad()
        loss(0.5).backward()
        adam.step()
    times.append((time.perf_counter() - started) * 1000 / EPOCHS)
json.dump({**result, "milliseconds": statistics.median(times[2:])}, sys.stdout)
