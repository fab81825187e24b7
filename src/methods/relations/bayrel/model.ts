// BayReL. One encoder puts the features of both views in a space U, whose inner products give the graphs and the links B.
// The data come from a second latent Z, whose prior passes through B.
import { relu } from '../../../blocks/graph-networks/activations';
import { neighbourhoodsOf } from '../../../blocks/graph-networks/inputs';
import {
  applyPerceptron,
  convolve,
  glorot,
  newPerceptron,
  type Dense,
} from '../../../blocks/graph-networks/layers';
import { graphOperators } from '../../../blocks/graph-operators';
import type { View } from '../../../data/views/view';
import {
  add,
  addAll,
  div,
  full,
  matmul,
  minimum,
  mul,
  reshape,
  split,
  sqrt,
  sub,
  sum,
  transpose,
  zeros,
  type HostRandom,
  type Tensor,
} from '../../../engine';
import { rowSums, type SparseMatrix } from '../../../kernels';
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
import { dataLoss, graphIn, graphLoss, readingsOf, type Readings } from '../observed';
import type { BayrelSettings } from '.';

const WARM_UP_EPOCHS = 100;
/** The decoder's last hidden layer is as wide as its output, up to this. */
export const WIDEST_DECODER = 256;

export interface Side {
  /** Xu, the input of the structure encoder. */
  structure: Tensor;
  /** Xz, which is reconstructed. */
  data: Readings;
  /** A, and S = D^-½ (A + I) D^-½. */
  graph?: { adjacency: SparseMatrix; symmetric: SparseMatrix };
}

/** Two graph layers. The second gives [mean | log σ]. */
type Encoder = { hidden: Tensor; heads: Tensor };

export type Weights = {
  structure: Encoder;
  posterior: Encoder;
  prior: Tensor;
  /** One for each view. */
  embedders: Dense[][];
  decoders: Dense[][];
};

export function sideOf(view: View, structureShare: number): Side {
  const { sampleCount } = view;
  const cut =
    sampleCount - Math.min(Math.max(Math.floor(structureShare * sampleCount + 1e-9), 1), sampleCount - 1);
  const graph = graphIn(view);
  return {
    structure: readingsOf(view, cut).x,
    data: readingsOf(view, 0, cut),
    graph: graph && {
      adjacency: graphOperators(graph, 'relative').adjacency,
      symmetric: neighbourhoodsOf(graph).symmetric,
    },
  };
}

export function newWeights(sides: readonly Side[], random: HostRandom): Weights {
  const newEncoder = (inputs: number): Encoder => ({
    hidden: glorot([inputs, HIDDEN], random),
    heads: glorot([HIDDEN, 2 * DEPTH], random, HIDDEN + DEPTH),
  });
  const samples = sides[0].data.x.shape[1];
  return {
    structure: newEncoder(sides[0].structure.shape[1]),
    posterior: newEncoder(DEPTH),
    prior: glorot([DEPTH, DEPTH], random),
    embedders: sides.map(() => newPerceptron([samples, HIDDEN, DEPTH], random)),
    decoders: sides.map(() =>
      newPerceptron([DEPTH, DEPTH, Math.min(samples, WIDEST_DECODER), samples], random),
    ),
  };
}

/** q(U) of each view, from the same weights. */
export function structurePosteriors(sides: readonly Side[], { hidden, heads }: Encoder): Gaussian[] {
  return sides.map(({ structure, graph }) => {
    const smooth = (x: Tensor): Tensor => (graph ? convolve(graph.symmetric, x) : x);
    return gaussianOf(smooth(matmul(relu(smooth(matmul(structure, hidden))), heads)));
  });
}

export const linkLogits = ([first, second]: readonly Tensor[]): Tensor => matmul(first, transpose(second));

/**
 * One layer over the graph [[A₁, B], [Bᵀ, A₂]], any part of which may be absent. With d = 1 + degree, a feature keeps
 * 1 / √d of itself, and an edge carries 1 / √(d d′). The second view reads the first one's new values.
 */
function overUnion(
  x: readonly Tensor[],
  { within = [], links }: { within?: (SparseMatrix | undefined)[]; links?: Tensor },
  activation = (y: Tensor): Tensor => y,
): Tensor[] {
  const roots = x.map(({ shape: [size] }, v) => {
    const own = within[v] ? rowSums(within[v].pattern, within[v].values) : zeros([size]);
    return sqrt(reshape(addAll(1, own, links ? sum(links, 1 - v) : 0), [size, 1]));
  });
  const update = (v: number, other: Tensor): Tensor => {
    const near = within[v] ? convolve(within[v], div(x[v], roots[v])) : 0;
    const across = links ? matmul(v === 0 ? links : transpose(links), div(other, roots[1 - v])) : 0;
    return activation(div(addAll(x[v], near, across), roots[v]));
  };
  const first = update(0, x[1]);
  return [first, update(1, first)];
}

/** p(Z | B, U) of each view. */
export function dataPriors(u: readonly Tensor[], links: Tensor, prior: Tensor): Gaussian[] {
  return overUnion(
    u.map((own) => matmul(own, prior)),
    { links },
  ).map((mean) => ({ mean, logSd: full(mean.shape, 0) }));
}

/** q(Z) of each view. `links` is ω B. */
function dataPosteriors(
  sides: readonly Side[],
  { embedders, posterior }: Weights,
  links?: Tensor,
): Gaussian[] {
  const union = { within: sides.map(({ graph }) => graph?.adjacency), links };
  const embedded = sides.map(({ data }, v) => applyPerceptron(embedders[v], data.x));
  const hidden = overUnion(
    embedded.map((x) => matmul(x, posterior.hidden)),
    union,
    relu,
  );
  return overUnion(
    hidden.map((x) => matmul(x, posterior.heads)),
    union,
  ).map(gaussianOf);
}

/** The mean over the features of log q(z) − κ log p(z), at one draw. */
export function priorLoss(posterior: Gaussian, prior: Gaussian, z: Tensor, kappa: number): Tensor {
  return sub(meanLogDensity(posterior, z), mul(meanLogDensity(prior, z), kappa));
}

export function lossTerms(
  sides: readonly Side[],
  {
    kappa,
    temperature,
    linksInPosterior,
  }: Pick<BayrelSettings, 'kappa' | 'temperature' | 'linksInPosterior'>,
  weights: Weights,
  key: Tensor,
  epoch: Tensor,
): Terms {
  const [linkKey, ...others] = split(key, 4);
  const [uKeys, zKeys, graphKeys] = others.map((own) => split(own));
  const qU = structurePosteriors(sides, weights.structure);
  const u = qU.map((q, v) => drawFrom(q, uKeys[v]));
  const links = relaxedLinks(linkLogits(u), temperature, linkKey);
  const omega = minimum(div(epoch, WARM_UP_EPOCHS), 1);
  const qZ = dataPosteriors(sides, weights, linksInPosterior ? mul(links, omega) : undefined);
  const pZ = dataPriors(u, links, weights.prior);
  const z = qZ.map((q, v) => drawFrom(q, zKeys[v]));
  return {
    graphLoss: addAll(
      ...sides.map(({ graph }, v) => (graph ? graphLoss(graph.symmetric, u[v], graphKeys[v]) : 0)),
    ),
    dataLoss: addAll(
      ...sides.map(({ data }, v) => dataLoss(data, applyPerceptron(weights.decoders[v], z[v]))),
    ),
    priorLoss: addAll(
      ...qU.map((q, v) => add(div(meanDivergence(q), q.mean.shape[0]), priorLoss(qZ[v], pZ[v], z[v], kappa))),
    ),
  };
}
