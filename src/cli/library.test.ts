// The built library and the manual's examples, from a folder that has the package installed.
import { describe, expect, test } from 'vitest';
import { workspace } from '../../test/command';
import { blocksOf, TUTORIAL } from '../../test/manual';

const RING = 40;
const level = (i) => 10 + Math.sin((2 * Math.PI * i) / RING);
const nodes = Array.from({ length: RING }, (_, i) => [i, i % 5 === 2 ? '' : level(i)]);
const edges = nodes.map(([i]) => [i, (i + 1) % RING]);
const csv = (header, rows) => [header, ...rows].join('\n');

const { credence, json, node, rows, write } = workspace({
  'neighbours.js': TUTORIAL,
  'edges.csv': csv('source,target', edges),
  'nodes.csv': csv('id,target', nodes),
});
const RING_FILES = '--input edges=edges.csv --input nodes=nodes.csv';

test.each(['library', 'onnx'].flatMap((page) => blocksOf(page, 'js')).map((code, i) => [i + 1, code]))(
  'example %i prints what the manual says',
  async (_, code) => {
    const expected = [...code.matchAll(/^\/\/ → (.*)$/gm)].map(([, line]) => `${line}\n`).join('');
    expect(await node(code)).toBe(expected);
  },
);

test('the command gives the same predictions on one thread and on three', async () => {
  for (const count of ['3', '1']) {
    process.env.CREDENCE_THREADS = count;
    await json(`run graph-dgmrf --data us-unemployment --set steps=50 posteriorSamples=10 --out on-${count}`);
  }
  expect(rows('on-3/predictions.csv')).toEqual(rows('on-1/predictions.csv'));
});

test('paths, files, bytes, rows, records and columns give the answer of the command', async () => {
  const { metrics } = await json(`run label-propagation ${RING_FILES} --seed 3`);
  const printed = await node(`
    import { readFileSync } from 'node:fs';
    import { run } from 'credence';
    const [edges, nodes] = ${JSON.stringify([edges, nodes])};
    const values = Float64Array.from(nodes, ([, value]) => (value === '' ? NaN : value));
    for (const inputs of [
      { edges: 'edges.csv', nodes: 'nodes.csv' },
      { edges: new File([readFileSync('edges.csv')], 'e.csv'), nodes: readFileSync('nodes.csv') },
      { edges, nodes: nodes.map(([id, value]) => ({ id, target: value || undefined })) },
      { edges: edges.map((ends) => Int32Array.from(ends)), nodes: { id: nodes.map(([id]) => BigInt(id)), target: values } },
    ]) console.log((await run('label-propagation', { inputs, seed: 3 })).summary.metrics.rmse);`);
  expect(printed).toBe(`${metrics.rmse}\n`.repeat(4));
});

test('a timer can stop a run, and bad options are refused by name', async () => {
  const printed = await node(`
    import { run } from 'credence';
    const data = 'us-unemployment';
    for (const options of [
      { data, preset: 'paper', signal: AbortSignal.timeout(1000) },
      { data, setings: {} },
      { data, holdout: 2 },
      {},
      { inputs: { edges: 'absent.csv' } },
      { inputs: { edges: [[1, 2], [2, 3]], nodes: { id: [1, 2, 3], target: [1, Infinity, 2] } } },
    ]) await run('graph-dgmrf', options).catch((error) => console.log(error.name, error.message));`);
  expect(printed.trim().split('\n')).toEqual([
    expect.stringMatching(/^TimeoutError/),
    'InputError run has no option "setings"',
    expect.stringMatching(/^InputError .*holdout/),
    expect.stringMatching(/^InputError Give either data/),
    'InputError absent.csv: there is no such file',
    expect.stringMatching(/^InputError nodes.json.*Infinity/),
  ]);
});

describe('the method of the tutorial', () => {
  const PLUGIN = '--plugin neighbours.js';

  test('learns that a smooth ring needs no shrinking, and takes its flags from its schema', async () => {
    const { settings } = await json(
      `${PLUGIN} run shrunk-neighbours ${RING_FILES} --holdout 0 --set steps=300 --out ring`,
    );
    expect(settings).toEqual({ steps: 300, rate: 0.05 });
    for (const [id, mean] of rows('ring/predictions.csv').filter(([i]) => i % 5 === 2))
      expect(Math.abs(mean - level(id))).toBeLessThan(0.05);
    const { code, stderr } = await credence(`run shrunk-neighbours ${RING_FILES} --set rate=2 ${PLUGIN}`);
    expect([code, stderr]).toEqual([2, expect.stringContaining('must be a number from 0.001 to 1')]);
    expect((await json(`${PLUGIN} methods`)).at(-1).settings.properties.steps.maximum).toBe(10_000);
  });

  test('has its place in a sweep', async () => {
    const entries = [{ method: 'shrunk-neighbours' }, { method: 'label-propagation' }];
    const source = { kind: 'catalog', id: 'us-unemployment' };
    const cells = [
      { type: 'data', id: 'd', source },
      { type: 'compare', id: 'c', data: 'd', seeds: 1, entries },
    ];
    write('both.json', JSON.stringify({ version: 1, cells }));
    expect((await credence(`${PLUGIN} sweep both.json --jobs 1`)).stdout).toMatch(
      /Shrunk neighbours \| \d[^]*Label propagation \| \d/,
    );
    expect((await credence('sweep both.json')).stderr).toContain('There is no method "shrunk-neighbours"');
  });

  test.each([
    ['shrunk-neighbours', 'igmrf', 'There is a method "igmrf" already'],
    ['shrunk-neighbours', 'My method', 'lower-case words'],
    ['node-regression', 'regression', 'its task must be one of node-regression, '],
    ['10_000, 200', '100, 200', 'the default of steps is outside its range'],
    ['defineMethod({', 'void ({', 'it adds no method'],
    ['async *fit', 'async * * fit', 'Unexpected token'],
  ])('is refused with %s changed to %s', async (right, wrong, cause) => {
    write('wrong.js', TUTORIAL.replace(right, wrong));
    const { code, stderr } = await credence('--plugin wrong.js methods');
    expect([code, stderr]).toEqual([2, expect.stringMatching(`^credence: wrong.js: .*${cause}.*\n$`)]);
  });
});
