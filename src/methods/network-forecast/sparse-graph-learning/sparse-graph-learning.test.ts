import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../../test/backends';
import { fitOn } from '../../../../test/node-problems';
import { expectClose, expectTreeGradient, randomValues } from '../../../../test/numeric';
import { fileOf } from '../../../../test/own-files';
import { sensorsFrom, testForecastMethod, waveFiles } from '../../../../test/sensor-methods';
import { gpvar, gpvarDrive } from '../../../data/catalog/simulate-gpvar';
import { momentsOf } from '../../../data/statistics';
import { evaluate, HostRandom, square, sum, tensor } from '../../../engine';
import { check } from './fit';
import { neighboursOfArcs } from './neighbours';
import { PREDICTORS } from './predictors';
import { sparseGraphLearning } from '.';

const ID = 'sparse-graph-learning';
const brief = { steps: 3, width: 4, batch: 2, history: 4, neighbours: 2, dummies: 1, points: 24 };
testForecastMethod(ID, { brief, learns: { steps: 200 } });

const spike = (node, value) => Array.from({ length: 30 }, (_, at) => (at === node ? value : 0));
const DRIVE = [0.1, -0.4, -0.1, -0.3, 0.1, 0.2, ...Array(24).fill(0)];

test('GPVAR has its drive, its 49 edges, its spread and the known error of persistence', async () => {
  expectClose(gpvarDrive(spike(0, 0.1), spike(3, 0.05)), DRIVE, 1e-12);
  const data = await sensorsFrom(gpvar(6000));
  expect(data.layout.arcs.source).toHaveLength(98);
  expectClose(momentsOf(data.values).sd, 1.058, 0.005);
  expectClose(
    (await fitOn('persistence', { data, split: { share: 0.5 } }, float32)).metrics.mae,
    0.984,
    0.02,
  );
});

test('the frozen filter on the true graph is the generator, for one step and for two', async () => {
  const graph = neighboursOfArcs((await sensorsFrom(gpvar(10))).layout.arcs, 30);
  const { start, predict } = PREDICTORS.filter({ horizon: 2, mode: 'identification' });
  const [older, newer] = [spike(0, 0.1), spike(3, 0.05)];
  const past = tensor(
    older.flatMap((value, node) => [9, value, newer[node]]),
    [30, 3],
  );
  const first = DRIVE.map(Math.tanh);
  const second = gpvarDrive(newer, first).map(Math.tanh);
  expectClose(
    await evaluate(float64, predict(start, { past }, [graph, graph])),
    first.flatMap((value, node) => [value, second[node]]),
    1e-6,
  );
});

test.each(['traffic', 'recurrent', 'filter'])(
  '%s: its gradient, and a site hears only those within its hops upstream',
  async (name) => {
    const { start, predict, hops } = PREDICTORS[name](
      { sites: 6, history: 4, context: 1, width: 2, horizon: 1, mode: 'joint' },
      new HostRandom(1),
    );
    const chain = neighboursOfArcs({ source: [0, 1, 2, 3, 4], target: [1, 2, 3, 4, 5] }, 6);
    const past = randomValues(24, 2);
    const forecast = (parameters, values = past) =>
      predict(
        parameters,
        {
          past: tensor(values, [6, 4]),
          seen: tensor(Array(24).fill(1), [6, 4]),
          context: tensor(Array(6).fill(1), [6, 1]),
        },
        [chain, chain, chain],
      );
    const [before, after] = await evaluate(float64, [forecast(start), forecast(start, past.with(7, 3))]);
    expect([...before.keys()].filter((site) => before[site] !== after[site])).toEqual(
      [1, 2, 3, 4].slice(0, hops + 1),
    );
    await expectTreeGradient(backends.slice(0, 2), (parameters) => sum(square(forecast(parameters))), start);
  },
);

test('SNS finds the graph of GPVAR, writes it, and its error bars are right', async () => {
  const settings = {
    predictor: 'filter',
    mode: 'identification',
    history: 4,
    batch: 64,
    steps: 900,
    graphRate: 0.1,
    points: 24,
  };
  const { values, metrics, tables } = await fitOn(
    ID,
    { data: await sensorsFrom(gpvar(3000)), split: { share: 0.2 } },
    float32,
    { settings },
  );
  expect([values.wrongEdges, metrics.edgesUnlikeGiven]).toEqual([0, 0]);
  expect(tables.edges.rows.filter(([, , p]) => p > 0.5)).toHaveLength(98);
  expectClose([metrics.mae, metrics.coverage90], [0.4 * Math.sqrt(2 / Math.PI), 0.9], 0.015);
});

const withEdges = async () => ({
  data: await sensorsFrom({
    ...waveFiles({ asked: 2 }),
    edges: fileOf('e.csv', 'source,target\na,b\nb,c\nd,e\n'),
  }),
  split: { share: 0.2 },
});

test.each([
  { sampler: 'bes', perLayer: true, surrogate: false },
  { sampler: 'concrete', scorer: 'low-rank' },
  { sampler: 'straight-through', predictor: 'recurrent' },
  { scorer: 'input', graphDraws: 3 },
  { mode: 'identification' },
  { predictor: 'filter', neighbours: 64, dummies: 63, temperature: 0.25 },
])('the graph moves under %j', async (variant) => {
  const edgesAt = async (graphRate) =>
    (await fitOn(ID, withEdges(), float32, { settings: { ...brief, ...variant, graphRate } })).tables.edges
      .rows;
  expect(await edgesAt(0.5)).not.toEqual(await edgesAt(1e-5));
});

test('a fixed graph changes the forecast, and no edges are written', async () => {
  const [none, given] = await Promise.all(
    ['none', 'given'].map((graph) => fitOn(ID, withEdges(), float32, { settings: { ...brief, graph } })),
  );
  expect(given.mean).not.toEqual(none.mean);
  expect(given.tables.edges).toBeUndefined();
});

test('more sites than it can score the pairs of are refused', () => {
  const problem = { file: 'a.csv', sites: Array(1001).fill('a') };
  expect(() => check(problem, sparseGraphLearning.settings.parse({}))).toThrow(
    /2 to 1000 sites.*flow-forecast/,
  );
});

test.each([
  [{ graph: 'given' }, {}, 'graph=given needs a file of edges'],
  [{ predictor: 'filter' }, { change: (value) => 60 + value }, 'the filter forecasts values from −1 to 1'],
  [{ batch: 512, width: 512, predictor: 'recurrent', history: 96 }, {}, 'its limit is 80 million'],
])('refuses %j', async (settings, options, message) => {
  await expect(
    fitOn(ID, { data: await sensorsFrom(waveFiles(options)), split: { share: 0 } }, float32, { settings }),
  ).rejects.toThrow(message);
});
