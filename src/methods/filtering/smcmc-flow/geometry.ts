// The metric of move 3: G(x) = Q⁻¹ + H(x)ᵀ R⁻¹ H(x), for the chain's current noise components.
import { countVariance } from '../../../blocks/state-space/noise';
import type { CompiledModel, Row } from '../../../blocks/state-space/row';
import { firstNonLinearTerm } from '../../../data/model/model';
import {
  add,
  div,
  matmul,
  mul,
  neg,
  reshape,
  slice,
  square,
  sum,
  tensor,
  transpose,
  where,
  zeros,
  type Tensor,
} from '../../../engine';
import {
  asColumns,
  cholesky,
  choleskySolve,
  diagonalOf,
  eye,
  maskedCovariance,
  sumInto,
  take,
} from '../../../kernels';
import { denseMetric, diagonalMetric, type Geometry, type Metric } from './hamiltonian';
import type { Candidate, Target } from './target';

export function geometryOf(
  { model, h }: CompiledModel,
  { transition, sensor }: Row,
  target: Target,
  current: Candidate,
): Geometry {
  const [n, p] = [model.states.length, model.observation.length];
  const { pattern, withSlopes } = h.sparseJacobian;
  const { given, isCount } = sensor.flow();
  const isSeparable = new Set(pattern.row).size === pattern.column.length;

  // Where each reading sees one state and no noise is correlated, G is diagonal and a move costs O(n).
  const diagonal = (x: Tensor): Metric => {
    const both = reshape(withSlopes.apply(x, given), [withSlopes.outputCount]);
    const variance = isCount
      ? countVariance(slice(both, 0, p))
      : reshape(take(diagonalOf(sensor.noise.covs), current.n), [p]);
    const precision = take(where(sensor.mask, div(1, variance), 0), tensor(pattern.row));
    const fromReadings = sumInto(
      mul(square(slice(both, p, both.size)), precision),
      tensor(pattern.column),
      n,
    );
    return diagonalMetric(add(take(div(1, diagonalOf(transition.noise.covs)), current.m), fromReadings));
  };
  const dense = (x: Tensor): Metric => {
    const mask = asColumns(sensor.mask);
    const H = where(mask, reshape(sensor.jacobian(x), [p, n]), 0);
    const R = reshape(sensor.noiseAt(sensor.apply(x), current.n).cov, [p, p]);
    const processPrecision = reshape(
      take(choleskySolve(cholesky(transition.noise.covs), eye(n)), current.m),
      [n, n],
    );
    return denseMetric(
      add(processPrecision, matmul(transpose(H), choleskySolve(cholesky(maskedCovariance(R, mask)), H))),
    );
  };

  const metricAt = isSeparable && transition.noise.isDiagonal && sensor.noise.isDiagonal ? diagonal : dense;
  const isConstant = !isCount && !firstNonLinearTerm(model, model.observation);
  const constant = isConstant ? metricAt(zeros([1, n])) : undefined;
  return {
    potential: (x) =>
      neg(sum(add(target.logProcess({ ...current, x }), target.logLikelihood({ ...current, x })))),
    metricAt: (x) => constant ?? metricAt(x),
    isConstant,
  };
}
