// Σ log p(yₜ | y₁..ₜ₋₁, v) − KL[q(x₀) ‖ p(x₀)] − λ KL[q(v) ‖ p(v)], with each term of the sum from the ensemble.
import { drawInducing, inducingKl, type InducingPosterior } from '../../../blocks/gp/sparse';
import {
  predictEnsemble,
  updateEnsemble,
  type EnsembleRow,
  type System,
} from '../../../blocks/state-space/ensemble';
import {
  div,
  floor,
  mul,
  normal,
  permuteAxes,
  scan,
  split,
  sub,
  sum,
  uniform,
  type Tensor,
} from '../../../engine';
import { take } from '../../../kernels';
import { inWindows, knownValues, longestLength, type Span } from '../recorded';
import { systemOf, type Fixed, type SystemParameters } from './model';

export type Parameters = {
  system: SystemParameters;
  /** q(x₀) of each window. It has the form of q(v), and the same standard normal prior. */
  initial: InducingPosterior;
};

/** The rows have time as their first axis. Gives the log-likelihood of each series. */
function filterLikelihood(system: System, particles: Tensor, rows: EnsembleRow): Tensor {
  const { outputs } = scan(
    (before, row: EnsembleRow) => {
      const after = updateEnsemble(system, predictEnsemble(system, before, row), row);
      return { carry: after.particles, output: after.logLikelihood };
    },
    particles,
    rows,
  );
  return sum(outputs, 0);
}

/** For each known value. */
export function objective(
  { system, initial }: Parameters,
  key: Tensor,
  fixed: Fixed,
  windows: readonly Span[],
): Tensor {
  const { recorded, settings } = fixed;
  const [functionKey, pickKey, initialKey, processKey, readingKey] = split(key, 5);
  const length = longestLength(windows);
  const count = Math.min(windows.length, settings.batch);
  const picks = floor(mul(uniform(pickKey, [count]), windows.length));
  const picked = (all: Tensor): Tensor => (count < windows.length ? take(all, picks) : all);
  const [y, mask, controls] = [recorded.y, recorded.mask, recorded.controls].map((block) =>
    permuteAxes(picked(inWindows(block, windows, length)), [1, 2, 0]),
  );

  const q0 = { mean: picked(initial.mean), logSds: picked(initial.logSds), shear: picked(initial.shear) };
  const [, states] = q0.mean.shape;
  const particles = drawInducing(q0, initialKey, settings.particles);
  const likelihood = filterLikelihood(
    systemOf(system, functionKey, fixed),
    permuteAxes(particles, [1, 0, 2]),
    {
      y,
      mask,
      controls,
      processNoise: normal(processKey, [length, states, count, settings.particles]),
      readingNoise: normal(readingKey, [...y.shape, settings.particles]),
    },
  );

  const isNetwork = 'network' in system.f;
  const ofWindows = mul(sub(sum(likelihood), isNetwork ? 0 : inducingKl(q0)), windows.length / count);
  const ofFunction = 'q' in system.f ? mul(inducingKl(system.f.q), settings.klWeight) : 0;
  return div(sub(ofWindows, ofFunction), knownValues(recorded));
}
