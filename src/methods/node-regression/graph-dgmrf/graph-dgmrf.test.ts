import { describe, expect, test } from 'vitest';
import { backends, float32, float64, gpu } from '../../../../test/backends';
import { apply, dot, invert, matrixOf, product, transposed } from '../../../../test/dense';
import { degreesOf, randomAdjacency } from '../../../../test/graphs';
import { contextOn, fitOn, graphOf, nodeData, openRun } from '../../../../test/node-problems';
import {
  expectClose,
  finiteDifferences,
  randomArray,
  randomValues,
  toTensor,
} from '../../../../test/numeric';
import { graphOperators } from '../../../blocks/graph-operators';
import { NO_SCALING } from '../../../blocks/scaling';
import { column, evaluate, grad, randomKey, tensor, zeros } from '../../../engine';
import { summariseSpectrum } from '../../../kernels';
import { elbo } from './elbo';
import { check } from './fit';
import { layersLogDet, layerStack } from '../../../blocks/dgmrf-layers';
import { modelMaker } from './model';

const scalar = (value) => tensor([value], []);
const traced = ({ alpha, rho, gamma, bias }) => ({
  logAlpha: scalar(Math.log(alpha)),
  rho: scalar(rho),
  gamma: scalar(gamma),
  bias,
});
const operatorsOf = (adjacency) => graphOperators(graphOf(adjacency), 'as-given');

function modelOn(backend, adjacency, learned, { features, posteriorSamples = 100 } = {}) {
  const structure = { operators: operatorsOf(adjacency), features };
  return modelMaker(
    { graph: graphOf(adjacency), structure, scaling: NO_SCALING, posteriorSamples },
    contextOn(backend),
  )(learned);
}

/** G and c of g(x) = G x + c, from the definition of a layer. */
function denseLayers(adjacency, layers) {
  const degrees = degreesOf(adjacency);
  const start = { G: adjacency.map((row, i) => row.map((_, j) => Number(i === j))), c: degrees.map(() => 0) };
  return layers.reduce(({ G, c }, { alpha, rho, gamma, bias }) => {
    const layer = adjacency.map((row, i) =>
      row.map((weight, j) => alpha * degrees[i] ** gamma * (i === j ? 1 : (rho * weight) / degrees[i])),
    );
    return { G: product(layer, G), c: apply(layer, c).map((value) => value + bias) };
  }, start);
}

