// What EnVI learns, and the system that it stands for.
import {
  drawInducing,
  marginalAt,
  meanGiven,
  sparseGp,
  type GpParameters,
  type InducingPosterior,
} from '../../../blocks/gp/sparse';
import { applyNetwork, type Layer } from '../../../blocks/network';
import { transitionInputs, type System } from '../../../blocks/state-space/ensemble';
import { add, matmul, reshape, zeros, type Tensor } from '../../../engine';
import { asRows } from '../../../kernels';
import type { Recorded } from '../recorded';
import { sensorVariance, transitionGiven, varianceOf } from '../transition';
import type { EnviSettings } from '.';

export type TransitionFunction = { gp: GpParameters; q: InducingPosterior } | { network: Layer[] };

export type SystemParameters = {
  f: TransitionFunction;
  /** [states, 1] */
  logProcessSd: Tensor;
  /** [targets] */
  logNoiseSd: Tensor;
};

export interface Fixed {
  recorded: Recorded;
  settings: EnviSettings;
}

/** The next state's mean, and the variance of that mean. */
export function momentsAt(
  f: TransitionFunction,
  states: Tensor,
  controls: Tensor,
  { kernel, residual, transition }: EnviSettings,
): { mean: Tensor; variance: Tensor } {
  const inputs = transitionInputs(states, controls);
  const { mean, variance } =
    'network' in f
      ? { mean: applyNetwork(f.network, inputs), variance: undefined }
      : marginalAt(sparseGp(f.gp, kernel), f.q, inputs);
  return {
    mean: residual ? add(states, mean) : mean,
    variance: variance && transition === 'sampled' ? variance : zeros(mean.shape),
  };
}

/** One draw of v serves every particle and every time. */
export function systemOf(
  { f, logProcessSd, logNoiseSd }: SystemParameters,
  key: Tensor,
  { recorded, settings }: Fixed,
): System {
  const Q = varianceOf(logProcessSd);
  const noiseVariance = sensorVariance(logNoiseSd, settings.noiseVariance, recorded);
  if ('network' in f)
    return {
      noiseVariance,
      transition: (states, controls) => ({
        mean: momentsAt(f, states, controls, settings).mean,
        variance: Q,
      }),
    };
  const gp = sparseGp(f.gp, settings.kernel);
  if (settings.transition === 'sampled')
    return { noiseVariance, transition: transitionGiven(gp, drawInducing(f.q, key), Q, settings.residual) };

  const weights = reshape(matmul(asRows(f.q.mean), gp.whitening), f.q.mean.shape);
  return {
    noiseVariance,
    addedVariance: reshape(Q, [Q.size]),
    transition(states, controls) {
      const mean = meanGiven(weights, gp.correlations(transitionInputs(states, controls)));
      return { mean: settings.residual ? add(states, mean) : mean, variance: zeros([]) };
    },
  };
}
