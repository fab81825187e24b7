import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { COMMAND, workspace } from '../../../test/command';
import { blocksOf } from '../../../test/manual';

// `.ci/run` installs GNU parallel.
const LAUNCHER = String(spawnSync('parallel', ['--version']).stdout).startsWith('GNU')
  ? ['parallel', '--quote']
  : ['xargs', '-P4', '-I{}'];
const [GRID] = blocksOf('sweeps', 'json');
const { credence, folder, read, write } = workspace({
  'grid.json': GRID,
  'edges.csv': 'source,target\na,b\nb,c\nc,d\nd,e\ne,f',
  'nodes.csv': 'id,target\na,1\nb,2\nc,4\nd,3\ne,6\nf,5',
});
const pluginWith = (fit) => `import { defineMethod } from 'credence';
  defineMethod({ id: 'dies', task: 'filtering', title: 'Dies', fit: ${fit} });`;
const withoutSeconds = (name) => read(name).replaceAll(/,[^,\n]*,[^,\n]*$/gm, '');
const trialsIn = (name) => readdirSync(join(folder, name, 'trials')).filter((file) => file.endsWith('.json'));

beforeAll(async () => {
  expect((await credence('sweep grid.json --out whole')).stdout).toContain('particles=1000');
}, 240_000);

test('a sweep gives the table of the comparison in one process', async () => {
  await credence('run grid.json --out one');
  expect(withoutSeconds('whole/compare-1.csv')).toBe(withoutSeconds('one/compare-1.csv'));
  expect(trialsIn('whole')).toHaveLength(12);
});

test(`four shards under ${LAUNCHER[0]}, of which one is killed and started again, merge to that table`, async () => {
  const shard = ['sweep', 'grid.json', '--out', 'parts', '--jobs', '1', '--shard'];
  // The shard is killed as it hands out its second trial, however fast the machine is.
  write(
    'kills.js',
    `${pluginWith('async function* () {}')}
    process.on('message', ({ entry }) => entry?.method === 'bootstrap' && process.kill(process.ppid, 'SIGKILL'));`,
  );
  expect((await credence(`--plugin kills.js ${shard.join(' ')} 2/4`)).code).toBe('SIGKILL');
  const parallel = (...shards) =>
    execFileSync(LAUNCHER[0], [...LAUNCHER.slice(1), process.execPath, COMMAND, ...shard, '{}/4'], {
      cwd: folder,
      input: shards.join('\n'),
      stdio: 'pipe',
    });
  parallel('1', '3', '4');

  const early = await credence('merge parts');
  expect(early.code).toBe(2);
  expect(early.stderr).toMatch(
    /missing: .*particles=1000\), seed 1\ncredence: parts: 2 of 12 trials missing/,
  );
  expect(existsSync(join(folder, 'parts/comparison.json'))).toBe(false);
  expect((await credence('merge parts --partial --out so-far')).code).toBe(0);

  const before = Object.fromEntries(trialsIn('parts').map((name) => [name, read(`parts/trials/${name}`)]));
  parallel('1', '2', '3', '4');
  // A trial that ran again would have other seconds.
  for (const [name, text] of Object.entries(before)) expect(read(`parts/trials/${name}`)).toBe(text);
  expect((await credence('merge parts')).code).toBe(0);
  expect(withoutSeconds('parts/compare-1.csv')).toBe(withoutSeconds('whole/compare-1.csv'));
});

test('several folders merge, a damaged trial is run again, and a larger grid keeps what is done', async () => {
  const [first, second] = trialsIn('whole');
  for (const name of ['a', 'b']) cpSync(join(folder, 'whole'), join(folder, name), { recursive: true });
  write(`a/trials/${first}`, '{"format":');
  rmSync(join(folder, 'b/trials', second));
  await credence('merge a b --out ab');
  expect(read('ab/compare-1.csv')).toBe(read('whole/compare-1.csv'));

  write('more.json', GRID.replace('"seeds": 4', '"seeds": 5'));
  expect((await credence('sweep more.json --out a')).stderr).toMatch(
    /cut short\n15 trials, of which 11 done before/,
  );
  expect((await credence('merge a b')).stderr).toContain('b: this is another sweep than a');
});

test('a changed file makes new trials', async () => {
  await credence('run label-propagation --input edges=edges.csv --input nodes=nodes.csv --out own');
  const {
    version,
    cells: [data],
  } = JSON.parse(read('own/notebook.json'));
  const cell = {
    type: 'compare',
    id: 'c',
    data: data.id,
    seeds: 1,
    entries: [{ method: 'label-propagation' }],
  };
  write('own/grid.json', JSON.stringify({ version, cells: [data, cell] }));
  await credence('sweep own/grid.json');
  write('nodes.csv', `${read('nodes.csv')}0`);
  expect((await credence('sweep own/grid.json')).stderr).toMatch(
    /nodes.csv has changed.*\n1 trial, of which 0 done/,
  );
  expect(read('sweep/comparison.json')).not.toContain('"path"');
});

test('a trial whose process dies is named, and the others are kept', async () => {
  write('dies.js', pluginWith("() => process.kill(process.pid, 'SIGKILL')"));
  write('risky.json', GRID.replace('"ukf"', '"dies"').replace('"seeds": 4', '"seeds": 1'));
  const { code, stderr } = await credence('--plugin dies.js sweep risky.json --out risky --jobs 1');
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/Dies, seed 0 failed: its process ended with SIGKILL[^]*1 trial failed/),
  ]);
  expect(trialsIn('risky')).toHaveLength(2);
});

test.each([
  ['sweep grid.json --shard 0/4', '--shard takes I/N with I from 1 to N'],
  ['sweep grid.json --jobs many', '--jobs must be a whole number'],
  ['sweep grid.json --out grid.json', 'grid.json/trials: part of this path is a file'],
  ['merge nowhere', 'nowhere/sweep.json: there is no such file'],
])('%s is refused', async (line, cause) => {
  const { code, stderr } = await credence(line);
  expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

test('a folder of version 1 merges as it did', async () => {
  cpSync('test/fixtures/sweep-v1', join(folder, 'old'), { recursive: true });
  await credence('merge old --out again');
  expect(read('again/compare-1.csv')).toBe(readFileSync('test/fixtures/sweep-v1/compare-1.csv', 'utf8'));
});
