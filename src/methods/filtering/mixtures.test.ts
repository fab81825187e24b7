import { describe, test } from 'vitest';
import { backends, float64, gpu } from '../../../test/backends';
import { filterData, LINEAR, LINEAR_MATRICES, READINGS, runFilter } from '../../../test/filter-problems';
import { conditionJointly } from '../../../test/joint-gaussian';
import { expectClose } from '../../../test/numeric';
import { logBesselK } from '../../blocks/distributions';
import { noiseOf } from '../../blocks/state-space/noise';
import { reduceMixture } from '../../blocks/weights';
import { evaluate, exp, log, randomKey, tensor, zeros } from '../../engine';

const PROCESS = [
  { weight: 0.5, mean: -1, sd: 0.6 },
  { weight: 0.3, mean: 0, sd: 1 },
  { weight: 0.2, mean: 1.5, sd: 0.4 },
];
const READING = [
  { weight: 0.6, mean: 0, sd: 0.5 },
  { weight: 0.3, mean: 2, sd: 0.8 },
  { weight: 0.1, mean: -2, sd: 1.5 },
];
const ROWS = [
  [0.9, -1.7],
  [2.5, NaN],
  [0.3, -0.6],
];

const mixed = (shift = 0) => ({
  ...LINEAR,
  processCov: undefined,
  observationCov: undefined,
  startsBefore: true,
  processNoise: { kind: 'mixture', components: PROCESS },
  observationNoise: {
    kind: 'mixture',
    components: READING.map((component) => ({ ...component, mean: component.mean + shift })),
  },
});

/** The last row's posterior as the weighted sum over all 9³ sequences of switches. */
function enumerate() {
  const isotropic = ({ sd }) => [
    [sd * sd, 0],
    [0, sd * sd],
  ];
  const runs = Array.from({ length: 729 }, (_, code) => {
    const switches = [0, 0, 1, 2]
      .map((t) => Math.floor(code / 9 ** t) % 9)
      .map((pair) => [PROCESS[pair % 3], READING[Math.floor(pair / 3)]]);
    const at = (t) => {
      const [process, reading] = switches[t];
      const { step } = LINEAR_MATRICES;
      return {
        ...step,
        b: step.b.map((value) => value + process.mean),
        Q: isotropic(process),
        d: step.d.map((value) => value + reading.mean),
        R: isotropic(reading),
      };
    };
    const { mean, logLikelihood } = conditionJointly({ ...LINEAR_MATRICES, at }, [[NaN, NaN], ...ROWS]);
    const weight = switches
      .slice(1)
      .flat()
      .reduce((total, component) => total * component.weight, Math.exp(logLikelihood));
    return {
      weight,
      values: [...mean.slice(-2), ...READING.map((component) => Number(component === switches[3][1]))],
    };
  });
  const evidence = runs.reduce((total, { weight }) => total + weight, 0);
  return {
    evidence,
    values: runs[0].values.map(
      (_, i) => runs.reduce((total, { weight, values }) => total + weight * values[i], 0) / evidence,
    ),
  };
}

const exact = enumerate();
const lastOf = ({ rows }) => [...rows.at(-1).mean, ...rows.at(-1).switches.observation];

test('without reduction, the Gaussian sum filter is the sum of all Kalman filters', async () => {
  for (const [backend, tolerance] of [
    [float64, 1e-10],
    [gpu, 1e-4],
  ]) {
    const result = await runFilter('ekf-gmm', filterData(mixed(), ROWS), backend, {
      components: 81,
      predictedComponents: 243,
    });
    expectClose(
      [...lastOf(result), result.metrics.logLikelihood],
      [...exact.values, Math.log(exact.evidence)],
      tolerance,
    );
  }
});

test.each(['process', 'ekf'])(
  'PFPF-GMM with the %s covariance finds that mean and the switches within four standard errors',
  async (covariance) => {
    const result = await runFilter('pfpf-gmm', filterData(mixed(), ROWS), float64, {
      particles: 100_000,
      covariance,
      flowSteps: 5,
    });
    const ess = Math.min(...result.rows.map(({ diagnostics }) => diagnostics.ess[0]));
    expectClose(lastOf(result), exact.values, 4 / Math.sqrt(ess));
  },
);

