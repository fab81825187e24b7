// What changes when a graph is large.
import { expect, test } from 'vitest';
import { float32 } from '../../../test/backends';
import { apply, invert, matrixOf, product, transposed } from '../../../test/dense';
import { contextOn, openRun } from '../../../test/node-problems';
import { expectClose } from '../../../test/numeric';
import { graphOperators, MOST_NODES_OF_SMALL_GRAPH } from '../../blocks/graph-operators';
import { NO_SCALING } from '../../blocks/scaling';
import { buildGraph } from '../../data/graph';
import { momentsOf } from '../../data/statistics';
import { nodeRegression } from '../../tasks/node-regression';
import { graphDgmrf } from './graph-dgmrf';
import { check } from './graph-dgmrf/fit';
import { deviceBytes } from './graph-dgmrf/limits';
import { modelMaker } from './graph-dgmrf/model';

// Many copies of one weighted path of three nodes, so that a 3 × 3 solve gives every answer.
const PATH = [
  [0, 1, 0],
  [1, 0, 3],
  [0, 3, 0],
];
const size = 3 * Math.ceil((MOST_NODES_OF_SMALL_GRAPH + 1) / 3);
const source = Array.from({ length: size }, (_, node) => node).filter((node) => node % 3 < 2);
const { graph } = buildGraph(size, {
  source,
  target: source.map((node) => node + 1),
  weight: source.map((node) => PATH[node % 3][(node % 3) + 1]),
});
const known = Float64Array.from({ length: size }, (_, node) => [1, NaN, -2][node % 3]);

/** A back end that counts the bytes of the programs that are loaded. */
function counting() {
  const bytes = { now: 0, most: 0 };
  const load = async (plan) => {
    const executable = await float32.load(plan);
    bytes.most = Math.max(bytes.most, (bytes.now += plan.bytes));
    const dispose = () => {
      bytes.now -= plan.bytes;
      executable.dispose();
    };
    return { ...executable, dispose };
  };
  return { backend: { ...float32, load }, bytes };
}

test('the posterior is the dense one, also when the solvers are compiled again for other values', async () => {
  const [layer, noiseSd] = [{ alpha: 1.2, rho: -0.7, gamma: 0.4, bias: 0 }, 0.5];
  const degrees = [1, 4, 3];
  const G = matrixOf(
    3,
    3,
    (i, j) => 1.2 * degrees[i] ** 0.4 * (i === j ? 1 : (-0.7 * PATH[i][j]) / degrees[i]),
  );
  const Q = product(transposed(G), G);
  const { inverse } = invert(matrixOf(3, 3, (i, j) => Q[i][j] + (i === j && i !== 1 ? 4 : 0)));
  const exact = apply(inverse, [4, 0, -8]);

  const structure = { operators: graphOperators(graph, 'as-given') };
  const setup = { graph, structure, scaling: NO_SCALING, posteriorSamples: 6 };
  const model = modelMaker(setup, contextOn(float32))({ layers: [layer], noiseSd });
  for (const scale of [1, 3]) {
    const { mean, sd } = await model.predict(
      known.map((value) => scale * value),
      'full',
    );
    expectClose(
      mean.subarray(-3),
      exact.map((value) => scale * value),
      1e-7,
    );
    // 100,000 draws for each place on the path have a standard error of 0.45%.
    const variances = [0, 1, 2].map(
      (place) => momentsOf(sd.filter((_, node) => node % 3 === place).map((value) => value ** 2 - 0.25)).mean,
    );
    expectClose(
      variances.map((value, place) => value / inverse[place][place]),
      [1, 1, 1],
      0.01,
    );
  }
});

test.each([
  ['graph-dgmrf', { steps: 1, posteriorSamples: 2 }],
  ['label-propagation', { folds: 2 }],
  ['igmrf', { posteriorSamples: 2 }],
])('%s needs under 1 kB a node, and holds none of it once it has answered', async (method, settings) => {
  const { backend, bytes } = counting();
  const data = {
    graph,
    ids: Array.from(known, String),
    target: { name: 'y', values: known },
    features: [],
    warnings: [],
  };
  using run = await openRun(method, { data, split: { heldOut: [0] } }, backend, { settings });
  // The spectrum comes before the first step, and takes no more on a larger graph.
  await run.trainToEnd(({ phase }) => phase === 'Training' && (bytes.most = bytes.now));
  await run.assess('draft');
  expect(bytes.now).toBe(0);
  expect(bytes.most / size).toBeLessThan(1000);
  if (method === 'graph-dgmrf')
    expect(Math.abs(Math.log2(deviceBytes(data, run.setup.settings) / bytes.most))).toBeLessThan(1);
});

test('a run that cannot fit is refused before it starts, and so are too many samples', () => {
  const problem = { graph: { size: 1_000_000, neighbour: { length: 6_000_000 } }, features: [] };
  const checking = (settings) => () => check(problem, graphDgmrf.settings.parse(settings));
  expect(checking({ layers: 5 })).not.toThrow();
  expect(checking({ layers: 5, samples: 100 })).toThrow(
    /1,000,000 nodes and 3,000,000 edges would need.*limit is 4 GiB.*samples/,
  );
  expect(() => nodeRegression.checkSamples(problem, 1000)).toThrow(
    '1,000 samples of 1,000,000 nodes: more than',
  );
});
