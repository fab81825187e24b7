import { expect, test } from 'vitest';
import { readSeriesFile } from '../../../test/own-files';
import { readTimes } from './time';
import { openSeries } from './open';
import { textFile } from '../source-file';

const timesOf = async (dates, reading = {}) => {
  const series = {
    ...textFile('s.csv', ['when;y', ...dates.map((date) => `${date};1`)].join('\n')),
    reading,
  };
  return readTimes(await openSeries({ files: { series }, logs: [] }), [1]);
};
const days = (...dates) => dates.map((date) => Date.parse(`${date}Z`) / 86_400_000);

test.each([
  [['2024-01-31', '2024-02-01']],
  [['2024/1/31', '2024/2/1']],
  [['31/01/2024', '01/02/2024']],
  [['1/31/2024', '2/1/2024']],
  [['31.01.2024', '01.02.2024']],
  [['20240131', '20240201']],
  [['Wed, 31 Jan 24', 'Thu, 1st Feb 24']],
  [['31 Jan 2024', '1-Feb-2024']],
  [['January 31, 2024', 'Feb 1 2024']],
  [['2024-01-31T01:30:00+01:30', '2024-01-31 7:00 PM -05:00']],
])('%j are the last of January and the first of February', async (dates) => {
  expect([...(await timesOf(dates)).values]).toEqual(days('2024-01-31T00:00', '2024-02-01T00:00'));
});

test.each([
  [['2023Q4', '2024 Q1'], 3],
  [['Dec 2023', 'Jan 2024'], 1],
  [['2023-12-31', '2024-01-31'], 1],
])('%j count months', async (dates, step) => {
  const { unit, values } = await timesOf(dates);
  expect([unit, values[1] - values[0]]).toEqual(['month', step]);
});

test('day and month are told apart by which leaves no holes, and otherwise the user is asked', async () => {
  expect((await timesOf(['11/01/2023', '12/01/2023', '01/01/2024'])).unit).toBe('month');
  const doubtful = ['01/01/2024', '02/01/2024', '03/01/2024'];
  await expect(timesOf(doubtful)).rejects.toMatchObject({
    message: 's.csv, line 3, column "when": "02/01/2024" may have the day or the month first',
    answers: [{ reading: { dates: 'day-first' } }, { reading: { dates: 'month-first' } }],
  });
  expect((await timesOf(doubtful, { dates: 'day-first' })).unit).toBe('day');
  await expect(timesOf(['2024-02-28', '2024-02-30'])).rejects.toThrow(
    'line 3, column "when": "2024-02-30" is not a date',
  );
});

test('a month that comes round again does not reorder the rows', async () => {
  const { series } = await readSeriesFile('month,y\n11,1\n12,2\n1,3\n12,4\n');
  expect([...series.targets[0].values]).toEqual([1, 2, 3, 4]);
});

const ROWS = [2001, 2002, 2003, 2004, 2005].map((year, i) => [year, 1.5 + i, i === 2 ? '' : 10 * i]);
const lines = (header, rows) => [header, ...rows].join('\n');

test.each([
  ['wide', lines('year,north,south', ROWS)],
  ['unsorted', lines('year,north,south', ROWS.toReversed())],
  [
    'long',
    lines(
      'year,site,value',
      ROWS.flatMap(([year, a, b]) => [[year, 'north', a], ...(b === '' ? [] : [[year, 'south', b]])]),
    ),
  ],
  [
    'years across',
    ['site', 'north', 'south'].map((name, j) => [name, ...ROWS.map((row) => row[j])]).join('\n'),
  ],
  ['with a row of units', lines('year,north,south\n,[mm],[mm]', ROWS)],
  ['pasted cells', lines('Year,north,south', ROWS).replaceAll(',', '\t').replaceAll('.', ',')],
])('a series that is %s gives the clean result', async (_, text) => {
  const { series } = await readSeriesFile(text);
  expect(series.labels).toEqual(['2001', '2002', '2003', '2004', '2005']);
  expect(series.targets.map(({ name, values }) => [name, ...values])).toEqual([
    ['north', 1.5, 2.5, 3.5, 4.5, 5.5],
    ['south', 0, 10, NaN, 30, 40],
  ]);
});

test('a first column that rises in even steps is the time, whatever its name', async () => {
  const rows = Array.from({ length: 12 }, (_, i) => [5 * i, (i * i) % 7]);
  const { series } = await readSeriesFile(lines('Zeit,Pegel', rows));
  expect([...series.values]).toEqual(rows.map(([time]) => time));
  expect(series.targets.map(({ name }) => name)).toEqual(['Pegel']);
  const uneven = await readSeriesFile(lines('Menge,Pegel', rows.with(4, [21, 2])));
  expect(uneven.series.targets.map(({ name }) => name)).toEqual(['Menge', 'Pegel']);
});

test.each(['0.5\n1.25\n-3\n4.5\n', 'y\n0,5\n1,25\n-3\n4,5\n'])('%j is one series', async (text) => {
  const { series } = await readSeriesFile(text);
  expect(series.targets.map(({ values }) => [...values])).toEqual([[0.5, 1.25, -3, 4.5]]);
});

test.each(['Details,Values\ndate,flow\n', 'date,flow\n,-\n', 'date,flow\nUTC,m3/s\n'])(
  'the header is found in %j',
  async (top) => {
    const { series } = await readSeriesFile(`${top}2020-01,1\n2020-02,2\n2020-03,4\n2020-04,3\n`);
    expect(series.targets).toEqual([{ name: 'flow', values: Float64Array.of(1, 2, 4, 3) }]);
  },
);
