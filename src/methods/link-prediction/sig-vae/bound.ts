// The semi-implicit bound L_K = E[log p(A | Z) + log p(Z) − log h_K(Z)], scaled as its authors scale it.
import { divergenceTerms, reconstructionLoss } from '../../../blocks/graph-networks/autoencoder';
import { applyPlanarFlow, newPlanarFlow, type PlanarMap } from '../../../blocks/planar-flow';
import { logSumExp } from '../../../blocks/weights';
import {
  add,
  concat,
  exp,
  mean,
  mul,
  neg,
  normal,
  reshape,
  sigmoid,
  slice,
  split,
  sqrt,
  square,
  stack,
  sub,
  sum,
  zeros,
  type HostRandom,
  type Operand,
  type Tensor,
} from '../../../engine';
import { decoderOf } from './decoder';
import { drawNoise, encode, hasNoise, newEncoder, type Encoder, type Inputs, type Psi } from './encoder';
import type { SigVaeSettings } from '.';

const PLANAR_MAPS = 4;

export type Weights = {
  encoder: Encoder;
  flow: PlanarMap[];
  /** The Bernoulli-Poisson decoder's r = sigmoid(ρ). */
  rho?: Tensor;
};

export function newWeights(inputs: Inputs, settings: SigVaeSettings, random: HostRandom): Weights {
  const { variant, decoder, latent } = settings;
  return {
    encoder: newEncoder(inputs, settings, random),
    flow: newPlanarFlow(latent, variant === 'flow' ? PLANAR_MAPS : 0, random),
    ...(decoder === 'bernoulli-poisson' && { rho: zeros([latent]) }),
  };
}

/** Densities here leave out log 2π, which cancels. */
const logGaussian = (standardised: Tensor, logSd: Operand): Tensor =>
  neg(sum(add(mul(square(standardised), 0.5), logSd), -1));

/** Some of the draws. What no noise reaches serves them all. */
function drawsOf({ mean: mu, logSd }: Psi, start: number, end: number): Psi {
  const part = (x: Tensor): Tensor => (x.shape[1] === 1 ? x : slice(x, start, end, 1));
  return { mean: part(mu), logSd: part(logSd) };
}

/**
 * z_j = μ_j + σ_j ξ_j for the first J draws of ψ, and log h_K(z_j) − log p(z_j) as [nodes, J].
 * h_K is the even mixture of z_j's own Gaussian and those of the K draws that follow the first J.
 */
export function mixtureDivergence(psi: Psi, xi: Tensor): { z: Tensor; divergence: Tensor } {
  const [nodes, samples, depth] = xi.shape;
  const further = psi.mean.shape[1] - samples;
  const own = drawsOf(psi, 0, samples);
  const z = add(own.mean, mul(exp(own.logSd), xi));
  const terms = [reshape(logGaussian(xi, own.logSd), [nodes, samples, 1])];
  if (further > 0) {
    const others = drawsOf(psi, samples, samples + further);
    const [mu, logSd] = [others.mean, others.logSd].map((x) => reshape(x, [nodes, 1, x.shape[1], depth]));
    terms.push(logGaussian(mul(sub(reshape(z, [nodes, samples, 1, depth]), mu), exp(neg(logSd))), logSd));
  }
  const logMixture = sub(logSumExp(concat(terms, -1)), Math.log(further + 1));
  return { z, divergence: sub(logMixture, logGaussian(z, 0)) };
}

/** Without noise: log q₀ − Σ log |det| − log p(z) after a flow, and the Gaussian's KL in closed form if there is none. */
function explicitDivergence(
  { mean: mu, logSd }: Psi,
  flow: readonly PlanarMap[],
  xi: Tensor,
): { z: Tensor; divergence: Tensor } {
  const { z, logDet } = applyPlanarFlow(flow, add(mu, mul(exp(logSd), xi)));
  if (flow.length > 0) return { z, divergence: sub(sub(logGaussian(xi, logSd), logDet), logGaussian(z, 0)) };
  return { z, divergence: mul(sum(divergenceTerms(mu, logSd), -1), 0.5) };
}

/** log mean_j exp(rec_j + β reg_j). As in the VGAE's published code, the mean divergence of a node is divided by N once more. */
export function bound(
  inputs: Inputs,
  { encoder, flow, rho }: Weights,
  settings: SigVaeSettings,
  key: Tensor,
  beta: Operand,
): Tensor {
  const { samples, mixture, latent, partners } = settings;
  const links = inputs.smoothing.pattern;
  const nodes = links.rows;
  const [noiseKey, gaussianKey, partnerKey] = split(key, 3);
  const psi = encode(inputs, encoder, drawNoise(noiseKey, nodes, samples + mixture, settings), settings);
  const xi = normal(gaussianKey, [nodes, samples, latent]);
  const { z, divergence } = hasNoise(settings)
    ? mixtureDivergence(psi, xi)
    : explicitDivergence(psi, flow, xi);
  // Σ_k r_k z_ik z_jk is the plain inner product of √r z.
  const scaled = rho ? mul(z, sqrt(sigmoid(rho))) : z;
  // The draws share their partners, so that the luck of the partners does not weigh one draw above another.
  const losses = Array.from({ length: samples }, (_, j) =>
    reconstructionLoss(
      links,
      reshape(slice(scaled, j, j + 1, 1), [nodes, latent]),
      partners,
      partnerKey,
      decoderOf(settings),
    ),
  );
  const penalty = mul(mul(mean(divergence, 0), 1 / nodes), beta);
  return sub(logSumExp(neg(add(stack(losses), penalty))), Math.log(samples));
}
