// What every filter must do.
import { describe, expect, test } from 'vitest';
import { kalmanReference, NILE_MODEL } from '../../../scripts/reproduce/kalman-data';
import { float64, gpu } from '../../../test/backends';
import {
  distance,
  filterData,
  LINEAR,
  LINEAR_MATRICES,
  READINGS,
  runFilter,
} from '../../../test/filter-problems';
import { conditionJointly } from '../../../test/joint-gaussian';
import { hasPaperData, openRun } from '../../../test/node-problems';
import { textFile } from '../../data/source-file';
import { filtering } from '../../tasks/filtering';
import { expectClose } from '../../../test/numeric';
import { methods } from '../registry';

const FILTERS = methods.filter(({ task }) => task.id === 'filtering').map(({ id }) => id);
const EXACT = ['kalman', 'ekf', 'ukf', 'ekf-gmm'];
const WEIGHTED = [
  ['bootstrap', {}],
  ['pfpf', {}],
  ['pfpf', { covariance: 'ekf' }],
  ['pfpf', { flow: 'edh' }],
];

const jointly = (readings) =>
  conditionJointly({ ...LINEAR_MATRICES, at: () => LINEAR_MATRICES.step }, readings);
const prefixes = READINGS.map((_, t) => jointly(READINGS.slice(0, t + 1)));
const exact = {
  mean: prefixes.flatMap(({ mean }) => mean.slice(-2)),
  sd: prefixes.flatMap(({ cov }) => [cov.at(-4), cov.at(-1)].map(Math.sqrt)),
};
const whole = jointly(READINGS);
const linear = await filterData(LINEAR, READINGS);

const SWING = {
  states: ['angle', 'speed'],
  parameters: { g: 9.81, dt: 0.05 },
  transition: { angle: 'angle + dt*speed', speed: 'speed - dt*g*sin(angle)' },
  observation: { y: 'sin(angle)' },
  processSd: { angle: 0.01, speed: 0.05 },
  observationSd: { y: 0.1 },
  initial: { angle: { mean: 0.6, sd: 0.2 }, speed: { mean: 0, sd: 0.3 } },
  rows: 60,
};
const swing = await filterData(SWING);
const swingReference = await runFilter('bootstrap', swing, float64, { particles: 50_000 });

describe.each(FILTERS)('%s', (id) => {
  const settings = id === 'kalman' ? { smooth: false } : {};

  test('finds the exact filtering distribution of a linear model with gaps, on both back ends', async () => {
    for (const backend of [float64, gpu]) {
      const result = await runFilter(id, linear, backend, settings);
      const slack = EXACT.includes(id) ? (backend === gpu ? 1e-5 : 1e-10) : 0.15;
      expect(distance(result, exact)).toBeLessThan(slack);
      expectClose(
        result.sd.map((sd, i) => sd / exact.sd[i]),
        exact.sd.map(() => 1),
        slack,
      );
      expectClose(result.metrics.logLikelihood, whole.logLikelihood, slack / 3);
    }
  });

  test('does not see held-out readings when it predicts them', async () => {
    const fittedWith = async (value) => {
      const loaded = {
        ...(await filterData(LINEAR, READINGS.with(3, [value, -0.6]))),
        split: { heldOut: [6] },
      };
      using run = await openRun(id, loaded, float64);
      await run.trainToEnd();
      return (await run.assess('draft')).rows.map(({ fitted }) => fitted);
    };
    expect(await fittedWith(99)).toEqual(await fittedWith(0.3));
  });
});

test.each(FILTERS.filter((id) => id !== 'kalman'))(
  '%s at its defaults stays close to 50,000 bootstrap particles on a pendulum',
  async (id) => {
    expect(distance(await runFilter(id, swing, float64), swingReference)).toBeLessThan(0.25);
  },
);

