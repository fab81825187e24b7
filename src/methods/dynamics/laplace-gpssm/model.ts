// What is learned, and the model that it stands for.
import { marginalAt, posteriorWithFactor, sparseGp, type GpParameters } from '../../../blocks/gp/sparse';
import type { FactoredGaussian } from '../../../blocks/natural-gradient';
import { transitionInputs, type System, type Transition } from '../../../blocks/state-space/ensemble';
import { add, concat, matmul, normal, reshape, sub, zeros, type Tensor } from '../../../engine';
import { asColumns } from '../../../kernels';
import type { DynamicsProblem } from '../../../tasks/dynamics/types';
import type { Remembering } from '../../memory';
import { longestLength, record, type Recorded, type Span } from '../recorded';
import { sensorVariance, transitionGiven, varianceOf } from '../transition';
import type { LaplaceSettings } from '.';
import type { Model } from './joint';
import { stretchesOf } from './windows';

export type Hyperparameters = {
  gp: GpParameters;
  /** [states, 1] */
  logProcessSd: Tensor;
  /** [targets] */
  logNoiseSd: Tensor;
  offset: Tensor;
};

/** No state is among them. */
export type Parameters = { theta: Hyperparameters; q: FactoredGaussian };

export interface Prepared {
  recorded: Recorded;
  settings: LaplaceSettings;
  states: number;
  stretches: Span[];
  /** T_b: the window, unless every stretch is shorter. */
  length: number;
}

export function prepare(
  problem: DynamicsProblem,
  settings: LaplaceSettings,
  context?: Remembering,
): Prepared {
  const recorded = record(problem, context);
  const stretches = stretchesOf(recorded, settings.window);
  return {
    recorded,
    settings,
    states: Math.max(settings.states, problem.targets.length),
    stretches,
    length: Math.min(settings.window, longestLength(stretches)),
  };
}

/** A sensor whose variance is known is taken to have no offset either. */
export function modelOf(
  { gp, logProcessSd, logNoiseSd, offset }: Hyperparameters,
  { settings, recorded }: Prepared,
): Model {
  return {
    gp,
    processVariance: varianceOf(logProcessSd),
    noiseVariance: sensorVariance(logNoiseSd, settings.noiseVariance, recorded),
    offset: settings.noiseVariance > 0 ? zeros(offset.shape) : offset,
  };
}

/** [states, M, count] */
export function drawFunctions({ mean, factor }: FactoredGaussian, key: Tensor, count: number): Tensor {
  return add(asColumns(mean), matmul(factor, normal(key, [...mean.shape, count])));
}

/** b for the targets and 0 for the other states, as [states, 1]. */
export function stateOffset({ offset, processVariance }: Model): Tensor {
  return asColumns(concat([offset, zeros([processVariance.size - offset.size])]));
}

/** The system whose states are x + b, so that the first of them are the noise-free targets. */
export function systemGiven(model: Model, v: Tensor, residual: boolean): System {
  const transition = transitionGiven(sparseGp(model.gp, 'se'), v, model.processVariance, residual);
  const b = stateOffset(model);
  return {
    noiseVariance: model.noiseVariance,
    transition(states, controls) {
      const { mean, variance } = transition(sub(states, b), controls);
      return { mean: add(mean, b), variance };
    },
  };
}

export function drawSystem({ theta, q }: Parameters, key: Tensor, prepared: Prepared): System {
  const v = reshape(drawFunctions(q, key, 1), q.mean.shape);
  return systemGiven(modelOf(theta, prepared), v, prepared.settings.residual);
}

/** The next of those states with the function integrated out, and without the process noise. */
export function marginalStep(model: Model, q: FactoredGaussian, residual: boolean): Transition {
  const b = stateOffset(model);
  return (states, controls) => {
    const { mean, variance } = marginalAt(
      sparseGp(model.gp, 'se'),
      posteriorWithFactor(q.mean, q.factor),
      transitionInputs(sub(states, b), controls),
    );
    return { mean: add(mean, residual ? states : b), variance };
  };
}
