// Whole networks, from sparse features to a few numbers for each node.
import {
  add,
  addAll,
  iterate,
  mean,
  mul,
  reshape,
  split,
  square,
  sum,
  type HostRandom,
  type Tensor,
} from '../../engine';
import type { SparseMatrix } from '../../kernels';
import { dropout, elu, relu } from './activations';
import { dropFeatures, type FeatureMatrix, type Neighbourhoods } from './inputs';
import {
  convolve,
  newGraphLayer,
  project,
  propagate,
  type GraphLayer,
  type LayerKind,
  type LayerShape,
} from './layers';

export interface Architecture {
  kind: LayerKind;
  /** The widths of the hidden layers. Attention rounds each up to a multiple of its heads. */
  hidden: number[];
  outputs: number;
  dropout: number;
  heads?: number;
  /** The last layer of a GAT averages so many heads. */
  lastHeads?: number;
  /** APPNP: the output H is spread by Z ← (1 − teleport) S Z + teleport H. */
  spreading?: { steps: number; teleport: number };
}

/** GAT-sep ends in a dense layer, since its own network would be as narrow as the classes. */
export function layerShapes({ kind, hidden, outputs, heads = 8, lastHeads = 1 }: Architecture): LayerShape[] {
  const own = kind === 'gat' || kind === 'gat-sep' ? heads : 1;
  const last = kind === 'gat' ? lastHeads : 1;
  return [
    ...hidden.map((width) => ({ kind, width: own * Math.ceil(width / own), heads: own })),
    { kind: kind === 'gat-sep' ? 'dense' : kind, width: outputs * last, heads: last },
  ];
}

export function activationOf(kind: LayerKind): (x: Tensor) => Tensor {
  return kind === 'gat' || kind === 'gat-sep' ? elu : relu;
}

export function newGraphNetwork(
  architecture: Architecture,
  features: SparseMatrix,
  random: HostRandom,
): GraphLayer[] {
  const shapes = layerShapes(architecture);
  return shapes.map((shape, i) =>
    newGraphLayer(shape, i === 0 ? features.pattern.columns : shapes[i - 1].width, random),
  );
}

/** [nodes, outputs]. With a key, the input of each layer and the attention weights are dropped out. */
export function applyGraphNetwork(
  architecture: Architecture,
  layers: readonly GraphLayer[],
  graph: Neighbourhoods,
  features: FeatureMatrix,
  key?: Tensor,
): Tensor {
  const { kind, dropout: share, outputs, spreading } = architecture;
  const shapes = layerShapes(architecture);
  const keys = key ? split(key, 2 * shapes.length) : [];
  let h: Tensor | undefined;
  for (const [i, shape] of shapes.entries()) {
    const input = h
      ? dropout(activationOf(kind)(h), share, keys.at(2 * i))
      : dropFeatures(features, share, keys.at(0));
    h = propagate(shape, layers[i], graph, project(input, layers[i].weights), {
      share,
      key: keys.at(2 * i + 1),
    });
  }
  const { heads } = shapes[shapes.length - 1];
  const last = h as Tensor;
  const local = heads > 1 ? mean(reshape(last, [last.shape[0], heads, outputs]), 1) : last;
  if (!spreading) return local;
  const { steps, teleport } = spreading;
  return iterate(
    steps,
    (z) => add(mul(convolve(graph.symmetric, z), 1 - teleport), mul(local, teleport)),
    local,
  );
}

/** ½ Σ w², whose gradient times the decay is L2 inside Adam. */
export function halfSquares(weights: readonly Tensor[]): Tensor {
  return mul(addAll(...weights.map((leaf) => sum(square(leaf)))), 0.5);
}