test.each(['kalman', 'ekf', 'ukf'])('%s smooths to the dense posterior', async (id) => {
  for (const backend of [float64, gpu]) {
    const { mean, sd } = await runFilter(id, linear, backend, { smooth: true });
    expectClose(mean, whole.mean, 1e-5);
    expectClose(sd, whole.cov.filter((_, i) => i % 4 === 0 || i % 4 === 3).map(Math.sqrt), 1e-5);
  }
});

test.each(WEIGHTED)(
  '%s %o is consistent: 100,000 particles match the Kalman mean, even with 3 flow steps',
  async (id, chosen) => {
    const result = await runFilter(id, linear, float64, {
      particles: 100_000,
      ...chosen,
      ...(id === 'pfpf' && { flowSteps: 3 }),
    });
    const errors = result.mean.map(
      (value, i) =>
        ((value - exact.mean[i]) / exact.sd[i]) *
        Math.sqrt(Math.min(...result.rows.map((row) => row.diagnostics.ess[0]))),
    );
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(4);
  },
);

test('the ensemble filter’s error falls with the root of its size', async () => {
  const errorWith = async (particles) => {
    let total = 0;
    for (let seed = 0; seed < 12; seed++)
      total += distance(await runFilter('enkf', linear, float64, { particles }, { seed }), exact) ** 2;
    return Math.sqrt(total);
  };
  const ratio = (await errorWith(100)) / (await errorWith(10_000));
  expect([ratio > 7, ratio < 14]).toEqual([true, true]);
});

test('an initial state one step before the first row is a row with nothing read', async () => {
  const expected = jointly([[NaN, NaN], ...READINGS]);
  for (const id of ['kalman', 'ekf'])
    expectClose(
      (
        await runFilter(id, filterData({ ...LINEAR, startsBefore: true }, READINGS), float64, {
          smooth: true,
        })
      ).mean,
      expected.mean.slice(2),
      1e-10,
    );
});

test('a large offset costs the Kalman filter no digits in float32', async () => {
  const level = (offset) => ({
    states: ['x'],
    transition: { x: 'x' },
    observation: { y: 'x' },
    processSd: 1,
    observationSd: 1,
    initial: { x: { mean: offset, sd: 3 } },
  });
  const [near, far] = await Promise.all(
    [0, 1e13].map((offset) =>
      runFilter('kalman', filterData(level(offset), [[offset + 1], [offset + 3]]), gpu),
    ),
  );
  expectClose(
    far.mean.map((value) => value - 1e13),
    near.mean,
    0.002,
  );
});

test('a reading 10⁸ times as sharp as the prior leaves the unscented filter its own sd', async () => {
  const model = {
    states: ['x'],
    transition: { x: 'x' },
    observation: { y: 'x' },
    processSd: 1,
    observationSd: 1e-8,
    initial: { x: { mean: 0, sd: 1 } },
  };
  const { sd } = await runFilter('ukf', filterData(model, [[1], [3]]), float64);
  expectClose(
    sd.map((value) => value / 1e-8),
    [1, 1],
    1e-6,
  );
});

describe('noise that is not Gaussian', () => {
  const density = {
    'student-t': (z, x) => (2 / (Math.PI * Math.sqrt(3) * 0.5)) * (1 + ((z - x) / 0.5) ** 2 / 3) ** -2,
    poisson: (z, x) => Math.exp(z * x - Math.exp(x)) / 24,
  };
  test.each([
    ['student-t', { y: 'x' }, { kind: 'student-t', dof: 3, sd: 0.5 }],
    ['poisson', { y: 'exp(x)' }, { kind: 'poisson' }],
  ])(
    'a %s reading gives the posterior and the evidence of quadrature',
    async (kind, observation, observationNoise) => {
      const grid = Array.from({ length: 4000 }, (_, i) => -10 + i / 200);
      const weights = grid.map(
        (x) => (Math.exp(-((x - 1) ** 2) / 2) / Math.sqrt(2 * Math.PI) / 200) * density[kind](4, x),
      );
      const evidence = weights.reduce((a, b) => a + b);
      const model = {
        states: ['x'],
        transition: { x: 'x' },
        observation,
        processSd: 1,
        observationNoise,
        initial: { x: { mean: 1, sd: 1 } },
      };
      for (const [id, backend, particles] of [
        ['bootstrap', gpu, 1e5],
        ['pfpf', gpu, 1e5],
        ['smcmc-flow', float64, 2e4],
      ]) {
        const { mean, metrics } = await runFilter(id, filterData(model, [[4]]), backend, { particles });
        expectClose(
          [mean[0], metrics.logLikelihood],
          [weights.reduce((total, weight, i) => total + weight * grid[i], 0) / evidence, Math.log(evidence)],
          0.02,
        );
      }
    },
  );
});