test('PF-GMM with many components and particles finds it too', async () => {
  const result = await runFilter('pf-gmm', filterData(mixed(), ROWS), float64, {
    components: 27,
    predictedComponents: 81,
    particles: 400,
  });
  expectClose(lastOf(result), exact.values, 0.04);
});

test.each(['ekf-gmm', 'pf-gmm', 'pfpf-gmm', 'smcmc-flow'])(
  '%s is not changed by one vector added to the readings and to every bias',
  async (id) => {
    const [plain, shifted] = await Promise.all(
      [0, 64].map((shift) =>
        runFilter(
          id,
          filterData(
            mixed(shift),
            ROWS.map((row) => row.map((value) => value + shift)),
          ),
          float64,
        ),
      ),
    );
    expectClose(shifted.mean, plain.mean, 1e-8);
  },
);

test.each([
  ['ekf-gmm', 'ekf', {}],
  ['pf-gmm', 'ledh', { particles: 50 }],
  ['pfpf-gmm', 'pfpf', {}],
])('with one component, %s is %s', async (mixture, single, settings) => {
  const curved = filterData({ ...LINEAR, observation: { y: 'a + 0.2*b^2', z: 'sin(b)' } }, READINGS);
  expectClose(
    (await runFilter(mixture, curved, float64, settings)).mean,
    (await runFilter(single, curved, float64, settings)).mean,
    1e-10,
  );
});

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('a reduction keeps the heaviest, and redraws them if the lightest is below the threshold', async () => {
    const reduce = (weights, threshold) => {
      const { picks, logWeights } = reduceMixture(randomKey(1), log(tensor(weights)), 2, threshold);
      return [picks, exp(logWeights)];
    };
    const results = await evaluate(backend, [
      reduce([0.15, 0.3, 0.5, 0.05], 1e-3),
      reduce([1e-9, 1, 1e-12], 1e-3),
    ]);
    expectClose(
      results.flat().flatMap((values) => [...values]),
      [2, 1, 0.625, 0.375, 1, 1, 0.5, 0.5],
      tolerance,
    );
  });

  test.each([4.5, 75.5, 203.5])('log K of order %d equals the recurrence from K½', async (order) => {
    const points = [0.3, 8, 150];
    const expected = points.map((x) => {
      let [total, ratio] = [Math.log(Math.PI / (2 * x)) / 2 - x, 1];
      for (let nu = 0.5; nu < order; nu++) total += Math.log((ratio = 1 / ratio + (2 * nu) / x));
      return total;
    });
    expectClose(await evaluate(backend, logBesselK(order, tensor(points))), expected, 1e-6 + tolerance);
  });

  test('skewed-t noise has a density that integrates to 1, and draws with its mean and variance', async () => {
    const noise = noiseOf({
      kind: 'student-t',
      dof: 14,
      skew: [0.6],
      components: [{ weight: 1, mean: [0], cov: [[2]] }],
    });
    const grid = Array.from({ length: 4000 }, (_, i) => -30 + i / 50);
    const [densities, draws] = await evaluate(backend, [
      exp(noise.logDensities(tensor(grid, [4000, 1]))),
      noise.sample(randomKey(2), zeros([200_000])),
    ]);
    const [mean, variance] = [0.7, (7 / 6) * 2 + (392 / 1440) * 0.36];
    const moments = [0, 1, 2].map((power) =>
      densities.reduce((total, density, i) => total + (density * grid[i] ** power) / 50, 0),
    );
    expectClose(moments, [1, mean, variance + mean ** 2], 1e-4);
    expectClose(
      [1, 2].map((power) => draws.reduce((total, x) => total + x ** power, 0) / draws.length),
      moments.slice(1),
      0.016,
    );
  });
});
