// h_u = relu(S [X, ε_u, h_{u−1}] W_u), then ψ = (μ, σ). Values on nodes are [nodes, draws, width]; what no noise reaches has one draw.
import { relu } from '../../../blocks/graph-networks/activations';
import { convolve, glorot, project } from '../../../blocks/graph-networks/layers';
import {
  add,
  addAll,
  less,
  maximum,
  minimum,
  normal,
  reshape,
  split,
  uniform,
  type HostRandom,
  type Tensor,
} from '../../../engine';
import type { SparseMatrix } from '../../../kernels';
import type { SigVaeSettings } from '.';

/** Large counts among the features would overflow the first steps. */
const LOG_SD_RANGE = [-12, 5];
/** With σ near 1, exp(s) starts far above its cap, where it has no gradient. */
const POISSON_LOG_SD_SHIFT = -2;

/** X is sparse, or the dense means of a first stage. */
export type Inputs = { smoothing: SparseMatrix; x: SparseMatrix | Tensor };

/** The rows of one matrix W that meet each part of [X, ε, h]. So X W is computed once for all draws. */
type Layer = { features?: Tensor; noise?: Tensor; hidden?: Tensor };

export type Encoder = {
  layers: Layer[];
  mean: Layer;
  /** The naive variant's dense layer, which follows `mean`. */
  perNode?: Layer;
  /** With separate heads, the hidden layer of σ's own network. */
  beforeSd?: Layer;
  logSd: Layer;
};

export type Psi = { mean: Tensor; logSd: Tensor };

export const hasNoise = ({ variant }: Pick<SigVaeSettings, 'variant'>): boolean =>
  variant === 'semi-implicit' || variant === 'naive';

export function newEncoder({ x }: Inputs, settings: SigVaeSettings, random: HostRandom): Encoder {
  const { variant, layers, width, latent, noise, heads } = settings;
  const features = 'pattern' in x ? x.pattern.columns : x.shape[1];
  const layer = (parts: Partial<Record<keyof Layer, number>>, outputs: number): Layer => {
    const present = Object.entries(parts).filter(([, rows]) => rows > 0);
    const fans = present.reduce((total, [, rows]) => total + rows, outputs);
    return Object.fromEntries(present.map(([part, rows]) => [part, glorot([rows, outputs], random, fans)]));
  };
  const head = (): Layer => layer({ features: heads === 'joint' ? features : 0, hidden: width }, latent);
  return {
    layers: Array.from({ length: layers }, (_, u) =>
      layer({ features, noise: variant === 'semi-implicit' ? noise : 0, hidden: u > 0 ? width : 0 }, width),
    ),
    mean: head(),
    logSd: head(),
    ...(heads === 'separate' && { beforeSd: layer({ features }, width) }),
    ...(variant === 'naive' && { perNode: layer({ noise, hidden: latent }, latent) }),
  };
}

/** One ε, [nodes, draws, noise], for each layer that takes one. */
export function drawNoise(key: Tensor, nodes: number, draws: number, settings: SigVaeSettings): Tensor[] {
  if (!hasNoise(settings)) return [];
  const shape = [nodes, draws, settings.noise];
  return split(key, settings.variant === 'naive' ? 1 : settings.layers).map((own) =>
    settings.noiseKind === 'gaussian' ? normal(own, shape) : less(uniform(own, shape), 0.5),
  );
}

export function encode(
  { smoothing, x }: Inputs,
  encoder: Encoder,
  noises: readonly Tensor[],
  { decoder }: Pick<SigVaeSettings, 'decoder'>,
): Psi {
  const linear = ({ features, hidden, noise }: Layer, h?: Tensor, epsilon?: Tensor): Tensor =>
    addAll(
      ...(features ? [reshape(project(x, features), [smoothing.pattern.rows, 1, features.shape[1]])] : []),
      ...(hidden && h ? [project(h, hidden)] : []),
      ...(noise && epsilon ? [project(epsilon, noise)] : []),
    );
  const gcn = (layer: Layer, h?: Tensor, epsilon?: Tensor): Tensor =>
    convolve(smoothing, linear(layer, h, epsilon));

  const { layers, perNode, beforeSd } = encoder;
  const last = layers.reduce<Tensor | undefined>((h, layer, u) => relu(gcn(layer, h, noises[u])), undefined);
  const mean = gcn(encoder.mean, last);
  const logSd = add(
    gcn(encoder.logSd, beforeSd ? relu(gcn(beforeSd)) : last),
    decoder === 'bernoulli-poisson' ? POISSON_LOG_SD_SHIFT : 0,
  );
  return {
    mean: perNode ? linear(perNode, mean, noises[0]) : mean,
    logSd: minimum(maximum(logSd, LOG_SD_RANGE[0]), LOG_SD_RANGE[1]),
  };
}
