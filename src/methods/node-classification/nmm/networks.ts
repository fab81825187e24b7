// Two graph networks give u and v: α = 1 + u² or 1 + softplus(u), and L_ij = softmax_j(ω² cos(v_i, v_j) + γ [i = j]).
import { featureMatrix, neighbourhoodsOf } from '../../../blocks/graph-networks/inputs';
import type { GraphLayer } from '../../../blocks/graph-networks/layers';
import {
  applyGraphNetwork,
  halfSquares,
  newGraphNetwork,
  type Architecture,
} from '../../../blocks/graph-networks/network';
import {
  add,
  div,
  full,
  HostRandom,
  leavesOf,
  mul,
  softplus,
  split,
  sqrt,
  square,
  sum,
  tensor,
  type Tensor,
} from '../../../engine';
import { entryProducts, segmentSoftmax, type SparsePattern } from '../../../kernels';
import type { ClassProblem } from '../../../tasks/node-classification/types';
import type { NmmSettings } from '.';
import type { Family } from './learner';

export const HEADS = 8;
export const SPREADING = { steps: 10, teleport: 0.1 };
/** A node with no features has v = 0, and then a cosine of 0. */
const LEAST_SQUARED_NORM = 1e-10;

export type Networks = { u: GraphLayer[]; v: GraphLayer[]; omega: Tensor };

function architectures(
  { backbone, width, embedding, dropout }: NmmSettings,
  classes: number,
): Record<'u' | 'v', Architecture> {
  const shared =
    backbone === 'appnp'
      ? ({ kind: 'dense', spreading: SPREADING, dropout } as const)
      : { kind: backbone, heads: HEADS, lastHeads: HEADS, dropout };
  return {
    u: { ...shared, hidden: [width], outputs: classes },
    v: { ...shared, hidden: backbone === 'appnp' ? [width] : [], outputs: embedding },
  };
}

export function cosineAttention(pattern: SparsePattern, v: Tensor, omega: Tensor, gamma: number): Tensor {
  const unit = div(v, sqrt(add(sum(square(v), 1, { keepAxis: true }), LEAST_SQUARED_NORM)));
  const cosines = entryProducts(pattern, unit, unit);
  const bias = Float64Array.from(pattern.column, (j, entry) => (j === pattern.row[entry] ? gamma : 0));
  return segmentSoftmax(pattern, add(mul(cosines, square(omega)), tensor(bias)));
}

export function networkFamily(problem: ClassProblem, settings: NmmSettings, seed: number): Family<Networks> {
  const graph = neighbourhoodsOf(problem.graph);
  const { pattern } = graph.symmetric;
  const features = featureMatrix(problem.features, settings.scaleRows ? 'rows' : 'none');
  const shapes = architectures(settings, problem.classes.length);
  const random = new HostRandom(seed, 'weights');
  return {
    pattern,
    start: {
      u: newGraphNetwork(shapes.u, features, random),
      v: newGraphNetwork(shapes.v, features, random),
      omega: full([], 1),
    },
    mixture(networks, key, x) {
      const keys = key ? split(key) : [];
      const [u, v] = (['u', 'v'] as const).map((name, i) =>
        applyGraphNetwork(shapes[name], networks[name], graph, x ?? features, keys.at(i)),
      );
      return {
        alpha: add(settings.activation === 'square' ? square(u) : softplus(u), 1),
        borrowing: cosineAttention(pattern, v, networks.omega, settings.selfBias),
      };
    },
    penalty: ({ u, v }) => mul(halfSquares(leavesOf([u, v])), settings.decay),
  };
}
