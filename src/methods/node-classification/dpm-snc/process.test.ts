import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { apply, invert, matrixOf, transposed } from '../../../../test/dense';
import { expectClose, randomValues } from '../../../../test/numeric';
import { cosineSchedule } from '../../../blocks/diffusion';
import { momentsOf } from '../../../data/statistics';
import {
  div,
  evaluate,
  full,
  mapTree,
  matmul,
  mul,
  randomKey,
  reshape,
  sub,
  tensor,
  unstack,
  zeros,
} from '../../../engine';
import { asColumns, take } from '../../../kernels';
import { estimateAt, levelsOf, misfitOf, noiseLoss, reverseChain, reverseStep, withSkip } from './process';

const T = 80;
const schedule = cosineSchedule(T);
const { signal, loss } = schedule;
const levelAt = (t) => mapTree(levelsOf(schedule), (leaf) => unstack(leaf)[T - t]);
const rows = (values) => tensor(values, [values.length, 1, 1]);
const at = (times, f) => asColumns(take(tensor(signal.map(f)), times));
const BOTH = { gradientStep: true, overwrite: true, sampler: 'paper' };

const CLEAN = [1, 0, 0, 1];
const MASK = [1, 0, 1, 0];
const known = { values: rows(CLEAN), mask: rows(MASK) };
/** The true noise, for one who knows y_0. */
const oracle = (noisy, times) =>
  div(
    sub(noisy, mul(at(times, Math.sqrt), known.values)),
    at(times, (share) => Math.sqrt(1 - share)),
  );

const covariance = matrixOf(4, 4, (i, j) => 0.7 ** Math.abs(i - j));

/** For y_0 ~ N(0, S): ε = √(1 − ā) M y and ŷ = J y. */
function gaussianAt(t) {
  const { inverse: M } = invert(
    matrixOf(4, 4, (i, j) => signal[t] * covariance[i][j] + (1 - signal[t]) * (i === j)),
  );
  const J = covariance.map((row) => apply(transposed(M), row).map((value) => Math.sqrt(signal[t]) * value));
  const toNoise = M.map((row) => row.map((value) => Math.sqrt(1 - signal[t]) * value));
  const denoise = (noisy) =>
    reshape(matmul(tensor(toNoise.flat(), [4, 4]), reshape(noisy, [4, noisy.shape[1]])), noisy.shape);
  const pull = (y) => {
    const residual = apply(J, y).map((value, i) => MASK[i] * (CLEAN[i] - value));
    return {
      r: residual.reduce((total, value) => total + value ** 2, 0),
      slope: apply(transposed(J), residual).map((value) => -2 * value),
    };
  };
  return { J, toNoise, denoise, pull };
}

test('the schedule of 80 steps has the authors’ values', () => {
  expectClose(
    [signal[0], signal[20], signal[40], signal[80] * 1e6, loss[40]],
    [0.999, 0.840643, 0.488169, 0.374, 0.038097],
    1e-5,
  );
});

test.each(backends)(
  'the true noise gives no loss, and a chain with r = 0 stays finite ($label)',
  async ({ backend }) => {
    const key = randomKey(0);
    const regression = { clean: known.values, weights: full([4, 1, 1], 1), copies: 64 };
    const chain = reverseChain(
      oracle,
      schedule,
      { shape: [4, 1, 1], temperature: 0, key },
      { ...known, ...BOTH },
    );
    const { value, last } = await evaluate(backend, {
      value: noiseLoss(oracle, schedule, regression, key),
      last: chain.last,
    });
    expectClose(value, 0, 1e-8);
    expectClose(last, CLEAN, 0.02);
  },
);

test('with the true noise, the estimate is the clean labels at every step', async () => {
  const { estimates } = await evaluate(
    float64,
    reverseChain(oracle, schedule, { shape: [4, 1, 1], temperature: 1, key: randomKey(1) }),
  );
  expectClose(estimates, Array.from({ length: T }, () => CLEAN).flat(), 1e-9);
});

test('with the skip, the estimate is √ā y − √(1 − ā) v', async () => {
  const [y, v] = [1, 2].map((seed) => randomValues(4, seed));
  const { estimate } = estimateAt(
    withSkip(() => rows(v), schedule),
    levelAt(T),
    rows(y),
  );
  const expected = y.map((value, i) => Math.sqrt(signal[T]) * value - Math.sqrt(1 - signal[T]) * v[i]);
  expectClose(await evaluate(float64, estimate), expected, 1e-9);
});

