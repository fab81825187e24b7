import { expect, test } from 'vitest';
import { textFile } from './source-file';
import { readTable } from './table';
import { readTimes } from './time';

const timesOf = (dates) =>
  readTimes(readTable(textFile('s.csv', ['when;y', ...dates.map((date) => `${date};1`)].join('\n'))), [1]);
const days = (...dates) => dates.map((date) => Date.parse(`${date}Z`) / 86_400_000);

test.each([
  [['2024-01-31', '2024-02-01']],
  [['2024/1/31', '2024/2/1']],
  [['31/01/2024', '01/02/2024']],
  [['1/31/2024', '2/1/2024']],
  [['31.01.2024', '01.02.2024']],
  [['31 Jan 2024', '1-Feb-2024']],
  [['January 31, 2024', 'Feb 1 2024']],
  [['2024-01-31T01:30:00+01:30', '2024-01-31 7:00 PM -05:00']],
])('%j are the last of January and the first of February', (dates) => {
  expect([...timesOf(dates).values]).toEqual(days('2024-01-31T00:00', '2024-02-01T00:00'));
});

test.each([
  [['2023Q4', '2024 Q1'], 3],
  [['Dec 2023', 'Jan 2024'], 1],
  [['2023-12-31', '2024-01-31'], 1],
])('%j count months', (dates, step) => {
  const { unit, values } = timesOf(dates);
  expect([unit, values[1] - values[0]]).toEqual(['month', step]);
});

test('day and month are told apart by which leaves no holes, and otherwise the user is asked', () => {
  expect(timesOf(['11/01/2023', '12/01/2023', '01/01/2024']).unit).toBe('month');
  expect(() => timesOf(['01/01/2024', '02/01/2024', '03/01/2024'])).toThrow(
    's.csv, line 3, column "when": "02/01/2024" may have the day or the month first',
  );
  expect(() => timesOf(['2024-02-28', '2024-02-30'])).toThrow(
    'line 3, column "when": "2024-02-30" is not a date',
  );
});

test('a month that comes round again does not reorder the rows', () => {
  expect([...readTimes(readTable(textFile('s.csv', 'month,y\n12,1\n1,2\n12,3\n')), [1]).values]).toEqual([
    0, 1, 2,
  ]);
});
