// ELBO = Rec + Dyn + Ent − KL[q(x₀) ‖ p(x₀)] − KL[q(v) ‖ p(v)]. The flow's Jacobians cancel between prior and posterior.
import { logNormal } from '../../../blocks/distributions';
import type { FlowLayer } from '../../../blocks/flows';
import { expectation, type GaussianRule } from '../../../blocks/quadrature';
import {
  add,
  addAll,
  log,
  mul,
  permuteAxes,
  reshape,
  slice,
  square,
  sub,
  sum,
  type Operand,
  type Tensor,
} from '../../../engine';
import { asColumns, asRows } from '../../../kernels';
import type { Trajectory } from './inference';
import { flowAtPoints, type Gaussian } from './model';
import type { Windows } from './windows';

export type Terms = Record<'reconstruction' | 'dynamics' | 'entropy' | 'initialKl' | 'inducingKl', Tensor>;

export function elboOf({ reconstruction, dynamics, entropy, initialKl, inducingKl }: Terms): Tensor {
  return sub(addAll(reconstruction, dynamics, entropy), add(initialKl, inducingKl));
}

/** [time, features, N] as [features, time · N]. */
export function overAllTimes(x: Tensor): Tensor {
  const [time, features, count] = x.shape;
  return reshape(permuteAxes(x, [1, 0, 2]), [features, time * count]);
}

/** Σ E log N(value | x, noise) = Σ log N(value | mean, noise) − variance / 2 noise, where the weight is 1. */
export function expectedFit(
  { mean, variance }: Gaussian,
  value: Tensor,
  noise: Tensor,
  weight: Operand,
): Tensor {
  return sum(mul(logNormal(add(square(sub(value, mean)), variance), noise), weight));
}

/** E log N(x | G(f), Q) under q(f), for each state and point: [states, N]. */
export function expectedTransition(
  flow: readonly FlowLayer[],
  f: Gaussian,
  rule: GaussianRule,
  x: Tensor,
  processVariance: Tensor,
): Tensor {
  const error =
    flow.length === 0
      ? add(square(sub(x, f.mean)), f.variance)
      : expectation(rule, square(sub(asRows(x), flowAtPoints(flow, f, rule))));
  return logNormal(error, processVariance);
}

/** Rec, Ent and KL[q(x₀) ‖ N(0, I)], summed over the windows. R is [targets]. */
export function stateTerms(
  { initial, mean, variance }: Trajectory,
  { y, mask, isPresent }: Pick<Windows, 'y' | 'mask' | 'isPresent'>,
  R: Tensor,
): Pick<Terms, 'reconstruction' | 'entropy' | 'initialKl'> {
  const read = { mean: slice(mean, 0, R.size, 1), variance: slice(variance, 0, R.size, 1) };
  const spread = sub(add(square(initial.mean), initial.variance), add(log(initial.variance), 1));
  return {
    reconstruction: expectedFit(read, y, asColumns(R), mask),
    entropy: mul(sum(mul(log(mul(variance, 2 * Math.PI * Math.E)), isPresent)), 0.5),
    initialKl: mul(sum(spread), 0.5),
  };
}
