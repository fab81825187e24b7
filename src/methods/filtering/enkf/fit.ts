// The stochastic ensemble Kalman filter: x_i += K (y + ε_i − h(x_i)), with K from sample covariances.
import type { Filter } from '../../../blocks/state-space/filter';
import { draw, gainFor } from '../../../blocks/state-space/gaussian';
import { summariseCloud } from '../../../blocks/state-space/report';
import type { StateSpaceModel } from '../../../data/model/model';
import {
  add,
  div,
  matmul,
  mean,
  mul,
  reshape,
  split,
  sub,
  transpose,
  zeros,
  type Tensor,
} from '../../../engine';
import type { FilterProblem } from '../../../tasks/filtering/types';
import { assertFitsMemory } from '../refusals';
import { passOf } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { EnkfSettings } from '.';

export function check({ model }: FilterProblem, settings: EnkfSettings): void {
  assertFitsMemory('enkf', model, settings.particles, 'state');
}

function ensembleFilter(
  model: StateSpaceModel,
  { particles: count, inflation }: EnkfSettings,
): Filter<Tensor> {
  const [n, p] = [model.states.length, model.observation.length];
  const centreOf = (x: Tensor): Tensor => mean(x, 0, { keepAxis: true });
  const covariance = (a: Tensor, b: Tensor): Tensor =>
    div(matmul(transpose(sub(a, centreOf(a))), sub(b, centreOf(b))), count - 1);
  return {
    start: (initial, key) => reshape(draw(key, initial, count), [count, n]),
    step(before, { transition, sensor }, key) {
      const [processKey, noiseKey, showKey] = split(key, 3);
      const moved = add(transition.apply(before), transition.noise.sample(processKey, zeros([count])));
      const members = add(moved, mul(sub(moved, centreOf(moved)), inflation - 1));
      const expected = sensor.apply(members);
      const noise = sensor.noiseAt(centreOf(expected));
      const residual = sub(sensor.z, add(centreOf(expected), noise.mean));
      const { K, logLikelihood } = gainFor(
        covariance(members, expected),
        add(covariance(expected, expected), noise.cov),
        residual,
        sensor.mask,
      );
      const perturbed = sub(sensor.z, add(expected, reshape(draw(noiseKey, noise, count), [count, p])));
      const after = add(members, matmul(perturbed, transpose(reshape(K, [n, p]))));
      return {
        state: after,
        report: {
          ...summariseCloud(model, after, sensor, showKey),
          diagnostics: { logEvidence: logLikelihood },
        },
      };
    },
  };
}

export const { probe, fit } = sequentialMethod<EnkfSettings>((model, settings) =>
  passOf(ensembleFilter(model, settings)),
);
