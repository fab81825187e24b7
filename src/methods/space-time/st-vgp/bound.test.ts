import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../../test/backends';
import { invert } from '../../../../test/dense';
import {
  denseCountStep,
  denseMarginals,
  densePrior,
  denseRegression,
} from '../../../../test/dense-space-time';
import { expectClose, finiteDifferences, randomValues } from '../../../../test/numeric';
import { evaluate, full, grad, iterate, leavesOf, mapTree, tensor, zeros } from '../../../engine';
import { boundOf, infer } from './bound';
import { countLogDensity, gaussianSites, nextPoissonSites } from './likelihoods';
import { dynamicsOf, JITTER, LEAST_VARIANCE, varianceFrom } from './prior';

const POINTS = [
  [0, 0],
  [0.9, 0.2],
  [0.3, 1.1],
  [1.4, 1.3],
];
const PLACES = [
  [0.2, 0.4],
  [1.1, 0.9],
];
const NOISE = 0.3;
const JOINT = { likelihood: 'gaussian', meanField: false, scan: 'sequential' };
const COUNTS = { ...JOINT, likelihood: 'poisson' };

/** Uneven times and scattered gaps. Step 2 is empty, and step 4 has one reading. */
function example({ steps = 8, seed = 1, isCount = false, ...more } = {}) {
  const gaps = randomValues(steps, seed, 0.05, 2);
  const times = gaps.map((_, n) => gaps.slice(0, n + 1).reduce((a, b) => a + b));
  const given = {
    times,
    points: POINTS,
    timeScale: 1.7,
    lengths: [1.2, 0.8],
    variance: 0.9,
    jitter: JITTER,
    ...more,
  };
  const y = randomValues(4 * steps, seed + 1, -2, 2).map((value, i) =>
    i % 7 === 3 || i >> 2 === 2 || (i > 16 && i < 20) ? NaN : isCount ? Math.round(value + 2) : value,
  );
  const parameters = {
    logTimeScale: full([], Math.log(given.timeScale)),
    logLengths: tensor(given.lengths.map(Math.log)),
    logVariance: full([], Math.log(given.variance - LEAST_VARIANCE)),
    logNoise: full([], Math.log(NOISE - LEAST_VARIANCE)),
    ...(given.own && { ownShare: full([], Math.log(given.own / (1 - given.own))) }),
    ...(given.inTime && {
      twoScales: { logExcess: full([], Math.log(3)), angle: full([], Math.acos(given.smoothness)) },
    }),
    ...(given.weigh && { likenessShare: full([], Math.log(3)) }),
    ...(given.places && { places: tensor(given.places.flat(), [given.places.length, 2]) }),
  };
  const parts = {
    y: tensor(
      y.map((value) => value || 0),
      [1, steps, 4],
    ),
    mask: tensor(
      y.map((value) => Number(!Number.isNaN(value))),
      [1, steps, 4],
    ),
    logBin: zeros([1, 1, 4]),
    positions: tensor(POINTS.flat(), [1, 4, 2]),
    likeness: tensor(
      POINTS.flatMap((_, i) => POINTS.map((__, j) => Math.cos(i - j))),
      [1, 4, 4],
    ),
    gaps: tensor(gaps, [1, steps, 1, 1]),
  };
  return { given, y, parameters, parts };
}

/** Exponentials of the rates a and 4a, whose mixture has the slope −2.5 a (1 − smoothness) at 0; and a likeness of weight ¾. */
function quickKernel(smoothness) {
  const [a, slow] = [Math.sqrt(3) / 1.7, (4 - 2.5 * (1 - smoothness)) / 3];
  return {
    smoothness,
    inTime: (lag) => slow * Math.exp(-a * lag) + (1 - slow) * Math.exp(-4 * a * lag),
    weigh: (i, j) => 0.25 + 0.75 * Math.cos(i - j),
    own: 0.2,
  };
}

function gaussian({ parameters, parts }, variant = {}) {
  const sites = gaussianSites(parts, varianceFrom(parameters.logNoise));
  const { marginals, terms } = infer(parameters, sites, parts, { ...JOINT, ...variant });
  return { ...marginals, bound: boundOf(terms) };
}

const flat = ({ m, v, bound }) => [...m, ...v, bound[0] ?? bound];
const dense = ({ given, y }) => flat(denseRegression(densePrior(given), y, NOISE));
const ours = async (problem, variant, backend = float64) =>
  flat(await evaluate(backend, gaussian(problem, variant)));
const flatSites = ({ y }) => ({ p: zeros(y.shape), e: zeros(y.shape) });
const countStep = (parameters, parts, beta) => (sites) =>
  nextPoissonSites(sites, parts, infer(parameters, sites, parts, COUNTS).marginals, beta);

test.each(backends)(
  '$label: it equals the dense GP, and with fewer points the collapsed bound',
  async ({ backend, tolerance }) => {
    for (const problem of [example({ own: 0.2 }), example({ places: PLACES })])
      expectClose(await ours(problem, {}, backend), dense(problem), 50 * tolerance);
  },
);

test.each([1, 0.3, -0.9])(
  'two scales of smoothness %f, with likeness, equal the dense GP',
  async (smoothness) => {
    const problem = example(quickKernel(smoothness));
    expectClose(await ours(problem), dense(problem), 1e-5);
  },
);

test('it equals the dense GP for any times, readings and time scale', async () => {
  const property = fc.asyncProperty(fc.nat(1000), fc.integer({ min: -4, max: 8 }), async (seed, power) => {
    const problem = example({ seed, timeScale: 2 ** power });
    expectClose(await ours(problem), dense(problem), 1e-7);
  });
  await fc.assert(property, { seed: 1, numRuns: 8 });
});

