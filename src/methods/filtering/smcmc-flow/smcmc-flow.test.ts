import { expect, test } from 'vitest';
import { float64 } from '../../../../test/backends';
import { filterData, LINEAR } from '../../../../test/filter-problems';
import { expectClose } from '../../../../test/numeric';
import { compileModel, rowOf } from '../../../blocks/state-space/row';
import { momentsOf } from '../../../data/statistics';
import {
  add,
  evaluate,
  full,
  iterate,
  mul,
  neg,
  randomKey,
  square,
  sub,
  sum,
  tensor,
  zeros,
} from '../../../engine';
import { eye, geometricSteps } from '../../../kernels';
import { runChain } from './chain';
import { diagonalMetric, energy, leapfrog } from './hamiltonian';
import { targetOf } from './target';

const ITERATIONS = 40_000;
const ALL = { jointMove: true, pastMove: true, presentMove: true };
const range = (from, to, step) =>
  Array.from({ length: Math.round((to - from) / step) }, (_, i) => from + step * (i + 0.5));

async function chainOn(model, past, z, moves, flow) {
  const compiled = compileModel((await filterData(model, [z])).data.model);
  const inputs = { inputs: zeros([2]), z: tensor(z), mask: tensor(z.map(() => 1)), logFactorials: zeros([]) };
  const row = rowOf(compiled, inputs, { isOpening: false, keepsMixtures: true });
  const n = past[0].length;
  const choice = { flow, stepSizes: geometricSteps(8, 1.5), covariance: 'ekf' };
  const target = targetOf(
    { samples: tensor(past.flat(), [past.length, n]), cov: mul(eye(n), full([1, n, n], 0.3)) },
    row,
    choice,
  );
  const { proposals } = target.propose(randomKey(1), ITERATIONS + 1);
  return evaluate(
    float64,
    runChain(randomKey(2), compiled, row, target, proposals, {
      ...moves,
      leapfrogSteps: 3,
      leapfrogSize: 0.4,
    }),
  );
}

/** Compares the chain's mean of each statistic with quadrature over `states`, within four batch-means errors. */
function expectStationary(chain, states, statistics) {
  const n = states[0].x.length;
  const total = states.reduce((mass, { weight }) => mass + weight, 0);
  for (const statistic of statistics) {
    const values = Array.from(chain.u, (u, i) => statistic({ u, x: chain.x.subarray(n * i, n * i + n) }));
    const batches = momentsOf(
      range(0, 40, 1).map(
        (_, k) => momentsOf(values.slice((k * ITERATIONS) / 40, ((k + 1) * ITERATIONS) / 40)).mean,
      ),
    );
    const exact = states.reduce((mass, state) => mass + state.weight * statistic(state), 0) / total;
    expect(Math.abs(batches.mean - exact)).toBeLessThan((4 * batches.sd) / Math.sqrt(39));
  }
}

const VARIANTS = [
  ['the joint draw alone', { jointMove: true }, 'ledh'],
  ['the two refinements alone', { pastMove: true, presentMove: true }, 'ledh'],
  ['all moves with local flows', ALL, 'ledh'],
  ['all moves with a shared flow', ALL, 'edh'],
  ['all moves without a flow', ALL, 'none'],
];

test.each(VARIANTS)(
  '%s: the chain has the five-component posterior of a linear model',
  async (_, moves, flow) => {
    const past = [
      [1, -1],
      [0.2, 0.3],
      [-0.5, -0.8],
      [1.5, 0.4],
      [0, 0],
    ];
    const z = [0.9, -1.2];
    const quadratic = ([a, b], [[p, q], [, r]]) => (r * a * a - 2 * q * a * b + p * b * b) / (p * r - q * q);
    const states = past.flatMap(([c, d], u) =>
      range(-4, 5, 0.1).flatMap((a) =>
        range(-4, 4, 0.1).map((b) => {
          const misfit =
            quadratic([a - 0.8 * c - 0.3 * d - 0.1, b + 0.2 * c - 0.7 * d], LINEAR.processCov) +
            quadratic([z[0] - a - 0.5 * b, z[1] - b + 1], LINEAR.observationCov);
          return { u, x: [a, b], weight: Math.exp(-misfit / 2) };
        }),
      ),
    );
    const statistics = [
      ({ x }) => x[0],
      ({ x }) => x[1],
      ({ x }) => x[0] * x[1],
      ({ x }) => x[0] ** 2,
      ...past.map(
        (__, k) =>
          ({ u }) =>
            Number(u === k),
      ),
    ];
    expectStationary(await chainOn(LINEAR, past, z, moves, flow), states, statistics);
  },
);

// The refinements hold the switches fixed, so they cannot be tested alone here.
test.each(VARIANTS.filter(([, moves]) => moves.jointMove))(
  '%s: the chain has the posterior of x²/20 under mixture noise',
  async (_, moves, flow) => {
    const process = [
      { weight: 0.7, mean: -0.5, sd: 1 },
      { weight: 0.3, mean: 1, sd: 1.4 },
    ];
    const reading = [
      { weight: 0.6, mean: 0, sd: 0.6 },
      { weight: 0.4, mean: 0.8, sd: 0.9 },
    ];
    const model = {
      states: ['x'],
      transition: { x: '0.9*x' },
      observation: { y: 'x^2/20' },
      initial: { x: { mean: 0, sd: 1 } },
      processNoise: { kind: 'mixture', components: process },
      observationNoise: { kind: 'mixture', components: reading },
    };
    const past = [[4], [6], [7], [8.5], [10]];
    const density = (components, v) =>
      components.reduce(
        (total, { weight, mean, sd }) => total + (weight / sd) * Math.exp(-(((v - mean) / sd) ** 2) / 2),
        0,
      );
    const states = past.flatMap(([before], u) =>
      range(-12, 18, 0.01).map((x) => ({
        u,
        x: [x],
        weight: density(process, x - 0.9 * before) * density(reading, 2.5 - (x * x) / 20),
      })),
    );
    expectStationary(await chainOn(model, past, [2.5], moves, flow), states, [
      ({ x }) => x[0],
      ({ x }) => x[0] ** 2,
      ({ u }) => u,
    ]);
  },
);

test('the leapfrog is reversible, and its energy error falls with the square of its step', async () => {
  const geometry = {
    potential: (x) => sum(add(square(x), mul(square(square(x)), 0.1))),
    metricAt: (x) => diagonalMetric(add(square(x), 2)),
    isConstant: false,
  };
  const start = { x: tensor([0.8, -0.3], [1, 2]), r: tensor([1, 1.5], [1, 2]), isSound: full([], 1) };
  const integrate = (from, steps) => iterate(steps, (phase) => leapfrog(geometry, phase, 1 / steps), from);
  const [coarse, fine] = [integrate(start, 5), integrate(start, 10)];
  const drift = ({ x, r }) => sub(energy(geometry, x, r), energy(geometry, start.x, start.r));
  const result = await evaluate(float64, {
    back: integrate({ ...coarse, r: neg(coarse.r) }, 5),
    coarse: drift(coarse),
    fine: drift(fine),
  });
  expectClose([...result.back.x, ...result.back.r, ...result.back.isSound], [0.8, -0.3, -1, -1.5, 1], 1e-5);
  expect(result.coarse[0] / result.fine[0]).toBeCloseTo(4, 0);
});
