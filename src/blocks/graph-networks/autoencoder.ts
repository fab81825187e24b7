// The graph auto-encoders GAE and VGAE (Kipf and Welling, 2016): a GCN encoder, and p(i ~ j) = sigmoid(z_i · z_j).
import type { Graph } from '../../data/graph';
import type { Features } from '../../data/network/features';
import {
  add,
  exp,
  expm1,
  matmul,
  minimum,
  mul,
  neg,
  normal,
  slice,
  softplus,
  split,
  square,
  stopGradient,
  sub,
  sum,
  transpose,
  zeros,
  type HostRandom,
  type Tensor,
} from '../../engine';
import { entryProducts, take, type SparsePattern } from '../../kernels';
import { strataOf } from '../strata';
import { featureMatrix, neighbourhoodsOf } from './inputs';
import type { GraphLayer } from './layers';
import { applyGraphNetwork, newGraphNetwork, type Architecture } from './network';

/** Large counts among the features would overflow the first steps. */
const LARGEST_LOG_SD = 5;

export interface AutoencoderShape {
  hidden: number;
  latent: number;
  /** Without it there is no noise and no KL term: a GAE. */
  isVariational: boolean;
  /** Each step sets every node against this many random ones. With as many as there are nodes, the loss is exact. */
  partners: number;
}

export const USUAL_AUTOENCODER: AutoencoderShape = {
  hidden: 32,
  latent: 16,
  isVariational: true,
  partners: 128,
};

export interface Autoencoder {
  start: (random: HostRandom) => GraphLayer[];
  loss: (layers: GraphLayer[], key: Tensor) => Tensor;
  /** E z, as [nodes, latent]. */
  embed: (layers: GraphLayer[]) => Tensor;
  /** Of q(z). A GAE's `sd` is 0. */
  posterior: (layers: GraphLayer[], features?: Tensor) => { mean: Tensor; sd: Tensor };
}

/** −log p and −log (1 − p), as functions of a pair's inner product. */
export interface PairLosses {
  ofLink: (score: Tensor) => Tensor;
  ofNonLink: (score: Tensor) => Tensor;
}

export const LOGISTIC_LOSSES: PairLosses = { ofLink: (score) => softplus(neg(score)), ofNonLink: softplus };

/**
 * The cross-entropy of all N² entries of A + I, whose pattern is `links`, with each link weighted by (N² − n₁) / n₁
 * for n₁ = ΣA, and the total divided by 2 (N² − n₁). Its value and its gradient are unbiased.
 */
export function reconstructionLoss(
  links: SparsePattern,
  z: Tensor,
  partners: number,
  key: Tensor,
  { ofLink, ofNonLink } = LOGISTIC_LOSSES,
): Tensor {
  const size = links.rows;
  const ones = Math.max(links.column.length - size, 1);
  const { draw, weight } = strataOf(size, partners);
  const drawn = take(stopGradient(z), draw(key));
  const oneSided = sum(mul(ofNonLink(matmul(drawn, transpose(z))), weight));
  // The sum is symmetric, so its gradient is twice that of one side. The side of the few drawn nodes would be noisy.
  const allPairs = sub(mul(oneSided, 2), stopGradient(oneSided));
  const logits = entryProducts(links, z, z);
  return add(
    mul(sum(ofLink(logits)), 0.5 / ones),
    mul(sub(allPairs, sum(ofNonLink(logits))), 0.5 / Math.max(size * size - ones, 1)),
  );
}

/** μ² + σ² − 1 − log σ² for each entry. Half their sum is KL(N(μ, σ²) ‖ N(0, I)). */
export function divergenceTerms(mean: Tensor, logSd: Tensor): Tensor {
  const logVariance = mul(logSd, 2);
  return add(square(mean), sub(expm1(logVariance), logVariance));
}

/** It reconstructs `graph`. The encoder passes its messages over `encoded`. */
export function graphAutoencoder(
  graph: Graph,
  features: Features,
  shape: AutoencoderShape,
  encoded = graph,
): Autoencoder {
  const { hidden, latent, isVariational, partners } = shape;
  const outputs = isVariational ? 2 * latent : latent;
  const architecture: Architecture = { kind: 'gcn', hidden: [hidden], outputs, dropout: 0 };
  const neighbourhoods = neighbourhoodsOf(encoded);
  const links = (encoded === graph ? neighbourhoods : neighbourhoodsOf(graph)).symmetric.pattern;
  const x = featureMatrix(features, 'none');
  const encode = (layers: GraphLayer[], given?: Tensor): Tensor =>
    applyGraphNetwork(architecture, layers, neighbourhoods, given ?? x);
  const logSdOf = (heads: Tensor): Tensor => minimum(slice(heads, latent, outputs, 1), LARGEST_LOG_SD);
  return {
    start: (random) => newGraphNetwork(architecture, x, random),
    embed: (layers) => slice(encode(layers), 0, latent, 1),
    posterior(layers, given) {
      const heads = encode(layers, given);
      const mean = slice(heads, 0, latent, 1);
      return { mean, sd: isVariational ? exp(logSdOf(heads)) : zeros(mean.shape) };
    },
    loss(layers, key) {
      const [noiseKey, partnerKey] = split(key);
      const heads = encode(layers);
      if (!isVariational) return reconstructionLoss(links, heads, partners, partnerKey);
      const mean = slice(heads, 0, latent, 1);
      const logSd = logSdOf(heads);
      const z = add(mean, mul(exp(logSd), normal(noiseKey, mean.shape)));
      const kl = mul(sum(divergenceTerms(mean, logSd)), 0.5);
      // The published figures divide the mean KL of a node by N once more.
      return add(reconstructionLoss(links, z, partners, partnerKey), mul(kl, 1 / graph.size ** 2));
    },
  };
}