describe('learned parameters', () => {
  test.skipIf(!hasPaperData)(
    'EM takes the reference’s steps on the Nile, and its likelihood never falls',
    async () => {
      using run = await openRun(
        'kalman',
        filterData(NILE_MODEL, (await kalmanReference('nile')).y),
        float64,
        { settings: { optimiser: 'em', learnSteps: 10 } },
      );
      const steps = [];
      await run.trainToEnd(({ values }) => values && steps.push(values));
      expectClose(
        [steps[1].R, steps[1].Q, steps[10].R, steps[10].Q],
        [14233.3099, 1076.0182, 15619.9388, 1157.6247],
        1e-6,
      );
      expect(
        steps.every(({ logLikelihood }, i) => i === 0 || logLikelihood >= steps[i - 1].logLikelihood),
      ).toBe(true);
    },
  );

  test.skipIf(!hasPaperData).each([float64, gpu])(
    'gradients find the Nile’s optimum on $name',
    async (backend) => {
      const { values } = await runFilter(
        'kalman',
        filterData(NILE_MODEL, (await kalmanReference('nile')).y),
        backend,
      );
      expectClose([values.R / 15_099.686, values.Q / 1468.5], [1, 1], backend === gpu ? 0.01 : 1e-5);
    },
  );

  test('EM and gradients reach the same transition, loading and noise through gaps', async () => {
    const readings = (await filterData({ ...LINEAR, rows: 150 })).data.series.targets;
    const rows = Array.from(readings[0].values, (y, t) => [t % 7 ? y : NaN, readings[1].values[t]]);
    const model = {
      ...LINEAR,
      parameters: { k: { start: 0.3, learn: true }, c: { start: 1, learn: true } },
      transition: { ...LINEAR.transition, a: 'k*a + 0.3*b + 0.1' },
      observation: { y: 'a + c*b', z: 'b - 1' },
      observationCov: [
        [{ start: 1, learn: true }, -0.1],
        [-0.1, 0.6],
      ],
    };
    const [gradient, em] = await Promise.all(
      ['gradient', 'em'].map((optimiser) =>
        runFilter('kalman', filterData(model, rows), float64, { optimiser }),
      ),
    );
    expectClose(Object.values(em.values), Object.values(gradient.values), 1e-3);
    expect(Math.abs(gradient.values.k - 0.8)).toBeLessThan(0.12);
  });

  test('the likelihood surface is that of the joint Gaussian, and both routes end at its top', async () => {
    const parameters = { k: { start: 0.5, learn: true }, c: { start: 0.2, learn: true } };
    const model = {
      ...LINEAR,
      parameters,
      transition: { ...LINEAR.transition, a: 'k*a + 0.3*b + 0.1' },
      observation: { y: 'a + c*b', z: 'b - 1' },
    };
    using run = await openRun('kalman', filterData(model, READINGS), float64);
    const { axes, logLikelihoods, routes } = await (await run.trainToEnd()).model.surface();
    const exactAt = (k, c) => {
      const { A, H } = LINEAR_MATRICES.step;
      const step = { ...LINEAR_MATRICES.step, A: A.with(0, [k, 0.3]), H: H.with(0, [1, c]) };
      return conditionJointly({ ...LINEAR_MATRICES, at: () => step }, READINGS).logLikelihood;
    };
    expectClose(
      logLikelihoods,
      axes[0].values.flatMap((k) => axes[1].values.map((c) => exactAt(k, c))),
      1e-8,
    );
    for (const route of Object.values(routes))
      expect(exactAt(...route.at(-1))).toBeGreaterThan(Math.max(...logLikelihoods) - 1e-3);
  });

  test('gravity is learned from a pendulum, at the peak of the extended filter’s likelihood', async () => {
    const rows = Array.from(swing.data.series.targets[0].values, (y) => [y]);
    const { values } = await runFilter(
      'ukf',
      filterData({ ...SWING, parameters: { dt: 0.05, g: { start: 7, learn: true } } }, rows),
      float64,
    );
    const likelihoodAt = async (g) =>
      (await runFilter('ekf', filterData({ ...SWING, parameters: { dt: 0.05, g } }, rows), float64)).metrics
        .logLikelihood;
    const [peak, below, above, actual] = await Promise.all(
      [values.g, values.g - 0.01, values.g + 0.01, 9.81].map(likelihoodAt),
    );
    expect(peak).toBeGreaterThan(Math.max(below, above));
    // The true value lies inside the 99% likelihood-ratio interval.
    expect(2 * (peak - actual)).toBeLessThan(6.63);
  });
});

