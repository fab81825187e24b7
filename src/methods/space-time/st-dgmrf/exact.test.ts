import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { apply, dot, invert, matrixOf, product, transposed } from '../../../../test/dense';
import { degreesOf, randomAdjacency } from '../../../../test/graphs';
import { graphOf } from '../../../../test/node-problems';
import { expectClose, expectTreeGradient, randomValues } from '../../../../test/numeric';
import { constantsLike, evaluate, mapTree, tensor, zeros } from '../../../engine';
import { summariseSpectrum } from '../../../kernels';
import { stDgmrf } from '.';
import { drawFromQ, elbo } from './elbo';
import { linksOf } from './links';
import { compilePosterior } from './posterior';
import { dynamicsOf, priorLogDet, spaceTimeOperator } from './prior';
import { startingPoint } from './start';
import { flipped, structureOf } from './structure';

const KINDS = ['ar', 'diffusion', 'flow', 'advection', 'advection-diffusion', 'neural'];
const SIGMA = 0.25;
const plus = (a, b, sign = 1) => a.map((row, i) => row.map((value, j) => value + sign * b[i][j]));
const identity = (size) => matrixOf(size, size, (i, j) => Number(i === j));
const total = (values) => values.reduce((a, b) => a + b, 0);

/** Random parameters on an irregular graph. */
async function modelWith(chosen, { N = 9, T = 5, covariates = 0, seed = 1 } = {}) {
  const A = randomAdjacency(N, seed, 0.2);
  const directed = matrixOf(N, N, (i, j) => (i < j || (i + j) % 3 === 0 ? A[i][j] : 0));
  const arcs = directed.flatMap((row, i) => row.flatMap((w, j) => (w ? [[i, j, w]] : [])));
  const values = (count, salt) => Float64Array.from(randomValues(count, seed + salt));
  const problem = {
    steps: T,
    graph: graphOf(A),
    arcs: { source: arcs.map(([i]) => i), target: arcs.map(([, j]) => j), weight: arcs.map((arc) => arc[2]) },
    positions: { x: values(N, 1), y: values(N, 2) },
    covariates: Array.from({ length: covariates }, (_, c) => ({ values: values(N * T, 3 + c) })),
  };
  const settings = stDgmrf.settings.parse(chosen);
  const structure = structureOf(problem, settings);
  const mask = new Float64Array(N * T).map((_, cell) => Number(cell % 4 !== 1 && cell % 7 !== 3));
  const readings = { mask, y: values(N * T, 9).map((value, cell) => value * mask[cell]) };
  const parameters = mapTree(startingPoint(structure, readings, settings, seed), ({ shape, size }, i) =>
    tensor(randomValues(size, 100 * seed + i, -0.7, 0.7), shape),
  );
  const spectrum = await summariseSpectrum(float64, structure.operators.normalised, 'eigen', 0);
  const operatorOf = (prior = parameters.prior) => spaceTimeOperator(dynamicsOf(structure, prior));
  const evidence = { ...readings, structure, spectrum, noise: SIGMA };
  const prior = await evaluate(float64, parameters.prior);
  return { N, T, A, directed, problem, evidence, parameters, prior, operatorOf };
}

/** The matrix of a linear map of blocks. */
async function denseOf({ N, T }, map) {
  const values = await evaluate(float64, map(tensor(identity(N * T).flat(), [N, T, N * T])));
  return matrixOf(N * T, N * T, (i, j) => values[i * N * T + j]);
}

const scaledTo = (A, sum) => A.map((row) => row.map((value) => (value * sum) / total(A.flat())));
const relative = (A) => scaledTo(A, A.flat().filter(Boolean).length);

function denseS({ A, N }, layers) {
  const W = relative(A);
  const degrees = degreesOf(W);
  return layers.reduce((S, { logAlpha, freeRho, freeGamma }) => {
    const own = degrees.map((d) => Math.exp(logAlpha[0]) * d ** (1 / (1 + Math.exp(-freeGamma[0]))));
    const entry = (i, j) => own[i] * (Number(i === j) + (Math.tanh(freeRho[0]) * W[i][j]) / degrees[i]);
    return product(matrixOf(N, N, entry), S);
  }, identity(N));
}

