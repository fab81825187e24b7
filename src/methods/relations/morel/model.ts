// MoReL. Each view has networks of its own, so its structure H lies in a space of its own. A Gromov-Wasserstein plan T
// matches the two shapes and gives the links B. The data come from a second latent Z, whose prior passes through B.
import { relu } from '../../../blocks/graph-networks/activations';
import { neighbourhoodsOf } from '../../../blocks/graph-networks/inputs';
import {
  applyPerceptron,
  convolve,
  glorot,
  newPerceptron,
  type Dense,
} from '../../../blocks/graph-networks/layers';
import { discrepancy, gromovWasserstein, type Costs } from '../../../blocks/transport/gromov-wasserstein';
import { normalisedPathLengths } from '../../../blocks/transport/path-lengths';
import type { Graph } from '../../../data/graph';
import type { View } from '../../../data/views/view';
import {
  add,
  addAll,
  div,
  exp,
  log1p,
  matmul,
  max,
  minimum,
  mul,
  neg,
  reshape,
  sigmoid,
  split,
  sqrt,
  sub,
  sum,
  tensor,
  transpose,
  zeros,
  type HostRandom,
  type Tensor,
} from '../../../engine';
import type { SparseMatrix } from '../../../kernels';
import type { Terms } from '../descent';
import {
  DEPTH,
  drawFrom,
  gaussianOf,
  HIDDEN,
  meanDivergence,
  meanLogDensity,
  relaxedLinks,
  type Gaussian,
} from '../latents';
import { dataLoss, graphLoss, readingsOf, type Readings } from '../observed';
import type { MorelSettings } from '.';

/** A certain link has no logit. */
const HIGHEST_PROBABILITY = 1 - 1e-6;

export interface Side {
  data: Readings;
  /** D^-½ (A + I) D^-½, and the normalised lengths of the shortest paths. */
  graph?: { symmetric: SparseMatrix; paths: Tensor };
}

/** A graph layer has no bias. */
type Layer = { weights: Tensor; bias?: Tensor };

/** Two layers. The second gives [mean | log σ]. */
type Encoder = { hidden: Layer; heads: Layer };

/** Of one view. */
export type Networks = { structure: Encoder; posterior: Encoder; prior: Encoder; decoder: Dense[] };

export function sideOf(view: View, graph: Graph | undefined): Side {
  return {
    data: readingsOf(view),
    graph: graph && {
      symmetric: neighbourhoodsOf(graph).symmetric,
      paths: tensor(normalisedPathLengths(graph), [graph.size, graph.size]),
    },
  };
}

/** Every σ starts at 1. Random ones reach e⁻⁸, and the loss under so narrow a prior spikes until training diverges. */
function newEncoder(inputs: number, isDense: boolean, random: HostRandom): Encoder {
  const hidden = glorot([inputs, HIDDEN], random);
  const reach = Math.sqrt(6 / (HIDDEN + DEPTH));
  const heads = new Float64Array(HIDDEN * 2 * DEPTH).map((_, at) =>
    at % (2 * DEPTH) < DEPTH ? random.uniform(-1, 1) * reach : 0,
  );
  const layerOf = (weights: Tensor): Layer =>
    isDense ? { weights, bias: zeros([weights.shape[1]]) } : { weights };
  return { hidden: layerOf(hidden), heads: layerOf(tensor(heads, [HIDDEN, 2 * DEPTH])) };
}

export function newNetworks({ data, graph }: Side, random: HostRandom): Networks {
  const samples = data.x.shape[1];
  return {
    structure: newEncoder(samples, !graph, random),
    posterior: newEncoder(samples, !graph, random),
    prior: newEncoder(DEPTH, false, random),
    decoder: newPerceptron([DEPTH, DEPTH, HIDDEN, samples], random),
  };
}

/** Graph layers if the view has a graph, and dense layers if not. */
export function encode({ data, graph }: Side, { hidden, heads }: Encoder): Gaussian {
  const layer = ({ weights, bias }: Layer, x: Tensor): Tensor =>
    graph ? convolve(graph.symmetric, matmul(x, weights)) : add(matmul(x, weights), bias ?? 0);
  return gaussianOf(layer(heads, relu(layer(hidden, data.x))));
}

/** 1 − sigmoid(h_i · h_j) */
const costBetween = (rows: Tensor, columns: Tensor): Tensor => sigmoid(matmul(neg(rows), transpose(columns)));

export function costsWithin(sides: readonly Side[], h: readonly Tensor[]): Costs {
  const [first, second] = sides.map(({ graph }, v) => mul(costBetween(h[v], h[v]), graph?.paths ?? 1));
  return [first, second];
}

/** log (γ T / max T) */
export function logLinkProbabilities(logPlan: Tensor, gamma: number): Tensor {
  return add(sub(logPlan, max(logPlan)), Math.log(gamma));
}

/** p(Z | H, B): a GCN over the bipartite graph B with self-loops, in which each view has its own weights. */
export function dataPriors(h: readonly Tensor[], links: Tensor, priors: readonly Encoder[]): Gaussian[] {
  const roots = h.map(({ shape: [size] }, v) => sqrt(reshape(add(sum(links, 1 - v), 1), [size, 1])));
  const layer = (x: readonly Tensor[], name: keyof Encoder): Tensor[] => {
    const sent = x.map((own, v) => div(own, roots[v]));
    return [links, transpose(links)].map((across, v) =>
      matmul(div(add(sent[v], matmul(across, sent[1 - v])), roots[v]), priors[v][name].weights),
    );
  };
  return layer(layer(h, 'hidden').map(relu), 'heads').map(gaussianOf);
}

export function lossTerms(
  sides: readonly Side[],
  settings: MorelSettings,
  networks: readonly Networks[],
  key: Tensor,
): Terms {
  const { alpha, beta, gamma, temperature } = settings;
  const [linkKey, ...others] = split(key, 4);
  const [hKeys, zKeys, graphKeys] = others.map((own) => split(own));
  const qH = sides.map((side, v) => encode(side, networks[v].structure));
  const qZ = sides.map((side, v) => encode(side, networks[v].posterior));
  const h = qH.map((q, v) => drawFrom(q, hKeys[v]));
  const z = qZ.map((q, v) => drawFrom(q, zKeys[v]));

  const costs = costsWithin(sides, h);
  const logPlan = gromovWasserstein(costs, settings);
  const plan = exp(logPlan);
  const logP = logLinkProbabilities(logPlan, gamma);
  const logits = sub(logP, log1p(neg(minimum(exp(logP), HIGHEST_PROBABILITY))));
  const pZ = dataPriors(
    h,
    relaxedLinks(logits, temperature, linkKey),
    networks.map(({ prior }) => prior),
  );

  const divergence = (v: number): Tensor =>
    add(meanDivergence(qH[v]), sub(meanLogDensity(qZ[v], z[v]), meanLogDensity(pZ[v], z[v])));
  return {
    graphLoss: addAll(
      ...sides.map(({ graph }, v) => (graph ? graphLoss(graph.symmetric, h[v], graphKeys[v]) : 0)),
    ),
    dataLoss: addAll(
      ...sides.map(({ data }, v) => dataLoss(data, applyPerceptron(networks[v].decoder, z[v]))),
    ),
    priorLoss: addAll(...h.map(({ shape: [size] }, v) => div(divergence(v), size))),
    transportLoss: add(
      mul(sum(mul(costBetween(h[0], h[1]), plan)), alpha),
      mul(discrepancy(costs, plan), beta),
    ),
  };
}
