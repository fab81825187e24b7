"""The EnVI training step in eager PyTorch, batched over windows, particles and states."""
import json
import math
import statistics
import sys
import time

import torch

torch.set_num_threads(1)
given = json.load(sys.stdin)
d, M, N, T, W = given["sizes"]


def shaped(values, *shape):
    return torch.tensor(values, dtype=torch.float32).reshape(shape)


def free(values, *shape):
    return shaped(values, *shape).requires_grad_()


def gaussian(q, count, size):
    return [free(q["mean"], count, size), free(q["logSds"], count, size), free(q["shear"], count, size, size)]


system = given["start"]["system"]
gp = system["f"]["gp"]
Z, log_lengths, log_sd = free(gp["inducing"], d, M, d + 1), free(gp["logLengths"], d, 1, d + 1), free(gp["logSd"], d, 1, 1)
q_v, q_0 = gaussian(system["f"]["q"], d, M), gaussian(given["start"]["initial"], W, d)
log_process_sd, log_noise_sd = free(system["logProcessSd"], d, 1), free(system["logNoiseSd"], 1)
y, controls = shaped(given["y"], W, T).T, shaped(given["controls"], W, T).T
NOISE_SHAPES = [(d, M, 1), (W, d, N), (T, d, W, N), (T, W, N)]


def draw_and_kl(q, noise):
    mean, log_sds, shear = q
    factor = (shear.tril(-1) + torch.eye(mean.shape[1])) * log_sds.exp()[:, None]
    return mean[..., None] + factor @ noise, (mean.square().sum() + factor.square().sum() - mean.numel()) / 2 - log_sds.sum()


def objective(noise):
    v, kl_v = draw_and_kl(q_v, noise[0])
    x, kl_0 = draw_and_kl(q_0, noise[1])
    x, v = x.transpose(0, 1), v.mT
    inverse_lengths = (-log_lengths).exp()
    z = Z * inverse_lengths
    z_norms = z.square().sum(2, keepdim=True)

    def correlations(s):
        return torch.baddbmm(-0.5 * (z_norms + s.square().sum(1, keepdim=True)), z, s).exp()

    factor = torch.linalg.cholesky(correlations(z.mT) + 1e-4 * torch.eye(M))
    whitening = torch.linalg.solve_triangular(factor, torch.eye(M), upper=False) * log_sd.exp()
    variance, Q, R = (2 * log_sd[:, 0]).exp(), (2 * log_process_sd).exp() + 1e-6, (2 * log_noise_sd).exp() + 1e-6
    scales, reading_noise = inverse_lengths.mT, R.sqrt() * noise[3]
    total = 0
    for y_t, c_t, process_t, reading_t in zip(y, controls, noise[2], reading_noise):
        s = torch.cat([x, c_t[None, :, None].expand(1, W, N)]).reshape(d + 1, W * N)
        a = whitening @ correlations(s * scales)
        spread = ((variance - a.square().sum(1)).clamp(min=0) + Q).sqrt()
        x = (v @ a).reshape(d, W, N) + spread.reshape(d, W, N) * process_t
        mean = x.mean(2, keepdim=True)
        deviations = x - mean
        cross = (deviations * deviations[0]).sum(2) / (N - 1)
        S = cross[0] + R
        total = total - 0.5 * ((y_t - mean[0, :, 0]).square() / S + (2 * math.pi * S).log()).sum()
        x = x + (cross / S)[..., None] * (y_t[:, None] + reading_t - x[0])
    return (total - kl_v - kl_0) / (W * T)


value = objective([shaped(values, *shape) for values, shape in zip(given["noise"], NOISE_SHAPES)])
(gradient,) = torch.autograd.grad(value, log_process_sd)

parameters = [Z, log_lengths, log_sd, *q_v, *q_0, log_process_sd, log_noise_sd]
adam = torch.optim.Adam(parameters, lr=0.005)
times = []
for _ in range(2 + given["rounds"]):
    started = time.perf_counter()
    for _ in range(3):
        adam.zero_grad()
        (-objective([torch.randn(shape) for shape in NOISE_SHAPES])).backward()
        torch.nn.utils.clip_grad_norm_(parameters, 10)
        adam.step()
    times.append(1000 * (time.perf_counter() - started) / 3)
result = {"value": value.item(), "gradient": gradient.flatten().tolist(), "milliseconds": statistics.median(times[2:])}
json.dump({**result, "version": torch.__version__}, sys.stdout)
