import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { catalogGraph } from '../../scripts/reproduce/graph-data';
import { workspace } from '../../test/command';
import { gridFiles } from '../../test/grid-files';
import { hasPaperData } from '../../test/node-problems';
import { neighboursOf } from '../data/graph';
import { HostRandom } from '../engine';
import { linkTo } from '../notebook/link';

const grid = gridFiles();
const { credence, json, read, rows, write } = workspace({
  'e.csv': grid.edges,
  'n.csv': grid.nodes,
  'broken.json': '{"version": 1,',
});
const INPUTS = '--input edges=e.csv --input nodes=n.csv';

test('methods --json lists each method with its settings as JSON Schema', async () => {
  const listed = await json('methods');
  expect(listed.map(({ id }) => id)).toEqual(
    expect.arrayContaining(['graph-dgmrf', 'label-propagation', 'igmrf']),
  );
  expect(Object.keys(listed[0])).toEqual(['id', 'task', 'title', 'paper', 'settings']);
  expect(listed[0].settings).toMatchObject({
    type: 'object',
    properties: { layers: { type: 'integer', minimum: 1, maximum: 5, default: 1 } },
  });
});

test.each(['wasm', 'webgpu'])(
  'a run on %s writes its files, and its notebook repeats it exactly',
  async (backend) => {
    const summary = await json(
      `run graph-dgmrf ${INPUTS} --target TARGET --set steps=300 --set layers=2 --seed 5 --backend ${backend} --out ${backend}/first`,
    );
    expect(Object.keys(summary)).toEqual([
      'method',
      'task',
      'backend',
      'seed',
      'settings',
      'metrics',
      'seconds',
      'steps',
      'warnings',
    ]);
    expect(summary).toMatchObject({
      task: 'node-regression',
      backend,
      seed: 5,
      steps: 300,
      settings: { layers: 2 },
      warnings: [],
    });
    expect(JSON.parse(read(`${backend}/first/metrics.json`))).toEqual(summary.metrics);
    const predictions = rows(`${backend}/first/predictions.csv`);
    expect(predictions.map(([id]) => id)).toEqual([...grid.truth.keys()]);
    expect(Math.max(...predictions.map(([id, mean]) => Math.abs(mean - grid.truth.get(id))))).toBeLessThan(5);

    await json(`run ${backend}/first/notebook.json --out ${backend}/again`);
    expect(read(`${backend}/again/predictions.csv`)).toBe(read(`${backend}/first/predictions.csv`));
  },
);

test('a link runs, and a bundled data set needs no files', async () => {
  const direct = await json('run label-propagation --data us-unemployment --out linked');
  expect(direct.backend).toBe('wasm');
  const link = linkTo(JSON.parse(read('linked/notebook.json')), 'https://example.org/');
  expect((await json(`run ${link}`)).metrics).toEqual(direct.metrics);
});

test('a model file filters a series, and answers in the user’s order of rows', async () => {
  write(
    'level.json',
    JSON.stringify({
      states: ['x'],
      transition: { x: 'x' },
      observation: { y: 'x' },
      processSd: 1,
      observationSd: 1,
      initial: { x: { mean: 0, sd: 2 } },
    }),
  );
  write('level.csv', 'year,y\n2002,\n2001,5\n');
  const { metrics } = await json('run kalman --input series=level.csv model=level.json --out level');
  // By hand: the gain is 4/5, and the next year adds a variance of 1.
  const near = (value) => expect.closeTo(value, 9);
  expect(
    rows('level/predictions.csv').map(([time, state, ...rest]) => [time, state, ...rest.map(Number)]),
  ).toEqual([
    ['2002', 'x', near(4), near(Math.sqrt(1.8))],
    ['2001', 'x', near(4), near(Math.sqrt(0.8))],
  ]);
  expect(metrics.logLikelihood).toBeCloseTo(-(5 + Math.log(10 * Math.PI)) / 2, 9);
});

test('the version 1 file and link give the same predictions, and their comparison', async () => {
  write('v1.json', readFileSync('test/fixtures/notebook-v1.json'));
  await json('run v1.json --out file');
  await json(
    `run https://example.org/${readFileSync('test/fixtures/link-v1.txt', 'utf8').trim()} --out link`,
  );
  expect(read('link/predictions.csv')).toBe(read('file/predictions.csv'));
  // By hand: the variance before the last reading is 0.8 + 2.
  expect(Number(rows('file/predictions.csv')[2][2])).toBeCloseTo(4 + (3 * 2.8) / 3.8, 9);
  const [exact, sampled] = rows('link/compare-1.csv');
  expect([exact[0], exact[1], exact[3]]).toEqual(['Extended Kalman filter', '2', '0']);
  expect(Number(sampled[2])).toBeCloseTo(Number(exact[2]), 0);
});

test('the link made from a run’s notebook finds its files in the current folder', async () => {
  await json(`run igmrf ${INPUTS} --seed 3 --out own`);
  await json(`run ${linkTo(JSON.parse(read('own/notebook.json')), 'https://example.org/')} --out own/again`);
  expect(read('own/again/predictions.csv')).toBe(read('own/predictions.csv'));
});

