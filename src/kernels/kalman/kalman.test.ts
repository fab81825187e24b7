import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { eye, kalmanFilter, kalmanSmoother, parallelFilter, squareRootFilter } from '..';
import { kalmanReference } from '../../../scripts/reproduce/kalman-data';
import { backends, float32, float64, gpu } from '../../../test/backends';
import { matrixOf, product, transposed } from '../../../test/dense';
import { conditionJointly } from '../../../test/joint-gaussian';
import { hasPaperData } from '../../../test/node-problems';
import { expectClose, finiteDifferences, randomArray, randomValues, toTensor } from '../../../test/numeric';
import { maskedReadings } from '../../blocks/state-space/linearisation';
import { pathDeviations } from '../../blocks/state-space/simulation-smoother';
import { add, evaluate, exp, grad, matmul, mul, randomKey, sum, tensor, transpose } from '../../engine';

const FORMS = {
  plain: (model, readings) => {
    const filtered = kalmanFilter(model, readings);
    return { ...filtered, smoothed: kalmanSmoother(model, readings, filtered) };
  },
  'square-root': squareRootFilter,
  parallel: parallelFilter,
};

const random = (rows, columns, seed, scale = 1) =>
  matrixOf(rows, columns, (i, j) => scale * randomValues(columns, 1000 * seed + i)[j]);
const positive = (n, seed) =>
  product(random(n, n + 3, seed), transposed(random(n, n + 3, seed))).map((row, i) =>
    row.with(i, row[i] + 0.3),
  );
const readingsOf = (y) => maskedReadings(y.map((row) => Float64Array.from(row, (value) => value ?? NaN)));
const asMatrix = (values) => (Array.isArray(values[0]) ? values : values.map((value) => [value]));
const stacked = (list) =>
  tensor(list.flat(2), [list.length, asMatrix(list[0]).length, asMatrix(list[0])[0].length]);

const usualGaps = (t, j) => t === 2 || (t === 4 && j === 0) || t === 70;

function randomCase(n, p, count, varies = true, isGap = usualGaps) {
  const steps = Array.from({ length: varies ? count : 1 }, (_, t) => ({
    A: random(n, n, t + 1, 1 / Math.sqrt(n)),
    b: randomValues(n, t + 20),
    Q: positive(n, t + 40),
    H: random(p, n, t + 60),
    d: randomValues(p, t + 80),
    R: positive(p, t + 100),
  }));
  const [m1, P1] = [randomValues(n, 7), positive(n, 200)];
  const y = random(count, p, 300, 3).map((row, t) => row.map((value, j) => (isGap(t, j) ? NaN : value)));
  const arrays = Object.fromEntries(
    Object.keys(steps[0]).map((name) => [name, stacked(steps.map((step) => step[name]))]),
  );
  const model = { ...arrays, m1: tensor(m1, [n, 1]), P1: tensor(P1.flat(), [n, n]) };
  return {
    model,
    readings: readingsOf(y),
    exact: conditionJointly({ m1, P1, at: (t) => steps[t] ?? steps[0] }, y),
  };
}

