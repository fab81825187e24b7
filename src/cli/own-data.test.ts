import { unzipSync } from 'fflate';
import readXlsx from 'read-excel-file/node';
import { expect, test } from 'vitest';
import { workspace } from '../../test/command';
import { gridFiles } from '../../test/grid-files';
import { momentsOf } from '../data/statistics';

const grid = gridFiles();
const wave = Array.from(
  { length: 40 },
  (_, t) => `${t},${t % 7 === 3 || t > 36 ? '' : (Math.sin(t / 4) + 0.3 * Math.sin(t * t)).toFixed(3)}`,
);
const { bytes, credence, json, rows } = workspace({
  'e.csv': grid.edges,
  'n.csv': grid.nodes,
  'roads.txt': 'From;To\n01002;=1+1\n=1+1;01002\n=1+1;c\nc;c\nc;d\n',
  'towns.txt': 'Rain in towns\n\nTown;Rain\n01002;-1,5\n=1+1;-1\nc;-2,5\nd;-3\n',
  'dates.csv': 'date,flow\n01/02/2024,1\n02/01/2024,2\n03/03/2024,4\n04/04/2024,3\n05/05/2024,5\n',
  'wave.csv': ['t,y', ...wave].join('\n'),
  'level.json': JSON.stringify({
    states: ['level'],
    transition: { level: 'level' },
    observation: { y: 'level' },
    processSd: 0.3,
    observationSd: 0.2,
    initial: { level: { mean: 0, sd: 1 } },
  }),
});

test('inspect finds the roles, and prints a command that runs with the same corrections', async () => {
  const { code, stdout } = await credence('inspect towns.txt roads.txt --missing nodes=-1');
  expect(code).toBe(0);
  expect(stdout).toMatch(/towns.txt: the nodes[^]*--separator semicolon/);
  expect(stdout).toContain('4 nodes, 3 edges');
  const line = /to run one: credence (.*)/.exec(stdout)[1].replace('graph-dgmrf', 'label-propagation');
  expect((await credence(`${line} --holdout 0 --xlsx`)).code).toBe(0);
  const [id, mean] = rows('results/predictions.csv')[1];
  expect([id, Number(mean)]).toEqual([`"'=1+1"`, expect.closeTo(-2, 4)]);
  const [{ data }] = await readXlsx(Buffer.from(bytes('results/predictions.xlsx')));
  expect(data.slice(1, 3).map((cells) => cells.slice(0, 2))).toEqual([
    ['01002', -1.5],
    ['=1+1', expect.closeTo(-2, 4)],
  ]);
  // The saved notebook carries the correction.
  await json('run results/notebook.json --out again');
  expect(rows('again/predictions.csv')).toEqual(rows('results/predictions.csv'));
});

test('a question names the flags that answer it', async () => {
  const { code, stderr } = await credence('inspect dates.csv');
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/line 2.*--dates day-first or --dates month-first\n$/),
  ]);
  expect((await json('inspect dates.csv --dates day-first')).summary).toContain('from 02/01/2024');
});

test('every data set has a credit and a licence, and every download a pinned address', async () => {
  for (const { credit, licence, downloads } of await json('data')) {
    expect(credit && licence).toBeTruthy();
    for (const { url } of downloads) expect(url).toMatch(/\/[0-9a-f]{40}\//);
  }
});

/** Reads the draws by the npy format's own rules, and gives their moments at each place. */
function drawnMoments(npz) {
  const npy = unzipSync(npz)['samples.npy'];
  const start = 10 + npy[8] + 256 * npy[9];
  const count = Number(/'shape': \((\d+)/.exec(new TextDecoder().decode(npy.subarray(10, start)))[1]);
  const values = new Float64Array(npy.slice(start).buffer);
  const width = values.length / count;
  return Array.from({ length: width }, (_, j) =>
    momentsOf(Array.from({ length: count }, (_draw, k) => values[k * width + j])),
  );
}

test.each([
  ['igmrf --input edges=e.csv nodes=n.csv', false],
  ['graph-dgmrf --set steps=200 --input edges=e.csv nodes=n.csv', false],
  ['structural --input series=wave.csv', false],
  ['kalman --input series=wave.csv model=level.json', true],
])('the saved draws of %s have the predicted mean', async (line, isStateSd) => {
  const [out, count] = [line.split(' ')[0], 400];
  await json(`run ${line} --holdout 0 --samples ${count} --out ${out}`);
  const predicted = rows(`${out}/predictions.csv`).map((cells) => cells.slice(-2).map(Number));
  const drawn = drawnMoments(bytes(`${out}/samples.npz`));
  expect(drawn).toHaveLength(predicted.length);
  const errors = predicted.map(([mean, sd], i) => Math.abs(drawn[i].mean - mean) / sd);
  expect(Math.max(...errors)).toBeLessThan(4.5 / Math.sqrt(count));
  // Draws leave out the noise of a new observation.
  const { mean: ratio } = momentsOf(predicted.map(([, sd], i) => drawn[i].sd / sd));
  expect(ratio).toBeGreaterThan(isStateSd ? 0.95 : 0.1);
  expect(ratio).toBeLessThan(1.05);
});
