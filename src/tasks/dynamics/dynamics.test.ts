import { strToU8, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { lagRows } from '../../../test/dynamics-methods';
import { readSeriesFile } from '../../../test/own-files';
import { plants } from '../../data/series/plants';
import { dynamics } from '.';

const names = (columns) => columns.map(({ name }) => name);
const linesOf = (phase, prefix = '') => lagRows(10, phase).map(({ t, u, y }) => `${prefix}${t},${u},${y}`);
const problemOf = (data, request = {}) =>
  dynamics.problem(data, dynamics.split(data, { split: { share: 0 }, ...request }));

test('recordings come from a column, in any order of rows, or from the files of an archive', async () => {
  const [a, b] = [linesOf(0, 'a.csv,'), linesOf(1, 'b.csv,')];
  const files = { 'a.csv': linesOf(0), 'b.csv': linesOf(1) };
  const archive = zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, lines]) => [name, strToU8(['t,u,y', ...lines].join('\n'))]),
    ),
  );
  for (const content of [
    ['Run,t,u,y', ...a, ...b].join('\n'),
    ['Run,t,u,y', ...a.flatMap((line, i) => [line, b[i]])].join('\n'),
    archive,
  ]) {
    const data = await readSeriesFile(content);
    expect(data.series.recordings).toEqual([
      { name: 'a.csv', start: 0 },
      { name: 'b.csv', start: 10 },
    ]);
    const { targets, controls, starts, times } = problemOf(data);
    expect([names(targets), names(controls), starts, times]).toEqual([['y'], ['u'], [0, 10], undefined]);
    expect([...targets[0].values]).toEqual([...lagRows(10, 0), ...lagRows(10, 1)].map(({ y }) => y));
    const hidden = problemOf(data, { split: { share: 0.2 }, protocol: 'mr-gpssm' }).targets[0].values;
    expect(hidden.findIndex(Number.isNaN)).toBe(10);
  }
});

const LOG = 'time,valve,heat\n0,1,5\n1,,6\n2,3,5\n4,4,7\n5,2,6\n6,1,\n7,2,\n8,3,\n';

test('a column that is filled in the forecast’s rows is a control, and keeps its value through a past gap', async () => {
  const data = await readSeriesFile(LOG);
  const { targets, controls } = problemOf(data);
  expect([names(targets), names(controls)]).toEqual([['heat'], ['valve']]);
  expect([...controls[0].values]).toEqual([1, 1, 3, 3, 4, 2, 1, 2, 3]);
  expect(data.warnings).toEqual([
    expect.stringContaining('taken as controls'),
    expect.stringContaining('through 1 gap'),
  ]);
});

test('a future control that is missing is refused by its row', async () => {
  await expect(readSeriesFile(LOG.replace('7,2,', '7,,'), { controls: ['valve'] })).rejects.toThrow(
    's.csv, line 8, column "valve": the forecast for "7" needs this control',
  );
});

test('the kink has its published values', () => {
  expect([-1, 0, 1].map(plants.get('kink').truth.next)).toEqual(
    [0.476812, 0.5, -3.284782].map((value) => expect.closeTo(value, 6)),
  );
});

test('a plant’s knob out of its range is refused', async () => {
  await expect(readSeriesFile('{"plant": "kink", "rows": 1000000000}')).rejects.toThrow(
    'at rows: it must be from 50',
  );
});

test('a short recording does not make the file a long table', async () => {
  const { series } = await readSeriesFile(
    ['run,t,u,y', ...linesOf(0, 'a,'), ...linesOf(1, 'b,').slice(0, 3)].join('\n'),
  );
  expect([names(series.targets), series.recordings.length]).toEqual([['y'], 2]);
});