/** The paper's formulae, entry by entry, for step k. */
function denseF({ A, N, directed, problem, evidence }, { layers, gain }, k = 0) {
  const { x, y } = problem.positions;
  const [W, U, B] = [relative(A), scaledTo(A, N), scaledTo(directed, N)];
  const dense = ({ weights, bias }, input) =>
    Array.from(bias, (b, row) => b + dot(input, weights.subarray(row * input.length)));
  const layerMatrix = ({ lambda = [1], omega, zeta, d, velocity, network }) => {
    const edge = (i, j) => {
      const n = [x[j] - x[i], y[j] - y[i]].map((part) => part / Math.hypot(x[j] - x[i], y[j] - y[i]));
      if (network) {
        const u = problem.covariates.map(({ values }) => values[k * N + i]);
        const hidden = dense(network[0], [...n, W[i][j], ...u]).map((value) => Math.max(value, 0));
        const [phi, psi] = dense(network[1], hidden).map(Math.tanh);
        return [d[0] ** 2 + phi, psi - d[0] ** 2];
      }
      const value = {
        ar: () => 0,
        diffusion: () => omega[0] * U[i][j],
        flow: () => omega[0] * B[i][j] + zeta[0] * B[j][i],
        advection: () => (-W[i][j] * dot(n, velocity)) / 2,
        'advection-diffusion': () => d[0] ** 2 - dot(n, velocity) / 2,
      }[evidence.structure.transition]();
      return [value, -value];
    };
    const edges = matrixOf(N, N, (i, j) => (A[i][j] ? edge(i, j) : [0, 0]));
    return matrixOf(N, N, (i, j) =>
      i === j ? lambda[0] + total(edges[i].map((pair) => pair[1])) : edges[i][j][0],
    );
  };
  const F = layers.reduce((before, layer) => product(layerMatrix(layer), before), identity(N));
  return F.map((row) => row.map((value) => value * gain[0]));
}

test.each(KINDS)(
  '%s: G is S times the paper’s F, with the log-determinant of S alone',
  async (transition) => {
    const model = await modelWith({ transition, order: 2 }, { covariates: 2 });
    const { N, T, prior, evidence, parameters } = model;
    const blocks = matrixOf(T, T, (k, from) => {
      const S = denseS(model, k === 0 ? prior.first : prior.later);
      const lag = prior.lags[k - from - 1];
      if (k === from) return S;
      return lag && product(S, denseF(model, lag, k)).map((row) => row.map((value) => -value));
    });
    const G = matrixOf(
      N * T,
      N * T,
      (a, b) => blocks[a % T][b % T]?.[Math.floor(a / T)][Math.floor(b / T)] ?? 0,
    );
    expectClose((await denseOf(model, model.operatorOf().linear)).flat(), G.flat(), 1e-10);
    expectClose((await denseOf(model, model.operatorOf().transposed)).flat(), transposed(G).flat(), 1e-10);
    const logDet = await evaluate(
      float64,
      priorLogDet(evidence.structure, evidence.spectrum, parameters.prior),
    );
    expectClose(logDet, invert(G).logDet, 1e-5);
  },
);

test('⟨G u, v⟩ = ⟨u, Gᵀ v⟩ on any graph', () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...KINDS),
      fc.record({ N: fc.integer({ min: 2, max: 12 }), T: fc.integer({ min: 3, max: 7 }), seed: fc.nat(99) }),
      async (transition, sizes) => {
        const { N, T, operatorOf } = await modelWith({ transition, order: 2 }, { ...sizes, covariates: 1 });
        const [u, v] = [1, 2].map((seed) => randomValues(N * T, seed));
        const G = operatorOf();
        const [Gu, Gv] = await evaluate(float64, [
          G.linear(tensor(u, [N, T, 1])),
          G.transposed(tensor(v, [N, T, 1])),
        ]);
        expectClose(dot(v, Gu), dot(u, Gv), 1e-10);
      },
    ),
    { seed: 1, numRuns: 8 },
  ));

async function posteriorOf({ N, T, evidence: { y, mask }, parameters, operatorOf }, draws) {
  using field = await compilePosterior(float64, [N, T], parameters.prior, operatorOf);
  field.set([(inputs) => inputs.y, y], [({ weight }) => weight, mask.map((m) => m / SIGMA)]);
  const { mean, variance } = await field.posterior(draws, 0);
  return { mean: flipped(mean, N), variance: flipped(variance, N) };
}

