// What pre-training and training climb, on a batch of windows. Every term is an average over rows.
import { inducingKl, marginalAt, sparseGp } from '../../../blocks/gp/sparse';
import { transitionInputs } from '../../../blocks/state-space/ensemble';
import {
  add,
  concat,
  div,
  floor,
  full,
  mul,
  normal,
  reshape,
  slice,
  split,
  stopGradient,
  sub,
  sum,
  uniform,
  zeros,
  type Tensor,
} from '../../../engine';
import { take } from '../../../kernels';
import { inWindows, totalRows, type Block, type Span } from '../recorded';
import { sensorVariance, varianceOf } from '../transition';
import { elboOf, expectedFit, expectedTransition, overAllTimes, stateTerms, type Terms } from './elbo';
import { chainOf, drawTrajectory, type InferenceParameters, type Trajectory } from './inference';
import { trainingRule, type Fixed, type SystemParameters } from './model';
import { tableOf, timeFirst, windowsOf, type Windows } from './windows';

export type Parameters = { system: SystemParameters; inference: InferenceParameters };

export interface Prepared extends Fixed {
  windows: Span[];
  /** The rows in the longest window. */
  length: number;
}

/** States to start from: at each row, at the row before, and how far off they may be, [states, 1]. */
export interface Guess {
  states: Block;
  before: Block;
  variance: Tensor;
}

interface Batch {
  windows: Windows;
  trajectory: Trajectory;
  /** Another block over the same windows, [time, width, windows]. */
  cut: (block: Block) => Tensor;
  /** A sum over the batch as an average over all rows. */
  perRow: (total: Tensor) => Tensor;
  /** The terms, with Dyn along the given states. */
  termsAlong: (path: Pick<Trajectory, 'before' | 'states'>) => Terms;
}

function drawBatch({ system, inference }: Parameters, key: Tensor, prepared: Prepared): Batch {
  const { recorded, settings, states, windows: spans, length } = prepared;
  const [pickKey, stateKey, functionKey] = split(key, 3);
  const count = Math.min(spans.length, settings.batch);
  const rows = totalRows(spans);
  const picks = floor(mul(uniform(pickKey, [count]), spans.length));
  const picked = (block: Block): Tensor => {
    const all = inWindows(block, spans, length);
    return count < spans.length ? take(all, picks) : all;
  };
  const windows = windowsOf(picked(tableOf(recorded)), recorded.y.width);
  const trajectory = drawTrajectory(
    chainOf(inference, windows),
    normal(stateKey, [length + 1, states, count]),
  );
  const perRow = (total: Tensor): Tensor => mul(total, spans.length / count / rows);

  const termsAlong: Batch['termsAlong'] = (path) => {
    const inputs = transitionInputs(overAllTimes(path.before), overAllTimes(windows.controls));
    const f = marginalAt(sparseGp(system.gp, settings.kernel), system.q, inputs);
    const rule = trainingRule(system.flow, settings.nodes, functionKey, f.mean.shape);
    const Q = varianceOf(system.logProcessSd);
    const steps = expectedTransition(system.flow, f, rule, overAllTimes(path.states), Q);
    const R = sensorVariance(system.logNoiseSd, settings.noiseVariance, recorded);
    const { reconstruction, entropy, initialKl } = stateTerms(trajectory, windows, R);
    return {
      reconstruction: perRow(reconstruction),
      dynamics: perRow(sum(mul(steps, overAllTimes(windows.isPresent)))),
      entropy: perRow(entropy),
      initialKl: perRow(initialKl),
      inducingKl: div(inducingKl(system.q), rows),
    };
  };
  return { windows, trajectory, cut: (block) => timeFirst(picked(block)), perRow, termsAlong };
}

export function elboTerms(parameters: Parameters, key: Tensor, prepared: Prepared): Terms {
  const { trajectory, termsAlong } = drawBatch(parameters, key, prepared);
  return termsAlong(trajectory);
}

/**
 * The ELBO without Dyn. R is held, since nothing else would then set its scale. A guess stands in for the readings
 * of states that have none, and the transition is fitted to that guess meanwhile.
 */
export function pretrainingObjective(
  { system, inference }: Parameters,
  key: Tensor,
  prepared: Prepared,
  guess?: Guess,
): { value: Tensor; terms: Terms } {
  const held = { ...system, logNoiseSd: stopGradient(system.logNoiseSd) };
  const { windows, trajectory, cut, perRow, termsAlong } = drawBatch(
    { system: held, inference },
    key,
    prepared,
  );
  if (!guess) {
    const terms = { ...termsAlong(trajectory), dynamics: zeros([]) };
    return { value: elboOf(terms), terms };
  }
  const path = { states: cut(guess.states), before: cut(guess.before) };
  const [length, states, count] = path.states.shape;
  const isRead = concat([windows.mask, full([length, states - prepared.recorded.y.width, count], 0)], 1);
  const pull = add(
    expectedFit(trajectory, path.states, guess.variance, sub(windows.isPresent, isRead)),
    expectedFit(trajectory.initial, reshape(slice(path.before, 0, 1), [states, count]), guess.variance, 1),
  );
  const terms = termsAlong(path);
  return { value: add(elboOf(terms), perRow(pull)), terms };
}