const CASES = [randomCase(1, 1, 1), randomCase(2, 3, 7), randomCase(5, 2, 6), randomCase(2, 1, 77, false)];

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  describe.each(Object.keys(FORMS))('the %s form', (name) => {
    test('equals the dense joint Gaussian, with gaps and matrices that vary or settle', async () => {
      for (const { model, readings, exact } of CASES) {
        const { logLikelihood, smoothed } = await evaluate(backend, FORMS[name](model, readings));
        expectClose(logLikelihood, exact.logLikelihood, tolerance);
        for (const part of ['mean', 'cov', 'cross'])
          expectClose(smoothed[part].subarray(0, exact[part].length), exact[part], 5 * tolerance);
      }
    });

    test.skipIf(!hasPaperData).each([
      ['nile', -641.585578],
      ['nileWithGaps', -389.626978],
      ['macro', -768.84303],
    ])('gives the reference for %s', async (file, total) => {
      const reference = await kalmanReference(file);
      const [p, n] = [reference.model.H.length, reference.model.A.length];
      const given = { b: randomValues(n, 0, 0, 0), d: randomValues(p, 0, 0, 0), ...reference.model };
      const model = Object.fromEntries(
        Object.entries(given).map(([key, values]) => [key, stacked([values])]),
      );
      const result = await evaluate(backend, FORMS[name](model, readingsOf(reference.y)));
      expectClose(result.logLikelihood, total, backend === float64 ? 1e-8 : 1e-5);
      for (const part of ['filtered', 'smoothed']) {
        const sd = reference[`${part}_cov`].flatMap((cov) => cov.map((row, i) => Math.sqrt(row[i])));
        const errors = reference[`${part}_mean`]
          .flat()
          .map((value, i) => (result[part].mean[i] - value) / sd[i]);
        expectClose(
          errors,
          sd.map(() => 0),
          backend === float64 ? 1e-8 : 1e-3,
        );
        expectClose(result[part].cov, reference[`${part}_cov`].flat(2), backend === float64 ? 1e-8 : 1e-3);
      }
      expectClose(
        result.smoothed.cross.subarray(0, -n * n),
        reference.smoothed_cross.flat(2),
        backend === float64 ? 1e-8 : 1e-3,
      );
    });

    test('has the gradient of finite differences for every array, over two parameter sets', async () => {
      const { mask } = readingsOf([
        [1, 1],
        [1, NaN],
        [NaN, NaN],
        [1, 1],
        [1, 1],
      ]);
      const square = (x) => add(matmul(x, transpose(x)), mul(eye(x.shape.at(-1)), 0.5));
      const total = ([A, b, Q, H, d, R, m1, P1, y]) =>
        sum(
          mul(
            FORMS[name]({ A, b, H, d, m1, Q: square(Q), R: square(R), P1: square(P1) }, { y, mask })
              .logLikelihood,
            tensor([1, -0.5]),
          ),
        );
      const arrays = [
        [2, 1, 3, 3],
        [5, 3, 1],
        [3, 3],
        [5, 2, 3],
        [2, 1],
        [2, 2],
        [3, 1],
        [3, 3],
        [5, 2, 1],
      ].map((shape, seed) => randomArray(shape, seed, -0.7, 0.7));
      const gradients = await evaluate(backend, grad(total)(arrays.map(toTensor)));
      (await finiteDifferences(total, arrays)).forEach((slopes, i) =>
        expectClose(gradients[i], slopes, 1e-7 + tolerance),
      );
    });
  });

  test.skipIf(!hasPaperData)('the Nile’s gradient in log R and log Q is the reference’s', async () => {
    const readings = readingsOf((await kalmanReference('nile')).y);
    const [one, none] = [tensor([1], [1, 1]), tensor([0], [1, 1])];
    const total = ([logR, logQ]) =>
      sum(
        kalmanFilter(
          { A: one, H: one, b: none, d: none, m1: none, P1: mul(one, 1e7), R: exp(logR), Q: exp(logQ) },
          readings,
        ).logLikelihood,
      );
    const slopes = await evaluate(
      backend,
      grad(total)([1e4, 1e3].map((value) => tensor([Math.log(value)], [1, 1]))),
    );
    expectClose(
      slopes.map(([slope]) => slope),
      [21.166549, 3.762899],
      1e-6 + 5 * tolerance,
    );
  });

  test('sampled paths have the smoothed covariance and the cross term', async () => {
    const [draws, { model, readings, exact }] = [10_000, CASES[1]];
    const paths = await evaluate(backend, pathDeviations(randomKey(1), model, readings, draws));
    const moment = (a, b) =>
      Array.from({ length: draws }, (_, k) => paths[14 * k + a] * paths[14 * k + b]).reduce((x, y) => x + y) /
      draws;
    const variance = (i) => exact.cov[2 * i + (i % 2)];
    for (let i = 0; i < 12; i++) {
      const later = 2 * Math.floor(i / 2) + 2;
      expect(Math.abs(moment(i, i) / variance(i) - 1)).toBeLessThan(5 * Math.sqrt(2 / draws));
      expect(Math.abs(moment(later, i) - exact.cross[2 * later - 4 + (i % 2)])).toBeLessThan(
        5 * Math.sqrt((2 * variance(i) * variance(later)) / draws),
      );
    }
  });
});

