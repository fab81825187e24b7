import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { COMMAND, workspace } from '../../test/command';
import { ring, textOf } from '../../test/tiny-runs';

const { edges, nodes } = ring().files;
const { bytes, credence, folder, json, node, read, write } = workspace({
  'e.csv': textOf(edges),
  'n.csv': textOf(nodes),
});
const INPUT = '--input edges=e.csv nodes=n.csv';
const TRAIN = `run graph-dgmrf ${INPUT} --target rain --backend wasm --seed 4 --set posteriorSamples=10`;
const has = (name) => existsSync(join(folder, name));

let trained;
beforeAll(async () => (trained = await json(`${TRAIN} steps=100 --out first`)), 60_000);

test('predict gives the run’s predictions and scores without a step, and so does its notebook', async () => {
  const answered = await json(`predict first/model.credence ${INPUT} --out second`);
  expect(answered).toMatchObject({
    steps: 0,
    seed: 4,
    metrics: trained.metrics,
    settings: trained.settings,
    warnings: [],
  });
  expect(read('second/predictions.csv')).toBe(read('first/predictions.csv'));
  await json('run second/notebook.json --out third');
  expect(read('third/predictions.csv')).toBe(read('first/predictions.csv'));
});

test('inspect finds the roles beside a saved model, and prints its command', async () => {
  const { stdout } = await credence('inspect n.csv first/model.credence e.csv');
  expect(stdout).toContain('credence predict first/model.credence --input nodes=n.csv --input edges=e.csv');
});

test('the library answers with a report’s model', async () => {
  const printed = await node(`
    import { predict, run } from 'credence';
    const inputs = { edges: 'e.csv', nodes: 'n.csv' };
    const first = await run('igmrf', { inputs, target: 'rain', backend: 'wasm' });
    const second = await predict(first.model, { inputs });
    console.log(JSON.stringify([first, second].map(({ predictions }) => [...predictions.rows])));`);
  const [first, second] = JSON.parse(printed);
  expect(second).toEqual(first);
});

const withHeading = (model, change) => Buffer.from(change(Buffer.from(model).toString('latin1')), 'latin1');

test.each([
  ['cut short', (model) => model.subarray(0, model.length - 9), 'is cut short or damaged'],
  ['with one bit changed', (model) => model.with(300, model[300] ^ 1), 'does not match its checksum'],
  [
    'from a later release',
    (model) => withHeading(model, (text) => text.replace(' 1 ', ' 2 ')),
    'version 2 comes from a newer Credence',
  ],
  ['that is a table', () => 'id,rain\n', 'this is not a saved model of Credence'],
])('a model %s is refused with the cause', async (_, spoil, cause) => {
  write('bad.credence', spoil(bytes('first/model.credence')));
  const { code, stderr } = await credence(`predict bad.credence ${INPUT}`);
  expect(code).toBe(2);
  expect(stderr).toMatch(/^credence: bad.credence: .*\n$/);
  expect(stderr).toContain(cause);
});

test('data without the model’s target is refused', async () => {
  write('snow.csv', read('n.csv').replace('rain', 'snow'));
  const { code, stderr } = await credence('predict first/model.credence --input edges=e.csv nodes=snow.csv');
  expect([code, stderr]).toEqual([2, expect.stringMatching(/snow.csv.*"rain"/)]);
});

/** Starts a long run, and waits until it trains. */
async function started(line) {
  const child = spawn(process.execPath, [COMMAND, ...line.split(' ')], { cwd: folder });
  const printed = { text: '' };
  child.stderr.on('data', (chunk) => (printed.text += chunk));
  await vi.waitFor(() => expect(printed.text).toMatch(/Training.*: [1-9]/), { timeout: 60_000 });
  return { child, printed };
}

test('Ctrl-C leaves a checkpoint, from which the same command goes on', async () => {
  const line = `${TRAIN} steps=1000000 --out long`;
  const stopped = async () => {
    const { child, printed } = await started(line);
    child.kill('SIGINT');
    expect((await once(child, 'close'))[0]).toBe(130);
    const [, step] = /Stopped at step (\d+) of \d+. The same command goes on from there/.exec(printed.text);
    return { step: Number(step), text: printed.text };
  };
  const first = await stopped();
  expect(readdirSync(join(folder, 'long'))).toEqual(['checkpoint.credence']);
  const second = await stopped();
  expect(second.text).toContain(`The run goes on from its checkpoint at step ${first.step}.`);
  expect(second.step).toBeGreaterThan(first.step);

  // It serves no other run, and is gone once one has ended there.
  expect((await json(`${TRAIN} steps=100 --out long`)).warnings).toEqual([]);
  expect(read('long/predictions.csv')).toBe(read('first/predictions.csv'));
  expect(has('long/checkpoint.credence')).toBe(false);
});

test('a damaged checkpoint costs a warning', async () => {
  mkdirSync(join(folder, 'spoilt'));
  write('spoilt/checkpoint.credence', 'credence-checkpoint 1 0\nhalf');
  const { warnings } = await json(`${TRAIN} steps=100 --out spoilt`);
  expect(warnings).toEqual([expect.stringMatching(/^The run starts from the beginning.*damaged/)]);
  expect(read('spoilt/predictions.csv')).toBe(read('first/predictions.csv'));
});

test('a folder that cannot be made is refused before training', async () => {
  const { code, stderr } = await credence(`${TRAIN} steps=1000000 --out n.csv/results`);
  expect([code, stderr]).toEqual([2, 'credence: n.csv/results: part of this path is a file, not a folder\n']);
});

test('when the results cannot be written, they are saved elsewhere', async () => {
  mkdirSync(join(folder, 'blocked/predictions.csv'), { recursive: true });
  const { code, stderr } = await credence(`${TRAIN} steps=100 --out blocked`);
  const [, rescue] = /predictions.csv: this is a folder, not a file. The results are in (\S+) instead/.exec(
    stderr,
  );
  expect(code).toBe(2);
  expect(readFileSync(join(rescue, 'predictions.csv'), 'utf8')).toBe(read('first/predictions.csv'));
  rmSync(rescue, { recursive: true });
});