test('each iterate for counts is that of dense natural gradients, and the last two terms are −KL', async () => {
  const { given, y, parameters, parts } = example({ isCount: true, places: PLACES });
  const prior = densePrior(given);
  let q = { precision: invert(prior.Kuu).inverse, shift: prior.Kuu.map(() => 0) };
  let sites = flatSites(parts);
  for (let step = 0; step < 3; step++) {
    [q, sites] = [denseCountStep(prior, q, y, 0.4), countStep(parameters, parts, 0.4)(sites)];
    const { marginals, terms } = await evaluate(float64, infer(parameters, sites, parts, COUNTS));
    const { m, v, kl } = denseMarginals(prior, q);
    expectClose(
      [...marginals.m, ...marginals.v, terms.siteTerm[0] + terms.filterTerm[0]],
      [...m, ...v, -kl],
      1e-8,
    );
    const fits = y.map(
      (count, i) => count * m[i] - Math.exp(m[i] + v[i] / 2) - Math.log([1, 1, 2, 6, 24][count]),
    );
    expectClose(
      terms.expectedFit,
      fits.reduce((total, fit) => total + (fit || 0), 0),
      1e-5,
    );
  }
});

test.each([1, 2, 7, 64])('the parallel scan equals the sequential pass over %i steps', async (steps) => {
  const problem = example({ steps, places: PLACES });
  expectClose(await ours(problem, { scan: 'parallel' }), await ours(problem), 1e-9);
});

test('the mean field is exact for one point or independent sites, and not otherwise', async () => {
  for (const problem of [example({ places: PLACES.slice(1) }), example({ lengths: [1e-3, 1e-3] })])
    expectClose(await ours(problem, { meanField: true }), dense(problem), 1e-9);
  const [approximate, exact] = [await ours(example(), { meanField: true }), dense(example())];
  expect(Math.max(...exact.map((value, i) => Math.abs(value - approximate[i])))).toBeGreaterThan(0.01);
});

test.each([{ steps: 1 }, { places: PLACES }, { steps: 40, timeScale: 5 }])(
  'the parallel mean field reaches the sequential one: %o',
  async (options) => {
    const problem = example(options);
    expectClose(
      await ours(problem, { meanField: true, scan: 'parallel' }),
      await ours(problem, { meanField: true }),
      1e-6,
    );
  },
);

test('the dynamics give the Matérn covariance, and single precision keeps the noise of a tiny step', async () => {
  const { A } = await evaluate(float64, dynamicsOf(example().parameters, full([1, 1], 0.6)));
  const x = (Math.sqrt(3) * 0.6) / 1.7;
  expectClose(A[0], (1 + x) * Math.exp(-x), 1e-12);
  const { Q } = await evaluate(float32, dynamicsOf(example().parameters, full([1, 1], 0.6e-4)));
  expectClose(Q[0] / ((0.9 * 4 * (x * 1e-4) ** 3) / 3), 1, 1e-3);
});

function settledCounts({ parameters, parts }) {
  const sites = iterate(60, countStep(parameters, parts, 0.6), flatSites(parts));
  return (at) => boundOf(infer(at, sites, parts, COUNTS).terms);
}
const gaussianBound =
  (variant) =>
  ({ parameters, parts }) =>
  (at) =>
    boundOf(
      infer(at, gaussianSites(parts, varianceFrom(parameters.logNoise)), parts, { ...JOINT, ...variant })
        .terms,
    );

test.each([
  ['the sites as points', { own: 0.2 }, gaussianBound({})],
  ['two scales and likeness', { ...quickKernel(0.3), steps: 4 }, gaussianBound({})],
  ['learned points', { places: PLACES }, gaussianBound({})],
  ['the parallel scan', { places: PLACES, steps: 4 }, gaussianBound({ scan: 'parallel' })],
  ['a mean field of one point', { places: PLACES.slice(1) }, gaussianBound({ meanField: true })],
  [
    'the same in parallel',
    { places: PLACES.slice(1), steps: 4 },
    gaussianBound({ meanField: true, scan: 'parallel' }),
  ],
  ['counts', { places: PLACES, isCount: true }, settledCounts],
])(
  '%s: the gradient at settled sites is that of the bound settled anew',
  async (_, options, boundWithSitesOf) => {
    const { parameters, parts } = example(options);
    const leaves = leavesOf(parameters);
    const arrays = (await evaluate(float64, leaves)).map((data, i) => ({
      data: [...data],
      shape: leaves[i].shape,
    }));
    const expected = await finiteDifferences((moved) => {
      const at = mapTree(parameters, (__, i) => moved[i]);
      return boundWithSitesOf({ parameters: at, parts })(at);
    }, arrays);
    const actual = await evaluate(
      float64,
      leavesOf(grad(boundWithSitesOf({ parameters, parts }))(parameters)),
    );
    expectClose(
      actual.flatMap((values) => [...values]),
      expected.flat(),
      1e-6,
    );
  },
);

test.each([
  [0, 1, 0.5],
  [3, -1, 2],
  [900, 5, 1],
])('the density of the count %i is that of a fine grid', (y, m, v) => {
  let [total, logFactorial] = [0, 0];
  for (let k = 2; k <= y; k++) logFactorial += Math.log(k);
  for (let f = -15; f < 15; f += 1e-3)
    total += 1e-3 * Math.exp(y * f - Math.exp(f) - logFactorial - (f - m) ** 2 / (2 * v));
  expectClose(countLogDensity(y, m, v), Math.log(total / Math.sqrt(2 * Math.PI * v)), 1e-6);
});