// Four nodes and two layers, whose posterior is known to six decimals.
const EXAMPLE = {
  adjacency: [
    [0, 1, 1, 0],
    [1, 0, 2, 0],
    [1, 2, 0, 0.5],
    [0, 0, 0.5, 0],
  ],
  layers: [
    { alpha: 1.2, rho: -0.75, gamma: 0.3, bias: 0.1 },
    { alpha: 0.8, rho: 0.5, gamma: 0.7, bias: -0.2 },
  ],
  known: Float64Array.of(1, NaN, -0.5, 2),
  noiseSd: 0.5,
  logEvidence: -4.80415,
};
const THREE_LAYERS = [...EXAMPLE.layers, { alpha: 0.9, rho: -0.6, gamma: 0.1, bias: 0.3 }];

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('the worked example has its log-determinant, offset, mean and standard deviations', async () => {
    const operators = operatorsOf(EXAMPLE.adjacency);
    const layers = EXAMPLE.layers.map(traced);
    const spectrum = await summariseSpectrum(backend, operators.normalised, 'eigen', 0);
    const [logDet, c] = await evaluate(backend, [
      layersLogDet(operators, spectrum, layers),
      layerStack(operators, layers).affine(zeros([4, 1])),
    ]);
    expectClose(logDet, 1.205972, 1e-6 + tolerance);
    expectClose(c, [-0.005059, 0.05892, 0.088422, -0.126131], 1e-6 + tolerance);

    const { mean, sd } = await modelOn(backend, EXAMPLE.adjacency, EXAMPLE, {
      posteriorSamples: 6000,
    }).predict(EXAMPLE.known, 'full');
    expectClose(mean, [0.595623, 0.198422, 0.035625, 1.905039], 1e-6 + tolerance);
    // Three standard errors of 6,000 draws.
    expectClose(
      sd.map((value) => Math.sqrt(value ** 2 - 0.25)),
      [0.399034, 0.467592, 0.33321, 0.486954],
      0.014,
    );
  });

  test('the transposed layers are the adjoint on an irregular weighted graph', async () => {
    const G = layerStack(operatorsOf(randomAdjacency(50, 1)), THREE_LAYERS.map(traced));
    const [u, v] = [randomValues(50, 1), randomValues(50, 2)];
    const [Gu, Gtv] = await evaluate(backend, [G.linear(column(u)), G.transposed(column(v))]);
    expectClose(dot(Gu, v), dot(u, Gtv), tolerance);
  });

  test.each(['eigen', 'series', 'lanczos'])(
    'every gradient of the ELBO equals finite differences (%s)',
    async (method) => {
      const operators = operatorsOf(randomAdjacency(6, 2, 0.4));
      const spectrum = await summariseSpectrum(float64, operators.normalised, method, 0);
      const features = { X: toTensor(randomArray([6, 2], 3)), precision: 0.7 };
      const fixed = {
        operators,
        spectrum,
        features,
        y: column([1, 0, -1, 0.5, 0, 2]),
        mask: column([1, 0, 1, 1, 0, 1]),
      };
      const layer = ([logAlpha, freeRho, freeGamma, bias]) => ({ logAlpha, freeRho, freeGamma, bias });
      const bound = ([mean, freeTau, freeXi, weights, freeSd, logNoise, ...rest]) => {
        const prior = [0, 4, 8].map((at) => layer(rest.slice(at, at + 4)));
        const q = { mean, freeTau, freeXi, layers: [layer(rest.slice(12))] };
        return elbo({ prior, logNoise, q, coefficients: { mean: weights, freeSd } }, fixed, randomKey(1), 3);
      };
      const shapes = [[6, 1], [6, 1], [6, 1], [2, 1], [2, 1], ...Array.from({ length: 16 }, () => [])];
      const arrays = shapes.map((shape, seed) => randomArray(shape, seed, -0.5, 0.5));
      const gradients = await evaluate(backend, grad(bound)(arrays.map(toTensor)));
      (await finiteDifferences(bound, arrays)).forEach((slopes, i) =>
        expectClose(gradients[i], slopes, 1e-6 + 5 * tolerance),
      );
    },
  );

  test('with features, the posterior is that of the dense Gaussian process', async () => {
    const adjacency = randomAdjacency(30, 4);
    const X = matrixOf(30, 3, (i, j) => randomValues(30, 10 + j)[i]);
    const known = Float64Array.from(randomValues(30, 5), (value, i) => (i % 3 === 0 ? NaN : value));
    const seen = [...known.keys()].filter((i) => i % 3 !== 0);
    const { G, c } = denseLayers(adjacency, THREE_LAYERS);
    const priorMean = apply(invert(G).inverse, c).map((value) => -value);
    const K = invert(product(transposed(G), G)).inverse.map((row, i) =>
      row.map((value, j) => value + dot(X[i], X[j])),
    );
    const cross = K.map((row) => seen.map((j) => row[j]));
    const gain = product(cross, invert(seen.map((i) => seen.map((j) => K[i][j] + 0.09 * (i === j)))).inverse);

    const features = { X: tensor(X.flat(), [30, 3]), precision: 1 };
    const model = modelOn(
      backend,
      adjacency,
      { layers: THREE_LAYERS, noiseSd: 0.3 },
      { features, posteriorSamples: 2000 },
    );
    const { mean, sd } = await model.predict(known, 'full');
    expectClose(
      mean,
      apply(
        gain,
        seen.map((i) => known[i] - priorMean[i]),
      ).map((value, i) => value + priorMean[i]),
      1e-7 + tolerance,
    );
    expectClose(
      sd.map((value, i) => value / Math.sqrt(K[i][i] - dot(gain[i], cross[i]) + 0.09)),
      X.map(() => 1),
      0.055,
    );
  });
});

