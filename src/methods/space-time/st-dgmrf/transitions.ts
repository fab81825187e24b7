// A transition layer as a sparse matrix. Its values are [entries, 1], or [entries, steps] if covariates drive it.
import { applyNetwork, type Layer } from '../../../blocks/network';
import {
  add,
  column,
  maximum,
  mul,
  reshape,
  square,
  sub,
  tanh,
  tensor,
  unstack,
  type Operand,
  type Tensor,
} from '../../../engine';
import { atRows, rowSums, type SparseMatrix } from '../../../kernels';
import type { Structure } from './structure';

/** A layer has only those that its kind uses. `velocity` is [2]. */
export type TransitionLayer = {
  lambda?: Tensor;
  omega?: Tensor;
  zeta?: Tensor;
  d?: Tensor;
  velocity?: Tensor;
  network?: Layer[];
};

/** The two parts of n_ij, and w_ij. */
export const EDGE_FEATURES = 3;

export function perceptron(network: readonly Layer[], inputs: Tensor): Tensor {
  return applyNetwork(network, inputs, (x) => maximum(x, 0));
}

const featureCache = new WeakMap<Structure, Tensor>();

/** (n_ij, w_ij, u_ki), as [features, entries × steps]. Without covariates one step stands for all. */
function edgeFeatures(structure: Structure): Tensor {
  const cached = featureCache.get(structure);
  if (cached) return cached;
  const { links, covariates } = structure;
  const steps = covariates.length > 0 ? structure.steps : 1;
  const count = links.weight.length * steps;
  const ofEdges = [links.direction.x, links.direction.y, links.weight];
  const values = new Float64Array((EDGE_FEATURES + covariates.length) * count).map((_, i) => {
    const [feature, entry] = [Math.floor(i / count), Math.floor((i % count) / steps)];
    return feature < EDGE_FEATURES
      ? ofEdges[feature][entry]
      : covariates[feature - EDGE_FEATURES][links.pattern.row[entry] * steps + (i % steps)];
  });
  const features = tensor(values, [values.length / count, count]);
  featureCache.set(structure, features);
  return features;
}

export function transitionMatrix(structure: Structure, layer: TransitionLayer): SparseMatrix {
  const { pattern, isOwn, weight, along, against, bothWays, direction } = structure.links;
  const { lambda = 1, omega = 0, zeta = 0, d = 0, velocity = tensor([0, 0]), network = [] } = layer;
  const [own, isEdge] = [column(isOwn), column(isOwn.map((value) => 1 - value))];
  /** F_ij = `edges`, and F_ii = λ − Σ_j `losses`. */
  const matrixOf = (edges: Tensor, losses = edges): SparseMatrix => ({
    pattern,
    values: add(edges, mul(own, sub(lambda, atRows(pattern, rowSums(pattern, losses))))),
  });
  /** −(n_ij · v) / 2, times a factor. */
  const carried = (factor: Operand): Tensor => {
    const [vx, vy] = unstack(velocity);
    return mul(add(mul(column(direction.x), vx), mul(column(direction.y), vy)), mul(factor, -0.5));
  };

  switch (structure.transition) {
    case 'diffusion':
      return matrixOf(mul(omega, column(bothWays)));
    case 'flow':
      return matrixOf(add(mul(omega, column(along)), mul(zeta, column(against))));
    case 'advection':
      return matrixOf(carried(column(weight)));
    case 'advection-diffusion':
      return matrixOf(add(mul(square(d), isEdge), carried(1)));
    case 'neural': {
      const outputs = tanh(perceptron(network, edgeFeatures(structure)));
      const [phi, psi] = unstack(reshape(outputs, [2, isOwn.length, outputs.shape[1] / isOwn.length]));
      return matrixOf(mul(isEdge, add(square(d), phi)), mul(isEdge, sub(square(d), psi)));
    }
    default:
      return { pattern, values: mul(own, lambda) };
  }
}
