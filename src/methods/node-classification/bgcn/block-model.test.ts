import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../../test/backends';
import { matrixOf } from '../../../../test/dense';
import { randomAdjacency } from '../../../../test/graphs';
import { graphOf } from '../../../../test/node-problems';
import { expectClose, randomValues } from '../../../../test/numeric';
import { strataOf } from '../../../blocks/strata';
import { edgesOf } from '../../../data/graph';
import { evaluate, HostRandom, mean, randomKey, scan, split, tensor } from '../../../engine';
import { SparsePattern } from '../../../kernels';
import { compileBlockAscent, scaledGradients } from './block-ascent';
import { blockSampler, linkChance } from './block-sampling';

const [SIZE, K, DELTA] = [10, 3, 0.02];
const adjacency = randomAdjacency(SIZE, 4, 0.2);
const graph = graphOf(adjacency);
const links = new SparsePattern(graph.rowStart, graph.neighbour, SIZE);
const start = { phi: randomValues(SIZE * K, 1, 0.1, 2), theta: randomValues(2 * K, 2, 0.5, 3) };
const parameters = { phi: tensor(start.phi, [SIZE, K]), theta: tensor(start.theta, [2, K]) };
const total = (values) => values.reduce((a, b) => a + b, 0);

function begin(program, schedule) {
  for (const [name, values] of Object.entries({ ...start, ...schedule }))
    program.write((state) => state[name], values);
}

function modelOf({ phi, theta }) {
  const own = (at) => phi.slice(at - (at % K), at - (at % K) + K);
  return {
    pi: Float64Array.from(phi, (value, at) => value / total(own(at))),
    beta: Float64Array.from(theta.slice(K), (value, k) => value / (value + theta[k])),
    delta: DELTA,
  };
}

/** The sum over the K² communities of a pair's two ends. */
function enumerated({ pi, beta, delta }, a, b, y) {
  const bernoulli = (p) => (y ? p : 1 - p);
  return total(
    matrixOf(K, K, (k, l) => pi[a * K + k] * pi[b * K + l] * bernoulli(k === l ? beta[k] : delta)).flat(),
  );
}

function logLikelihood(values) {
  const model = modelOf(values);
  return total(
    matrixOf(SIZE, SIZE, (a, b) => (a < b ? Math.log(enumerated(model, a, b, adjacency[a][b])) : 0)).flat(),
  );
}

/** x ∂L/∂x by central differences. */
const [byPhi, byTheta] = ['phi', 'theta'].map((name) =>
  start[name].map((x, i) => {
    const at = (step) => logLikelihood({ ...start, [name]: start[name].with(i, x + step) });
    return (x * (at(1e-5) - at(-1e-5))) / 2e-5;
  }),
);

test('the chance of a link is the sum over the communities of both ends', () => {
  fc.assert(
    fc.property(fc.nat(1000), (seed) => {
      const model = modelOf({
        phi: randomValues(2 * K, seed, 0, 1),
        theta: randomValues(2 * K, seed + 1, 0, 1),
      });
      const chance = linkChance(model, 0, 1);
      expectClose([chance, 1 - chance], [enumerated(model, 0, 1, 1), enumerated(model, 0, 1, 0)], 1e-12);
    }),
  );
});

test.each(backends)(
  'a full step follows finite differences of Σ log Z ($label)',
  async ({ backend, tolerance }) => {
    using program = await compileBlockAscent(backend, graph, {
      classes: K,
      delta: DELTA,
      batch: SIZE,
      seed: 0,
    });
    begin(program, { size: [2], time: [4] });
    await program.run();
    const { phi, theta } = await program.read((state) => state);
    const stepped = (values, slopes) => values.map((x, i) => Math.abs(x - 0.001 * x + slopes[i]));
    expectClose(phi, stepped(start.phi, byPhi), Math.max(tolerance, 1e-7));
    expectClose(theta, stepped(start.theta, byTheta), Math.max(tolerance, 1e-7));
  },
);

test('the sampled sums are unbiased', async () => {
  const { draw, weight } = strataOf(SIZE, 4);
  const { outputs } = scan(
    (key) => {
      const [next, batchKey, partnerKey] = split(key, 3);
      const from = (batch) =>
        scaledGradients(links, parameters, DELTA, { batch, partners: draw(partnerKey), weight });
      return { carry: next, output: [from(tensor([0, 1, 2, 3])).phi, from(draw(batchKey)).theta] };
    },
    randomKey(1),
    undefined,
    { length: 40_000 },
  );
  const [phi, theta] = await evaluate(
    float64,
    outputs.map((draws) => mean(draws, 0)),
  );
  expectClose(phi, byPhi.slice(0, 4 * K), 3e-3);
  expectClose(theta, byTheta, 5e-3);
});

test('a step moves one batch of nodes, and many steps raise the likelihood', async () => {
  using program = await compileBlockAscent(float32, graph, { classes: K, delta: DELTA, batch: 4, seed: 0 });
  begin(program, { size: [1], time: [100] });
  await program.run();
  const moved = await program.read(({ phi }) => phi);
  expect(moved.filter((value, at) => value !== start.phi[at])).toHaveLength(4 * K);
  await program.run(500);
  expect(logLikelihood(await program.read((state) => state))).toBeGreaterThan(logLikelihood(start) + 2);
});

test.each([
  ['mixed', modelOf(start)],
  [
    'hard',
    {
      pi: Float64Array.from(start.phi, (_, at) => Number(Math.floor(at / K) % K === at % K)),
      beta: Float64Array.of(0.7, 0.01, 1),
      delta: 0.1,
    },
  ],
])('with %s memberships, each pair is drawn as often as its binomial mean', (_, model) => {
  const draws = 4000;
  const [sample, random] = [blockSampler(model), new HostRandom(1)];
  const counts = matrixOf(SIZE, SIZE, () => 0);
  for (let i = 0; i < draws; i++) {
    const { source, target } = edgesOf(sample(random));
    source.forEach((a, edge) => counts[a][target[edge]]++);
  }
  for (let b = 0; b < SIZE; b++) {
    for (let a = 0; a < b; a++) {
      const p = enumerated(model, a, b, 1);
      expect(Math.abs(counts[a][b] - draws * p)).toBeLessThanOrEqual(4 * Math.sqrt(draws * p * (1 - p)));
    }
  }
});
