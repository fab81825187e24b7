// The two kinds of unit: Node-GPs, and the Link-GP over unordered pairs. Both are sparse and whitened.
import { factorOf, type GpParameters, type InducingPosterior } from '../../../blocks/gp/sparse';
import type { Pairs } from '../../../data/graph';
import {
  add,
  concat,
  matmul,
  maximum,
  mul,
  reshape,
  sigmoid,
  slice,
  square,
  sub,
  sum,
  tensor,
  transpose,
  unstack,
  type Tensor,
} from '../../../engine';
import { cholesky, eye, take, triangularSolve } from '../../../kernels';
import { convolved, convolvedPrior, correlations, fieldOf, type Domain } from './prior';

/** A variance is kept above this, because its root has no derivative at 0. */
const LEAST_VARIANCE = 1e-10;

export type Layer = {
  kernel: GpParameters;
  /** The logits of λ₁ and λ₂. Without them, both are 0. */
  convolution: Tensor | undefined;
  q: InducingPosterior;
};

export interface Marginals {
  mean: Tensor;
  variance: Tensor;
}

function lambdasOf({ convolution }: Layer): Tensor[] {
  return convolution ? unstack(sigmoid(convolution)) : [];
}

/**
 * Units in equal groups, each with its number of convolutions. With a = Pₖ Φ, a unit has the mean Pₖ X w + a m
 * and the variance K̂ᵢᵢ − |a|² + |Rᵀa|². x is [N, D], W is [D, units], and the results are [N, units].
 */
export function nodeGp(
  domain: Domain,
  layer: Layer,
  groups: readonly number[],
  W: Tensor,
  x: Tensor,
): Marginals {
  const field = fieldOf(layer.kernel, x, domain.jitter);
  const [linear, factors] = [matmul(x, W), transpose(factorOf(layer.q))];
  const units = W.shape[1] / groups.length;
  const parts = groups.map((convolutions, group) => {
    const own = (all: Tensor, axis = 0): Tensor => slice(all, group * units, (group + 1) * units, axis);
    const lambdas = lambdasOf(layer).slice(0, convolutions);
    const prior = convolvedPrior(domain, lambdas, field);
    const a = field.whiten(prior.Q);
    const [size, count] = a.shape;
    const unexplained = maximum(sub(prior.diagonal(), sum(square(a), 1)), LEAST_VARIANCE);
    const projected = matmul(reshape(own(factors), [units * count, count]), transpose(a));
    return {
      mean: add(convolved(domain.S, lambdas, own(linear, 1)), matmul(a, transpose(own(layer.q.mean)))),
      variance: transpose(add(unexplained, sum(square(reshape(projected, [units, count, size])), 1))),
    };
  });
  const joined = (name: keyof Marginals): Tensor =>
    concat(
      parts.map((part) => part[name]),
      1,
    );
  return { mean: joined('mean'), variance: joined('variance') };
}

export interface LinkGp {
  /** Q = P K_XZ: [N, M] */
  Q: Tensor;
  /** C_uu: [edges, edges] */
  inducingCovariance: Tensor;
  /** C_ur: [edges, pairs] */
  crossCovariance: (i: Tensor, j: Tensor) => Tensor;
  /** C_rr = K̂ᵢᵢ K̂ⱼⱼ + K̂ᵢⱼ² */
  priorVariance: (i: Tensor, j: Tensor) => Tensor;
  /** α = L⁻ᵀ m, with which a pair's mean is C_ru α. */
  edgeWeights: Tensor;
  /** Of r, without its constant mean. */
  marginals: (i: Tensor, j: Tensor) => Marginals;
}

/** C((i, j), (a, b)) = K̂ᵢₐ K̂ⱼᵦ + K̂ᵢᵦ K̂ⱼₐ, with the inducing variables on the `edges` of the inducing graph. */
export function linkGp(domain: Domain, layer: Layer, edges: Pairs, x: Tensor): LinkGp {
  const { jitter } = domain;
  const field = fieldOf(layer.kernel, x, jitter);
  const lambdas = lambdasOf(layer);
  const [a, b] = [tensor(edges.source), tensor(edges.target)];
  const pairKernel = (rows: Tensor, i: Tensor, j: Tensor): Tensor => {
    const [first, second] = [i, j].map((end) => transpose(take(rows, end)));
    return add(mul(take(first, a), take(second, b)), mul(take(first, b), take(second, a)));
  };
  const among = add(correlations(field.inducing, field.inducing), mul(eye(field.inducing.shape[0]), jitter));
  const inducingCovariance = mul(
    add(pairKernel(among, a, b), mul(eye(a.size), jitter)),
    square(field.variance),
  );
  const whitening = triangularSolve(cholesky(inducingCovariance), eye(a.size));
  const { Q, ofPairs } = convolvedPrior(domain, lambdas, field);

  const crossCovariance = (i: Tensor, j: Tensor): Tensor => pairKernel(Q, i, j);
  const priorVariance = (i: Tensor, j: Tensor): Tensor => {
    const [ii, jj, ij] = ofPairs(i, j);
    return add(mul(ii, jj), square(ij));
  };
  const marginals = (i: Tensor, j: Tensor): Marginals => {
    const whitened = matmul(whitening, crossCovariance(i, j));
    const unexplained = maximum(sub(priorVariance(i, j), sum(square(whitened), 0)), LEAST_VARIANCE);
    const R = reshape(factorOf(layer.q), [a.size, a.size]);
    return {
      mean: reshape(matmul(layer.q.mean, whitened), i.shape),
      variance: add(unexplained, sum(square(matmul(transpose(R), whitened)), 0)),
    };
  };
  const edgeWeights = matmul(layer.q.mean, whitening);
  return { Q, inducingCovariance, crossCovariance, priorVariance, edgeWeights, marginals };
}
