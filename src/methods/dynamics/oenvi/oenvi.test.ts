import { describe, expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { testDynamicsMethod } from '../../../../test/dynamics-methods';
import { expectClose, expectTreeGradient, randomValues } from '../../../../test/numeric';
import { testOnlineMethod } from '../../../../test/online-methods';
import { NO_SCALING } from '../../../blocks/scaling';
import { predictEnsemble, updateEnsemble } from '../../../blocks/state-space/ensemble';
import { evaluate, full, normal, randomKey, reshape, split, sum, tensor, zeros } from '../../../engine';
import { resolveSettings } from '../../settings';
import { systemOf } from '../envi/model';
import { oenvi } from '.';
import { learner } from './learner';

describe('oenvi', () => {
  testDynamicsMethod('oenvi', {
    brief: { inducing: 12 },
    tiny: { inducing: 4, states: 2, particles: 20, rate: 0.01 },
  });
  testOnlineMethod('oenvi', { inducing: 8, states: 2, particles: 20 });
});

const shape = { scalings: [NO_SCALING], controls: 1, seed: 0 };
const small = (chosen) =>
  learner(shape, resolveSettings(oenvi, 'quick', { states: 2, inducing: 3, particles: 20, ...chosen }));
const sampleOf = (y, learns = 1) => ({
  y: tensor([y]),
  mask: tensor([1]),
  controls: tensor([0.5]),
  learns: full([], learns),
  restarts: zeros([]),
});

test('with the rate 0, and the same function and noise, it is EnVI’s filter', async () => {
  const { initial, step } = small({ rate: 0, mean: 'identity' });
  const { gp, q, ...noise } = initial.average;
  const fixed = {
    recorded: shape,
    settings: { kernel: 'se', transition: 'sampled', residual: true, noiseVariance: 0 },
  };
  let [state, particles] = [initial, initial.particles];
  const [online, offline] = [[], []];
  randomValues(4, 1).forEach((y, t) => {
    const [functionKey, processKey, readingKey] = split(randomKey(t), 3);
    const system = systemOf({ f: { gp, q }, ...noise }, functionKey, fixed);
    const row = {
      y: full([1, 1], y),
      mask: full([1, 1], 1),
      controls: full([1, 1], 0.5),
      processNoise: normal(processKey, [2, 1, 20]),
      readingNoise: normal(readingKey, [1, 1, 20]),
    };
    const [theirs, ours] = [
      updateEnsemble(system, predictEnsemble(system, particles, row), row),
      step(state, sampleOf(y), randomKey(t)),
    ];
    [state, particles] = [ours.state, theirs.particles];
    online.push(state.particles, ours.report.values.logLikelihood);
    offline.push(particles, theirs.logLikelihood);
  });
  const [found, expected] = await evaluate(float64, [online, offline]);
  found.forEach((values, i) => expectClose(values, expected[i], 1e-12));
});

test('the likelihood’s gradient matches finite differences', () => {
  const { initial, step } = small({});
  const particles = normal(randomKey(5), initial.particles.shape);
  const likelihood = (parameters) =>
    reshape(
      sum(
        step({ ...initial, particles, adam: { ...initial.adam, parameters } }, sampleOf(0.3), randomKey(1))
          .report.values.logLikelihood,
      ),
      [],
    );
  return expectTreeGradient(backends, likelihood, initial.average);
});

test('with learning paused, only the particles move', async () => {
  const { initial, step } = small({});
  const [before, after] = await evaluate(float64, [
    initial,
    step(initial, sampleOf(2, 0), randomKey(1)).state,
  ]);
  expect({ ...after, particles: before.particles }).toEqual(before);
  expect(after.particles).not.toEqual(before.particles);
});