test('up to four states in float64 equal the dense joint Gaussian, whatever the readings and their gaps', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 4 }),
      fc.integer({ min: 1, max: 5 }),
      fc.boolean(),
      fc.array(fc.nat(31), { minLength: 2, maxLength: 8 }),
      async (n, p, varies, gaps) => {
        const { model, readings, exact } = randomCase(
          n,
          p,
          gaps.length + 1,
          varies,
          (t, j) => (gaps[t] >> j) & 1,
        );
        const alone = await evaluate(float64, kalmanFilter(model, readings).logLikelihood);
        expectClose(alone, exact.logLikelihood, 1e-9);
        const { cov } = await evaluate(float64, FORMS.plain(model, readings).smoothed);
        expectClose(cov, exact.cov, 1e-9);
      },
    ),
    { seed: 1, numRuns: 25 },
  ));

describe('one state in float64', () => {
  const scalar = (value) => tensor([value], [1, 1]);
  const level = { A: scalar(1), b: scalar(0), Q: scalar(0), H: scalar(1), d: scalar(0), m1: scalar(0) };

  test.each([1e-30, 1e30])('sums the logarithms of many variances of %d', async (variance) => {
    const readings = readingsOf(Array.from({ length: 100 }, () => [0]));
    const { logLikelihood } = kalmanFilter({ ...level, R: scalar(variance), P1: scalar(0) }, readings);
    expectClose(await evaluate(float64, logLikelihood), -50 * Math.log(2 * Math.PI * variance), 1e-12);
  });

  test('keeps the noise of a reading beside a prior that is 1e20 times as wide', async () => {
    const { filtered } = kalmanFilter({ ...level, R: scalar(0.01), P1: scalar(1e18) }, readingsOf([[3]]));
    expectClose(await evaluate(float64, filtered.cov), 0.01, 1e-10);
  });

  test.each([
    ['no noise', [0, 0, 0, 0]],
    ['the same noise', [0.01, 0.03, 0.03, 0.09]],
  ])('fails where two sensors with %s are first read together', async (_, R) => {
    const twice = { H: tensor([0.1, 0.3], [2, 1]), d: tensor([0, 0], [2, 1]), R: tensor(R, [2, 2]) };
    const readings = readingsOf([
      [1, NaN],
      [NaN, 3],
      [1, 3],
    ]);
    const { failedAt } = kalmanFilter({ ...level, ...twice, Q: scalar(0.7), P1: scalar(1) }, readings);
    expectClose(await evaluate(float64, failedAt), 3, 0);
  });
});

test.each([float32, gpu])(
  'a variance of 1e8 read with noise 0.01 becomes 0.01 in float32 on $name',
  async (backend) => {
    const scalar = (value) => tensor([value], [1, 1]);
    const model = {
      A: scalar(1),
      b: scalar(0),
      Q: scalar(0),
      H: scalar(1),
      d: scalar(0),
      R: scalar(0.01),
      m1: scalar(0),
      P1: scalar(1e8),
    };
    expectClose(await evaluate(backend, kalmanFilter(model, readingsOf([[3]])).filtered.cov), 0.01, 1e-5);
    const impossible = kalmanFilter({ ...model, R: scalar(0), P1: scalar(0) }, readingsOf([[NaN], [3]]));
    expectClose(await evaluate(backend, impossible.failedAt), 2, 0);
  },
);

test('a state of 100 is cut into several dispatches on the GPU, with the same result', async () => {
  const n = 100;
  const identity = eye(n);
  const model = {
    A: tensor(random(n, n, 1, 0.1).flat(), [n, n]),
    b: toTensor(randomArray([n, 1], 2)),
    Q: identity,
    H: toTensor(randomArray([2, n], 3)),
    d: tensor([0, 0], [2, 1]),
    R: eye(2),
    m1: toTensor(randomArray([n, 1], 4)),
    P1: identity,
  };
  const readings = readingsOf(random(3, 2, 5));
  const outputs = (form) => [
    form(model, readings).smoothed.mean,
    grad((b) => sum(form({ ...model, b }, readings).logLikelihood))(model.b),
  ];
  const [shaders, reference] = [
    await evaluate(gpu, outputs(FORMS.plain)),
    await evaluate(float64, outputs(squareRootFilter)),
  ];
  shaders.forEach((values, i) => expectClose(values, reference[i], 1e-4));
});