test('training draws every time from 1 to T, and a silent denoiser loses 1 for each number', async () => {
  let drawn;
  const silent = (noisy, times) => {
    drawn = times;
    return zeros(noisy.shape);
  };
  const value = noiseLoss(
    silent,
    schedule,
    { clean: zeros([2, 1, 3]), weights: rows([0.5, 2]), copies: 4000 },
    randomKey(2),
  );
  const [mean, times] = await evaluate(float64, [value, drawn]);
  expectClose(mean, 3 * 2.5, 0.04);
  expect([...new Set(times.toSorted())]).toEqual(Array.from({ length: T }, (_, i) => i + 1));
});

test.each(backends)(
  'for a Gaussian prior, ∂r/∂y is −2 J_Lᵀ (y_L − J_L y) ($label)',
  async ({ backend, tolerance }) => {
    const y = randomValues(4, 3);
    for (const t of [3, 40, 70]) {
      const { J, denoise, pull } = gaussianAt(t);
      const estimated = estimateAt(denoise, levelAt(t), rows(y));
      const found = await evaluate(backend, { estimate: estimated.estimate, ...misfitOf(estimated, known) });
      expectClose(found.estimate, apply(J, y), 10 * tolerance);
      expectClose(found.misfit, pull(y).r, 10 * tolerance);
      expectClose(found.slope, pull(y).slope, 10 * tolerance);
    }
  },
);

test('a step of two chains follows the equations, under every switch', async () => {
  const switches = fc.record({
    gradientStep: fc.boolean(),
    overwrite: fc.boolean(),
    sampler: fc.constantFrom('paper', 'code'),
  });
  const property = fc.asyncProperty(
    switches,
    fc.constantFrom(1, 2, 37, T),
    fc.nat(99),
    async (chosen, t, seed) => {
      const { toNoise, denoise, pull } = gaussianAt(t);
      const [ys, zs] = [0, 2].map((i) => [randomValues(4, seed + i), randomValues(4, seed + i + 1)]);
      const isCode = chosen.sampler === 'code';
      const isConditioned = !isCode || t > 1;
      const expected = ys.map((y, copy) =>
        apply(toNoise, y).map((e, i) => {
          const z = zs[copy][i];
          if (isConditioned && chosen.overwrite && MASK[i])
            return isCode
              ? signal[t] * CLEAN[i] + Math.sqrt(1 - signal[t]) * z
              : Math.sqrt(signal[t - 1]) * CLEAN[i] + Math.sqrt(1 - signal[t - 1]) * z;
          const free =
            (y[i] - (loss[t] * e) / Math.sqrt(1 - signal[t])) / Math.sqrt(1 - loss[t]) +
            Math.sqrt(loss[t]) * z;
          const r = isCode ? pull(ys[0]).r + pull(ys[1]).r : pull(y).r;
          return isConditioned && chosen.gradientStep ? free - pull(y).slope[i] / r : free;
        }),
      );
      const [y, z] = [ys, zs].map((copies) => tensor(transposed(copies).flat(), [4, 2, 1]));
      const { next } = await evaluate(
        float64,
        reverseStep(denoise, levelAt(t), y, z, { ...known, ...chosen }),
      );
      expectClose(next, transposed(expected).flat(), 1e-8);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('with no known label the sampler is DDPM, which draws a Gaussian prior', async () => {
  const variance = 0.25;
  const denoise = (noisy, times) =>
    mul(
      noisy,
      at(times, (share) => Math.sqrt(1 - share) / (share * variance + 1 - share)),
    );
  const chain = (conditioning) =>
    reverseChain(denoise, schedule, { shape: [4, 1000, 1], temperature: 1, key: randomKey(4) }, conditioning)
      .last;
  const [plain, unconditioned] = await evaluate(float64, [
    chain(),
    chain({ ...known, ...BOTH, mask: zeros([4, 1, 1]) }),
  ]);
  expectClose(unconditioned, plain, 1e-12);
  expectClose(momentsOf(plain).sd, Math.sqrt(variance), 0.025);
});