describe('refusals', () => {
  test.each([
    [
      'kalman',
      SWING,
      {},
      'transition.speed: the term "sin(angle)" is not linear in the states, so kalman cannot take it. Use ekf',
    ],
    [
      'kalman',
      { preset: 'linear-mixture', knobs: { dimension: 2 } },
      {},
      'Gaussian noise only, not mixture. Use ekf-gmm',
    ],
    ['pfpf', { ...SWING, processSd: { angle: 0, speed: 1 } }, {}, 'the state "angle" has none of its own'],
    [
      'pfpf-gmm',
      { preset: 'nonlinear-mixture' },
      { particles: 100_000 },
      /about \d+\.\d GiB for 100,000 particles of 144 states/,
    ],
  ])('%s refuses what it cannot take before it starts (%#)', async (id, model, settings, message) => {
    await expect(openRun(id, filterData(model), float64, { settings })).rejects.toThrow(message);
  });

  test('an equation that leaves its domain stops the filter, and names the time', async () => {
    const model = { ...LINEAR, transition: { a: 'log(b)', b: 'b' } };
    await expect(runFilter('ekf', filterData(model, READINGS), float64)).rejects.toThrow(
      'at time 1 the estimate of "a" is not finite',
    );
  });

  test('a reading far from every particle collapses the weights, with a warning and no NaN', async () => {
    const { mean, warnings } = await runFilter(
      'bootstrap',
      filterData(LINEAR, READINGS.with(3, [1e4, 0])),
      gpu,
    );
    expect(mean.every(Number.isFinite)).toBe(true);
    expect(warnings).toEqual([expect.stringContaining('first at time 3')]);
  });
});

test('two rows with one time are two readings of one state', async () => {
  const model = {
    states: ['x'],
    transition: { x: 'x' },
    observation: { y: 'x' },
    processSd: 5,
    observationSd: 1,
    initial: { x: { mean: 0, sd: 1 } },
  };
  const files = {
    model: textFile('m.json', JSON.stringify(model)),
    series: textFile('s.csv', 'time,y\n0,1\n0,2\n1,\n'),
  };
  const data = await filtering.read({ files, target: [], controls: [], seed: 0, logs: [] });
  const { predictions } = await runFilter('kalman', { data, split: { share: 0 } }, float64);
  // Three precisions of 1 give the mean (0 + 1 + 2) / 3.
  const [atOnce, later] = [Math.sqrt(1 / 3), Math.sqrt(25 + 1 / 3)];
  expectClose(
    predictions.rows.flatMap((row) => row.slice(2)),
    [1, atOnce, 1, atOnce, 1, later],
    1e-9,
  );
});
