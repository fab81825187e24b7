import { add } from '../../../engine';
import type { OneStep } from '../one-step';
import { varianceOf } from '../transition';
import type { EnviSettings } from '.';
import { momentsAt, type SystemParameters } from './model';

export function oneStepOf({ f, logProcessSd }: SystemParameters, settings: EnviSettings): OneStep {
  return {
    states: logProcessSd.size,
    next(state, controls) {
      const { mean, variance } = momentsAt(f, state, controls, settings);
      return { mean, variance: add(variance, varianceOf(logProcessSd)) };
    },
  };
}