/** Rauch–Tung–Striebel, for x_k = F (x_(k−1) + b) + S⁻¹ (noise − the layers' biases). */
function smoothed(model, F, b) {
  const { N, T, prior, evidence } = model;
  const [y, mask] = [evidence.y, evidence.mask].map((cells) => flipped(cells, N));
  const inverse = (matrix) => invert(matrix).inverse;
  const steps = [];
  for (let k = 0; k < T; k++) {
    const layers = k === 0 ? prior.first : prior.later;
    const spread = inverse(denseS(model, layers));
    const c = layers.reduce(
      (h, layer) => apply(denseS(model, [layer]), h).map((value) => value + layer.bias[0]),
      F.map(() => 0),
    );
    let [m, P] = [apply(spread, c).map((value) => -value), product(spread, transposed(spread))];
    if (k > 0) {
      const carried = apply(
        F,
        steps[k - 1].m.map((value) => value + b),
      );
      m = m.map((value, i) => value + carried[i]);
      P = plus(P, product(product(F, steps[k - 1].P), transposed(F)));
    }
    const after = inverse(
      plus(
        inverse(P),
        matrixOf(N, N, (i, j) => (i === j ? mask[k * N + i] / SIGMA ** 2 : 0)),
      ),
    );
    const information = apply(inverse(P), m).map((value, i) => value + y[k * N + i] / SIGMA ** 2);
    steps.push({ ahead: { m, P }, m: apply(after, information), P: after });
  }
  for (let k = T - 2; k >= 0; k--) {
    const [now, next] = [steps[k], steps[k + 1]];
    const J = product(product(now.P, transposed(F)), inverse(next.ahead.P));
    const change = apply(
      J,
      next.m.map((value, i) => value - next.ahead.m[i]),
    );
    now.m = now.m.map((value, i) => value + change[i]);
    now.P = plus(now.P, product(product(J, plus(next.P, next.ahead.P, -1)), transposed(J)));
  }
  return { mean: steps.flatMap(({ m }) => m), variance: steps.flatMap(({ P }) => P.map((row, i) => row[i])) };
}

test.each([
  ['advection-diffusion', 'a Kalman smoother'],
  ['none', 'that of each frame alone'],
])('%s: the posterior is %s', async (transition) => {
  const model = await modelWith({ transition });
  const { N, prior, evidence } = model;
  const [lag] = prior.lags;
  const expected = smoothed(model, lag ? denseF(model, lag) : matrixOf(N, N, () => 0), lag?.bias[0] ?? 0);
  const { mean, variance } = await posteriorOf(model, 2000);
  expectClose(mean, expected.mean, 1e-6);
  // 2,000 draws give each variance to 3.2%.
  expectClose(
    variance.map((value, cell) => value / expected.variance[cell]),
    variance.map(() => 1),
    0.13,
  );
  const G = await denseOf(model, model.operatorOf().linear);
  const P = product(transposed(G), G).map((row, i) => row.with(i, row[i] + evidence.mask[i] / SIGMA ** 2));
  const exact = Float64Array.from(invert(P).inverse, (row, i) => row[i]);
  expectClose(flipped(exact, N), expected.variance, 1e-8);
});

test('order 2 with a zero second lag is order 1', async () => {
  const { N, T, parameters, prior, operatorOf } = await modelWith({ order: 2 });
  const [first, second] = parameters.prior.lags;
  const x = tensor(randomValues(N * T, 5), [N, T, 1]);
  const [one, silenced, two] = await evaluate(
    float64,
    [[first], [first, { ...second, gain: zeros([]) }], [first, second]].map((lags) =>
      operatorOf({ ...constantsLike(parameters.prior, prior), lags }).affine(x),
    ),
  );
  expectClose(silenced, one, 1e-12);
  expect(two).not.toEqual(one);
});

test.each([true, false])('q has the entropy of its dense factor (temporal layer: %s)', async (temporalQ) => {
  const model = await modelWith({ temporalQ });
  const q = { ...model.parameters.q, mean: zeros([model.N, model.T]) };
  const factor = await denseOf(model, (r) => drawFromQ(model.evidence, q, r).x);
  const { entropy } = drawFromQ(model.evidence, q, zeros([model.N, model.T, 1]));
  expectClose(await evaluate(float64, entropy), invert(factor).logDet, 1e-5);
  expect(factor[1][0] !== 0).toBe(temporalQ);
});

test.each(['flow', 'advection-diffusion', 'neural'])(
  '%s: the ELBO has the right gradient',
  async (transition) => {
    const { N, T, evidence, parameters } = await modelWith(
      { transition, order: 2, temporalLayers: 1, spatialLayers: 1 },
      { N: 4, T: 3, covariates: 1 },
    );
    const r = tensor(randomValues(N * T * 2, 7), [N, T, 2]);
    const tested = transition === 'neural' ? backends : backends.slice(0, 1);
    await expectTreeGradient(tested, (given) => elbo(evidence, given, r), parameters);
  },
);

test('an edge across a lattice wraps around, and a long edge elsewhere does not', () => {
  const graph = graphOf(matrixOf(9, 9, (i, j) => Number(i === 0 && j === 2)));
  const x = Float64Array.from({ length: 9 }, (_, site) => 10 * (site % 3));
  const y = x.map((_, site) => Math.floor(site / 3));
  expect(linksOf(graph, { x, y }).offset.x[0]).toBe(-10);
  expect(linksOf(graph, { x, y: y.with(8, 2.5) }).offset.x[0]).toBe(20);
});
