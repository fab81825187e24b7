// Draws and densities of a model's noise. Rows of a block are particles.
import { matchedGaussian, type GaussianSpec, type NoiseSpec } from '../../data/model/model';
import { logGamma } from '../../data/statistics';
import {
  add,
  addAll,
  column,
  div,
  equal,
  full,
  less,
  log,
  log1p,
  matmul,
  maximum,
  mul,
  normal,
  reshape,
  split,
  sqrt,
  square,
  sub,
  sum,
  tensor,
  transpose,
  where,
  type Tensor,
} from '../../engine';
import {
  arange,
  asColumns,
  asRows,
  cholesky,
  diagonalOf,
  eye,
  maskedCovariance,
  take,
  triangularSolve,
} from '../../kernels';
import { gamma, logBesselK } from '../distributions';
import { categorical, logSumExp } from '../weights';

export interface Noise {
  /** The number of components. */
  count: number;
  /** Each component's weight, and the mean and covariance that a Gaussian filter uses for it. */
  weights: Tensor;
  means: Tensor;
  covs: Tensor;
  isDiagonal: boolean;
  /** One draw from each picked component. */
  sample: (key: Tensor, picks: Tensor) => Tensor;
  /** The true log density of rows v under every component: [count, rows]. */
  logDensities: (v: Tensor) => Tensor;
}

/** Entry `picks[i]` of column i, for values [count, rows, ...]. */
export function picked(values: Tensor, picks: Tensor): Tensor {
  const [count, ...rest] = values.shape;
  if (count === 1) return reshape(values, rest);
  const isPicked = equal(asColumns(arange(count)), picks);
  return sum(where(reshape(isPicked, [...isPicked.shape, ...rest.slice(1).map(() => 1)]), values, 0), 0);
}

function tensorsOf(components: readonly GaussianSpec<number>[]): { means: Tensor; covs: Tensor } {
  const [count, n] = [components.length, components[0].mean.length];
  return {
    means: tensor(
      components.flatMap(({ mean }) => mean),
      [count, n],
    ),
    covs: tensor(
      components.flatMap(({ cov }) => cov.flat()),
      [count, n, n],
    ),
  };
}

function isDiagonal(components: readonly GaussianSpec<number>[]): boolean {
  return components.every(({ cov }) =>
    cov.every((row, i) => row.every((value, j) => i === j || value === 0)),
  );
}

/** Maps between standard normal rows and each component. Directions without variance are left out. */
function whitening(
  covs: Tensor,
  diagonal: boolean,
): { whiten: (v: Tensor) => Tensor; colour: (z: Tensor) => Tensor; logDets: Tensor } {
  const root = diagonal ? undefined : cholesky(covs);
  const sd = root ? diagonalOf(root) : sqrt(diagonalOf(covs));
  const logDets = asColumns(mul(sum(log(where(less(0, sd), sd, 1)), -1), 2));
  if (!root)
    return {
      whiten: (v) => mul(v, asRows(where(less(0, sd), div(1, sd), 0))),
      colour: (z) => mul(z, asRows(sd)),
      logDets,
    };
  const inverse = transpose(triangularSolve(root, eye(sd.shape[1])));
  return { whiten: (v) => matmul(v, inverse), colour: (z) => matmul(z, transpose(root)), logDets };
}

/** The generalised hyperbolic skewed t, from whitened rows and the whitened skew. */
function skewedLogDensity(dof: number, white: Tensor, skew: Tensor, logDets: Tensor): Tensor {
  const n = skew.size;
  const order = (dof + n) / 2;
  const q = sum(square(white), -1);
  const t = sqrt(mul(add(q, dof), sum(square(skew))));
  const constant = (1 - order) * Math.LN2 - logGamma(dof / 2) - (n / 2) * Math.log(Math.PI * dof);
  return addAll(
    logBesselK(order, t),
    mul(sub(log(t), log1p(div(q, dof))), order),
    sum(mul(white, skew), -1),
    mul(logDets, -0.5),
    constant,
  );
}

/** With a `mask`, the densities are those of the entries where it is 1. */
export function noiseOf(spec: NoiseSpec<number>, mask?: Tensor): Noise {
  const { kind, components, dof, skew } = spec;
  const n = skew.length;
  const { means, covs } = tensorsOf(components);
  const { whiten, colour, logDets } = whitening(
    mask ? maskedCovariance(covs, asColumns(mask)) : covs,
    isDiagonal(components),
  );
  const seen = mask ? sum(mask) : full([], n);

  const logDensities = (v: Tensor): Tensor => {
    const centred = sub(v, asRows(means));
    const white = whiten(mask ? where(mask, centred, 0) : centred);
    if (skew.some(Boolean)) return skewedLogDensity(dof, white, whiten(tensor(skew, [1, 1, n])), logDets);
    const q = sum(square(white), -1);
    if (kind !== 'student-t') return mul(addAll(q, logDets, mul(seen, Math.log(2 * Math.PI))), -0.5);
    const constants = Array.from(
      { length: n + 1 },
      (_, k) => logGamma((dof + k) / 2) - logGamma(dof / 2) - (k / 2) * Math.log(dof * Math.PI),
    );
    return sub(
      take(tensor(constants), seen),
      mul(add(mul(add(seen, dof), log1p(div(q, dof))), logDets), 0.5),
    );
  };
  const sample = (key: Tensor, picks: Tensor): Tensor => {
    const [normalKey, scaleKey] = split(key);
    const spread = picked(colour(normal(normalKey, [1, picks.size, n])), picks);
    if (kind !== 'student-t') return add(take(means, picks), spread);
    const W = div(dof / 2, gamma(scaleKey, dof / 2, [picks.size, 1]));
    return addAll(means, mul(W, tensor(skew)), mul(sqrt(W), spread));
  };
  const approximate = kind === 'student-t' ? [matchedGaussian(spec)] : components;
  const weights = tensor(components.map(({ weight }) => weight));
  return {
    count: components.length,
    weights,
    ...tensorsOf(approximate),
    isDiagonal: isDiagonal(approximate),
    sample,
    logDensities,
  };
}

/** A mixture seen as one component with its overall mean and covariance. Its draws and density stay the true ones. */
export function collapsedNoiseOf(spec: NoiseSpec<number>, mask?: Tensor): Noise {
  const noise = noiseOf(spec, mask);
  if (noise.count === 1) return noise;
  const matched = [matchedGaussian(spec)];
  return {
    count: 1,
    weights: tensor([1]),
    ...tensorsOf(matched),
    isDiagonal: isDiagonal(matched),
    sample: (key, { size }) => {
      const [pickKey, drawKey] = split(key);
      return noise.sample(drawKey, categorical(pickKey, noise.weights, size));
    },
    logDensities: (v) =>
      asRows(
        logSumExp(
          add(noise.logDensities(v), column(spec.components.map(({ weight }) => Math.log(weight)))),
          0,
        ),
      ),
  };
}

/** A count's variance is its rate, which a Gaussian filter needs above 0. */
export const countVariance = (rate: Tensor): Tensor => maximum(rate, 1e-6);

/** Σ (z log rate − rate) over the observed entries, without the log z! terms. */
export function poissonKernel(z: Tensor, rates: Tensor, mask: Tensor): Tensor {
  const rate = maximum(rates, 1e-30);
  return sum(where(mask, sub(mul(z, log(rate)), rate), 0), -1);
}
