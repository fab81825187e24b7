import { expect, test } from 'vitest';
import { scoresOn } from '../../../../scripts/reproduce/filtering';
import { linearFiles } from '../../../../scripts/reproduce/svmc-filter';
import { float64 } from '../../../../test/backends';
import { filterData, runFilter } from '../../../../test/filter-problems';
import { hasPaperData } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { compileModel, rowOf } from '../../../blocks/state-space/row';
import { variationalStep } from '../../../blocks/state-space/variational-smc';
import { adamStart, compile, evaluate, full, normal, randomKey, split, tensor, zeros } from '../../../engine';
import { drawFor } from './fit';

const [a, c, q, r] = [0.8, 2, 0.5, 0.3];
const MODEL = {
  states: ['x'],
  transition: { x: `${a}*x` },
  observation: { y: `${c}*x` },
  processSd: Math.sqrt(q),
  observationSd: Math.sqrt(r),
  initial: { x: { mean: 0, sd: 1 } },
  startsBefore: true,
};
const READINGS = [1, -0.5, 0.3, 2, 1.2];
const loaded = await filterData(
  MODEL,
  READINGS.map((y) => [y]),
);
const rowAt = (z) =>
  rowOf(
    compileModel(loaded.data.model),
    { inputs: zeros([2]), z: full([1], z), mask: full([1], 1), logFactorials: zeros([]) },
    { isOpening: false, keepsMixtures: false },
  );
const logNormal = (error, variance) => -(Math.log(2 * Math.PI * variance) + (error * error) / variance) / 2;
const affine = (shift, logSd) => ({ shift: tensor([shift]), slope: zeros([1]), logSd: tensor([logSd]) });
const drawn = (proposal) =>
  evaluate(
    float64,
    drawFor(
      rowAt(1),
      full([1, 1], 0.4),
      full([1], 1),
      randomKey(0),
    )(proposal, zeros([5]), normal(randomKey(1), [5, 1])),
  );

test('under the best proposal, every weight is the predictive density, whatever the noise', async () => {
  const V = 1 / (1 / q + (c * c) / r);
  const best = V * ((a * 0.4) / q + c / r);
  const { logWeights } = await drawn(affine((best - a * 0.4) / Math.sqrt(q), Math.log(V / q) / 2));
  expectClose(logWeights, Array(5).fill(logNormal(1 - c * a * 0.4, c * c * q + r)), 1e-9);
});

test('the transition as the proposal leaves the likelihood as the weight', async () => {
  const { particles, logWeights } = await drawn({ layers: [] });
  expectClose(
    logWeights,
    particles.map((x) => logNormal(1 - c * x, r)),
    1e-9,
  );
});

test('for a frozen proposal, the evidence is unbiased', async () => {
  const sizes = { particles: 30, gradientSteps: 0, gradientParticles: 1, rate: 0 };
  using program = await compile(float64, randomKey(2), (key) => {
    const [next, ...keys] = split(key, 7);
    let state = { particles: normal(keys[5], [30, 1]), weights: full([30], 1 / 30) };
    const output = READINGS.map((z, t) => {
      const draw = drawFor(rowAt(z), state.particles, state.weights, keys[t]);
      state = variationalStep(adamStart(affine(0.3, 0.2)), state.weights, draw, 1, keys[t], sizes);
      return state.logEvidence;
    });
    return { state: next, output };
  });
  const { logLikelihood } = (await runFilter('kalman', loaded, float64)).metrics;
  let total = 0;
  for (let i = 0; i < 10_000; i++) {
    await program.run();
    total += Math.exp((await program.output()).reduce((sum, [value]) => sum + value, -logLikelihood));
  }
  expect(Math.abs(total / 10_000 - 1)).toBeLessThan(0.03);
});

test.skipIf(!hasPaperData)(
  'on the paper’s linear system, learning the proposal brings the evidence within 15 of the exact one',
  async () => {
    const evidence = async (id, settings) =>
      (await scoresOn(id, await linearFiles(), 0, settings)).logLikelihood;
    expect(await evidence('kalman')).toBeCloseTo(-1168.122017, 5);
    expect(await evidence('svmc-filter')).toBeGreaterThan(-1168.12 - 15);
    expect(await evidence('svmc-filter', { gradientSteps: 0 })).toBeLessThan(-1300);
  },
);