test('a preset is a model, and its notebook repeats the simulation', async () => {
  await json('run bootstrap --input model=pendulum --seed 2 --out swing');
  await json('run swing/notebook.json --out swing/again');
  expect(read('swing/again/predictions.csv')).toBe(read('swing/predictions.csv'));
});

test('--holdout 0 turns the scores off', async () => {
  expect((await json(`run igmrf ${INPUTS} --holdout 0`)).metrics).toEqual({});
});

test.each([
  ['run igmrf --input edges=e.csv nodes=lost.csv', 'lost.csv: there is no such file'],
  [`run igmrf ${INPUTS} --target price`, 'n.csv: there is no column "price"'],
  [
    `run graph-dgmrf ${INPUTS} --set layers=9`,
    'layers of graph-dgmrf must be a whole number from 1 to 5, not 9',
  ],
  [`run graph-dgmrf ${INPUTS} --set depth=2`, 'no setting "depth"'],
  [`run graph-dgmrf ${INPUTS} --set steps`, '--set takes NAME=VALUE'],
  [`run igmrf ${INPUTS} --holdout 1`, '--holdout must be'],
  [`run igmrf ${INPUTS} --seed x`, '--seed must be'],
  [`run igmrf ${INPUTS} --backend cuda`, 'cuda'],
  [`run igmrf ${INPUTS} --out e.csv`, 'e.csv: this is a file, not a folder'],
  [`run igmrf ${INPUTS} --sed 1`, '--sed'],
  ['run igmrf --input edges=e.csv', 'e.csv: a file for the input "nodes" is needed too'],
  ['run kalman --input model=pendulum', 'the term "sin(angle)" is not linear'],
  ['run ekf --input model=pendulum series=n.csv', 'n.csv: there is no column "y"'],
  ['run ekf --data us-unemployment', 'is for node-regression, not filtering'],
  ['run igmrf --data mars', 'no data set "mars"'],
  ['run igmrf', '--data CATALOG_ID or --input'],
  ['run magic --data us-unemployment', 'no method "magic"'],
  ['run broken.json', 'broken.json, line 1: this is not valid JSON'],
  [`run ${linkTo({ version: 2 }, '')}`, 'version 2 comes from a newer Credence'],
  ['run #n=q1YqSy0qzszPU7', 'damaged or cut short'],
  ['run broken.json --seed 1', '--seed cannot be used with a notebook'],
])('%s exits with 2 and one line', async (line, message) => {
  const { code, stdout, stderr } = await credence(line);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(message)]);
});

describe.skipIf(!hasPaperData)(
  'Chameleon as two CSV files with text ids and a random half empty',
  { tags: ['long'] },
  () => {
    async function scoresOnHalf(seed, backend, settings = '') {
      const { graph, target } = (await catalogGraph('wikipedia-chameleon')).data;
      const nodes = new HostRandom(seed).shuffled([...target.values.keys()]);
      const links = nodes.flatMap((node) =>
        [...neighboursOf(graph, node)]
          .filter((other) => other > node)
          .map((other) => `page ${node},page ${other}`),
      );
      write('links.csv', ['source,target', ...links].join('\n'));
      write(
        'pages.csv',
        ['id,traffic', ...nodes.map((node, i) => `page ${node},${i % 2 ? '' : target.values[node]}`)].join(
          '\n',
        ),
      );

      const errorsOf = async (method) => {
        await json(`run ${method} --input edges=links.csv nodes=pages.csv --backend ${backend} --out halves`);
        const answers = rows('halves/predictions.csv').filter((_, i) => i % 2);
        return answers.map(([id, mean, sd]) => ({ error: mean - target.values[id.slice(5)], sd }));
      };
      const rmse = (errors) =>
        Math.sqrt(errors.reduce((total, { error }) => total + error ** 2, 0) / errors.length);
      const ours = await errorsOf(`graph-dgmrf${settings}`);
      const coverage = ours.filter(({ error, sd }) => Math.abs(error) <= 1.645 * sd).length / ours.length;
      return { coverage, ratio: rmse(ours) / rmse(await errorsOf('label-propagation')) };
    }

    // Label propagation's own error swings by a fifth from one half to another.
    test('quick beats label propagation on every half, typically by 18% or more', async () => {
      const ratios = [];
      for (const seed of [1, 2, 3, 4, 5]) {
        const { coverage, ratio } = await scoresOnHalf(seed, 'wasm');
        expect(Math.abs(coverage - 0.9)).toBeLessThanOrEqual(0.04);
        ratios.push(ratio);
      }
      expect(Math.max(...ratios)).toBeLessThan(1);
      expect(ratios.toSorted((a, b) => a - b)[2]).toBeLessThanOrEqual(0.82);
    });

    // A whole training takes a software adapter many minutes. The county map's browser test runs one.
    test('the two back ends give the same scores after a short training', async () => {
      const brief = ' --set steps=100 --set posteriorSamples=20';
      const [onCpu, onGpu] = [await scoresOnHalf(1, 'wasm', brief), await scoresOnHalf(1, 'webgpu', brief)];
      expect(onGpu.ratio).toBeCloseTo(onCpu.ratio, 2);
      expect(onGpu.coverage).toBeCloseTo(onCpu.coverage, 2);
    });
  },
);
