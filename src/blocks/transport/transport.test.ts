import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchShuffledPoints } from '../../../scripts/reproduce/relations/morel';
import { backends, float32, float64 } from '../../../test/backends';
import { expectClose, expectTreeGradient, randomValues, scalarOf } from '../../../test/numeric';
import { buildGraph } from '../../data/graph';
import { evaluate, exp, mul, sum, tensor } from '../../engine';
import {
  discrepancy,
  gromovWasserstein,
  matchesOf,
  proximalSteps,
  solverSteps,
  uniformCoupling,
} from './gromov-wasserstein';
import { normalisedPathLengths } from './path-lengths';

const range = (n) => [...Array(n).keys()];
const total = (n, term) => range(n).reduce((all, i) => all + term(i), 0);
const costOf = (n, seed) => randomValues(n * n, seed, 0, 1);
const squares = (costs) =>
  costs.map((cost) => tensor(cost, [Math.sqrt(cost.length), Math.sqrt(cost.length)]));
const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));

test('after enough scalings the rows sum to 1/n and the columns to 1/m', async () => {
  const size = fc.integer({ min: 1, max: 7 });
  await fc.assert(
    fc.asyncProperty(size, size, fc.nat(1000), async (n, m, seed) => {
      const costs = squares([costOf(n, seed), costOf(m, seed + 1)]);
      const plan = exp(gromovWasserstein(costs, { rho: 0.5, outer: 2, inner: 2, scalings: 500 }));
      const [rows, columns] = await evaluate(float64, [sum(plan, 1), sum(plan, 0)]);
      expectClose(rows, Array(n).fill(1 / n), 1e-8);
      expectClose(columns, Array(m).fill(1 / m), 1e-8);
    }),
    { seed: 1, numRuns: 12 },
  );
});

test.each(backends)(
  'the plan is that of the plain iteration, without logarithms ($label)',
  async ({ backend, tolerance }) => {
    const [n, m, c1, c2] = [4, 5, costOf(4, 1), costOf(5, 2)];
    let [plan, b] = [range(n).map(() => Array(m).fill(1 / (n * m))), Array(m).fill(1 / m)];
    const kernelAt = (i, j) => {
      const constant = total(n, (k) => c1[i * n + k] ** 2 / n) + total(m, (l) => c2[j * m + l] ** 2 / m);
      const cross = total(n, (k) => total(m, (l) => c1[i * n + k] * plan[k][l] * c2[j * m + l]));
      return Math.exp(-(constant - 2 * cross) / 0.1);
    };
    const proximalStep = (kernel) => {
      const M = plan.map((row, i) => row.map((value, j) => value * kernel[i][j]));
      const a = M.map((row) => 1 / (n * total(m, (j) => row[j] * b[j])));
      b = range(m).map((j) => 1 / (m * total(n, (i) => M[i][j] * a[i])));
      plan = M.map((row, i) => row.map((value, j) => a[i] * value * b[j]));
    };
    for (let outer = 0; outer < 3; outer++) {
      const kernel = range(n).map((i) => range(m).map((j) => kernelAt(i, j)));
      for (let inner = 0; inner < 2; inner++) proximalStep(kernel);
    }
    const schedule = { rho: 0.1, outer: 3, inner: 2, scalings: 1 };
    expectClose(
      await evaluate(backend, exp(gromovWasserstein(squares([c1, c2]), schedule))),
      plan.flat(),
      tolerance,
    );
    const steps = [];
    for await (const step of solverSteps(backend, squares([c1, c2]), schedule)) steps.push(step);
    expectClose(steps[2].logPlan.map(Math.exp), plan.flat(), tolerance);
  },
);

test('⟨L(T), T⟩ is the four-fold sum', async () => {
  const [c1, c2] = [costOf(4, 3), costOf(5, 4)];
  const plan = exp(gromovWasserstein(squares([c1, c2]), { rho: 0.5, outer: 2, inner: 2, scalings: 500 }));
  const [t, actual] = await evaluate(float64, [plan, discrepancy(squares([c1, c2]), plan)]);
  const term = (i, j, k, l) => (c1[i * 4 + k] - c2[j * 5 + l]) ** 2 * t[i * 5 + j] * t[k * 5 + l];
  expectClose(
    actual,
    total(4, (i) => total(5, (j) => total(4, (k) => total(5, (l) => term(i, j, k, l))))),
    1e-10,
  );
});

test('a permuted copy is at distance 0 under that permutation, and not under another', async () => {
  const [cost, order] = [costOf(4, 5), [2, 0, 3, 1]];
  const copy = order.flatMap((i) => order.map((k) => cost[i * 4 + k]));
  const under = (columns) =>
    discrepancy(
      squares([cost, copy]),
      tensor(
        range(4).flatMap((i) => columns.map((own) => Number(own === i) / 4)),
        [4, 4],
      ),
    );
  const [right, wrong] = await evaluate(float64, [under(order), under(range(4))]);
  expectClose(right, 0, 1e-12);
  expect(wrong[0]).toBeGreaterThan(0.01);
});

test.each([6, 7, 8])(
  'with the loss held fixed, the proximal steps find the best of the 24 permutations (%i)',
  async (seed) => {
    const loss = costOf(4, seed);
    const priceOf = (order) => total(4, (i) => loss[i * 4 + order[i]]);
    const [best] = permutations(range(4)).toSorted((a, b) => priceOf(a) - priceOf(b));
    const { logPlan } = proximalSteps(tensor(loss, [4, 4]), uniformCoupling(4, 4), {
      rho: 0.1,
      inner: 500,
      scalings: 1,
    });
    const plan = await evaluate(float64, exp(logPlan));
    expect(matchesOf(plan, 4)).toEqual(best);
    expectClose(
      best.map((j, i) => plan[i * 4 + j]),
      [0.25, 0.25, 0.25, 0.25],
      1e-4,
    );
  },
);

test('a ρ whose kernel underflows float32 still gives a plan', async () => {
  const [c1, c2] = squares([costOf(6, 9), costOf(5, 10)]);
  const plan = exp(gromovWasserstein([mul(c1, 3), c2], { rho: 0.001, outer: 5, inner: 5, scalings: 2 }));
  expectClose(await evaluate(float32, sum(plan, 0)), Array(5).fill(0.2), 1e-3);
});

test.each([1, 2])('the gradient passes through the solve, with %i scalings', async (scalings) => {
  const f = (costs) => scalarOf(exp(gromovWasserstein(costs, { rho: 0.2, outer: 2, inner: 2, scalings })));
  await expectTreeGradient(backends, f, squares([costOf(3, 11), costOf(4, 12)]));
});

test('it recovers a shuffle of 30 points', async () => {
  expect((await matchShuffledPoints(100)).recovered).toBeGreaterThanOrEqual(0.9);
});

test('path lengths are over the longest, and nodes with no path are one step further', () => {
  const path = { source: [0, 1], target: [1, 2] };
  expectClose(normalisedPathLengths(buildGraph(3, path).graph), [0, 0.5, 1, 0.5, 0, 0.5, 1, 0.5, 0], 0);
  const steps = [0, 1, 2, 3, 1, 0, 1, 3, 2, 1, 0, 3, 3, 3, 3, 0];
  expectClose(
    normalisedPathLengths(buildGraph(4, path).graph),
    steps.map((count) => count / 3),
    0,
  );
});