test('the ELBO is its closed form for a Gaussian q, and stays below the evidence', async () => {
  const { adjacency, layers, known, noiseSd } = EXAMPLE;
  const operators = operatorsOf(adjacency);
  const spectrum = await summariseSpectrum(float64, operators.normalised, 'eigen', 0);
  const free = ({ alpha, rho, gamma, bias }) => ({
    ...traced({ alpha, rho, gamma }),
    freeRho: scalar(Math.atanh(rho)),
    freeGamma: scalar(Math.log(gamma / (1 - gamma))),
    bias: scalar(bias),
  });
  const [nu, tau, xi] = [
    [0.6, 0.2, 0, 1.9],
    [0.5, 0.6, 0.4, 0.7],
    [0.7, 0.6, 0.6, 0.8],
  ];
  const qLayer = { alpha: 0.9, rho: 0.2, gamma: 0.2, bias: 0 };
  const unconstrained = (values) => column(values.map((value) => Math.log(Math.expm1(value))));
  const q = {
    mean: column(nu),
    freeTau: unconstrained(tau),
    freeXi: unconstrained(xi),
    layers: [free(qLayer)],
  };
  const fixed = { operators, spectrum, y: column([1, 0, -0.5, 2]), mask: column([1, 0, 1, 1]) };
  const [estimate] = await evaluate(
    float64,
    elbo({ prior: layers.map(free), logNoise: scalar(Math.log(noiseSd)), q }, fixed, randomKey(3), 1_000_000),
  );

  const { G, c } = denseLayers(adjacency, layers);
  const S = denseLayers(adjacency, [qLayer]).G.map((row, i) => row.map((value, j) => xi[i] * value * tau[j]));
  const squares = (values) => dot(values.flat(), values.flat());
  const roughness = squares(apply(G, nu).map((value, i) => value + c[i])) + squares(product(G, S));
  const misfit =
    [0, 2, 3].reduce((total, i) => total + (known[i] - nu[i]) ** 2 + squares(S[i]), 0) / noiseSd ** 2;
  const exact = -(roughness + misfit) / 2 + invert(G).logDet - 3 * Math.log(noiseSd) + invert(S).logDet;
  expect(Math.abs(estimate - exact)).toBeLessThan(0.006);
  const bound = estimate + 4 / 2 - (3 / 2) * Math.log(2 * Math.PI);
  expect(bound).toBeLessThan(EXAMPLE.logEvidence);
  expect(bound).toBeGreaterThan(EXAMPLE.logEvidence - 0.5);
});

test('the prior correlation is that of the dense inverse', async () => {
  const adjacency = randomAdjacency(20, 6);
  const { G } = denseLayers(adjacency, EXAMPLE.layers);
  const K = invert(product(transposed(G), G)).inverse;
  const correlation = await modelOn(float64, adjacency, EXAMPLE, { posteriorSamples: 4000 }).priorCorrelation(
    7,
  );
  expectClose(
    correlation,
    K[7].map((value, i) => value / Math.sqrt(K[7][7] * K[i][i])),
    0.01,
  );
});

describe('training', () => {
  const loaded = nodeData(randomAdjacency(40, 7), randomValues(40, 8), {
    heldOut: [1, 5, 9],
    features: [randomValues(40, 9)],
  });

  test.each([
    { layers: 3, variationalLayers: 2, logDet: 'series' },
    { variationalLayers: 0, gamma: '0', logDet: 'lanczos', weighted: false },
    { layers: 2, gamma: '1', features: false, start: 'random' },
  ])('the two back ends agree with %o', async (variant) => {
    const choices = { settings: { ...variant, steps: 60 } };
    const [cpu, shaders] = [
      await fitOn('graph-dgmrf', loaded, float32, choices),
      await fitOn('graph-dgmrf', loaded, gpu, choices),
    ];
    for (const part of ['mean', 'sd']) expectClose(shaders[part], cpu[part], 2e-3);
    if ('gamma' in variant) expect(cpu.values.gamma1).toBe(Number(variant.gamma));
  });

  test('watching drafts does not change the result', async () => {
    const choices = { settings: { steps: 100 } };
    using run = await openRun('graph-dgmrf', loaded, float32, choices);
    for await (const { model } of run.train()) if (model) await run.assess('draft');
    expect((await run.assess('full')).mean).toEqual(
      (await fitOn('graph-dgmrf', loaded, float32, choices)).mean,
    );
  });

  test('a run that diverges stops at its last good state, and names the step and a cure', async () => {
    let reads = 0;
    const failing = {
      ...float32,
      async load(plan) {
        const executable = await float32.load(plan);
        const read = async (regions) => {
          const values = await executable.read(regions);
          return ++reads === 4 ? values.map((part) => part.fill(NaN)) : values;
        };
        return { ...executable, read };
      },
    };
    const { steps, warnings, mean } = await fitOn('graph-dgmrf', loaded, failing);
    expect(steps).toBe(75);
    expect(warnings).toEqual([expect.stringMatching(/diverged after step 75.*Lower the rate/)]);
    expect(mean.every(Number.isFinite)).toBe(true);
  });

  test('values that overflow float32 are refused with the cure', async () => {
    const huge = nodeData(randomAdjacency(10, 1), randomValues(10, 1, 1e25, 1e26));
    await expect(fitOn('graph-dgmrf', huge, float32, { preset: 'paper' })).rejects.toThrow(
      'standardise=true',
    );
  });

  test('eigenvalues of a large graph are refused before any work, with the size', () => {
    expect(() => check({ graph: { size: 103_106 } }, { logDet: 'eigen' })).toThrow(
      /103,106 nodes would need 40554 MiB.*lanczos/,
    );
  });
});
