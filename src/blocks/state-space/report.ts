// What a filter says about one row.
import type { StateSpaceModel } from '../../data/model/model';
import {
  add,
  concat,
  full,
  less,
  matmul,
  mul,
  reshape,
  slice,
  square,
  sub,
  sum,
  tensor,
  transpose,
  where,
  type Tensor,
} from '../../engine';
import { asColumns, asRows, diagonalOf, take } from '../../kernels';
import { stratified } from '../weights';
import type { Gaussian } from './gaussian';
import type { Sensor } from './row';

export type Summary = Record<'mean' | 'variance' | 'planeCov' | 'fitted' | 'fittedVariance', Tensor>;

export type Report = Summary & {
  diagnostics: Record<string, Tensor>;
  switches?: { process: Tensor; observation: Tensor };
  cloud?: Tensor;
  groups?: Tensor;
  trails?: Tensor;
  chain?: { accepted: Tensor; visits: Tensor };
  /** What a smoother needs of the step into this row. */
  history?: { A: Tensor; Q: Tensor; predicted: Gaussian; filtered: Gaussian };
};

/** Weighted points, or Gaussians if they have covariances, with h and its Jacobian at each. */
export interface Belief {
  /** [..., count]; equal if absent. */
  weights?: Tensor;
  /** [..., count, n] */
  mean: Tensor;
  cov?: Tensor;
  expected: Tensor;
  H?: Tensor;
}

const PARTICLES_SHOWN = 120;
export const TRAILS_SHOWN = 30;

/** Picks the given states out of rows. */
function selector(states: readonly number[], n: number): Tensor {
  return transpose(
    tensor(
      states.flatMap((state) => Array.from({ length: n }, (_, i) => Number(i === state))),
      [states.length, n],
    ),
  );
}

export function inPlanes({ planes, states }: StateSpaceModel, x: Tensor): Tensor {
  return matmul(x, selector(planes.flat(), states.length));
}

export function summarise(
  { planes, states }: StateSpaceModel,
  { weights, mean, cov, expected, H }: Belief,
  spreadAt: Sensor['spreadAt'],
): Summary {
  const w = weights ? asColumns(weights) : full([], 1 / mean.shape[mean.shape.length - 2]);
  // A particle of weight 0 may have left the equations' domain.
  const average = (values: Tensor): Tensor => sum(where(less(0, w), mul(w, values), 0), -2);
  const [centre, reading] = [mean, expected].map(average);
  const deviation = sub(mean, asRows(centre));
  const [X, Y] = [0, 1].map((axis) =>
    selector(
      planes.map((plane) => plane[axis]),
      states.length,
    ),
  );
  const readingVariance = H && cov ? sum(mul(matmul(H, cov), H), -1) : 0;
  const noise = spreadAt(reading);
  return {
    mean: centre,
    variance: average(add(square(deviation), cov ? diagonalOf(cov) : 0)),
    planeCov: average(
      add(mul(matmul(deviation, X), matmul(deviation, Y)), cov ? sum(mul(matmul(cov, X), Y), -2) : 0),
    ),
    fitted: add(reading, noise.mean),
    fittedVariance: add(
      average(add(square(sub(expected, asRows(reading))), readingVariance)),
      noise.variance,
    ),
  };
}

export function summariseGaussians(
  model: StateSpaceModel,
  { mean, cov }: Gaussian,
  sensor: Sensor,
  weights?: Tensor,
): Summary {
  return summarise(
    model,
    { weights, mean, cov, expected: sensor.apply(mean), H: sensor.jacobian(mean, cov) },
    sensor.spreadAt,
  );
}

/** Some of the particles [count, n], drawn by weight, for the views. */
export function cloudOf(
  model: StateSpaceModel,
  particles: Tensor,
  key: Tensor,
  weights?: Tensor,
  groups?: Tensor,
): Pick<Report, 'cloud' | 'groups'> {
  const [count] = particles.shape;
  const picks = stratified(key, weights ?? full([count], 1), Math.min(count, PARTICLES_SHOWN));
  return { cloud: inPlanes(model, take(particles, picks)), groups: groups && take(groups, picks) };
}

export function summariseCloud(
  model: StateSpaceModel,
  particles: Tensor,
  sensor: Sensor,
  key: Tensor,
  weights?: Tensor,
  groups?: Tensor,
): Summary & Pick<Report, 'cloud' | 'groups'> {
  const summary = summarise(
    model,
    { weights, mean: particles, expected: sensor.apply(particles) },
    sensor.spreadAt,
  );
  return { ...summary, ...cloudOf(model, particles, key, weights, groups) };
}

/** The first few particles' starts [count, n], followed by their trails [count, steps, n]. */
export function trailsOf(model: StateSpaceModel, starts: Tensor, trail: Tensor, picks?: Tensor): Tensor {
  const few = (x: Tensor): Tensor =>
    picks ? take(x, picks) : slice(x, 0, Math.min(TRAILS_SHOWN, x.shape[0]));
  const first = few(starts);
  return inPlanes(model, concat([reshape(first, [first.shape[0], 1, first.shape[1]]), few(trail)], 1));
}
