import { expect, test } from 'vitest';
import { tank } from '../../bench/scale/files';
import { edited, finish, openOn } from '../../test/tiny-runs';
import { HostRandom } from '../engine';
import {
  binaryCalibration,
  binaryCalibrationError,
  classCalibration,
  doubtAbout,
  intervalCalibration,
} from './calibration';
import { lossTo } from './losses';

/** Errors of N(0, spread²), under predictions that claim an sd of 2. */
function pointsWith(spread, count, seed = 0) {
  const random = new HostRandom(seed);
  return Array.from({ length: count }, () => ({ truth: 7 + spread * random.normal(), mean: 7, sd: 2 }));
}

const table = { header: ['time', 'column', 'mean', 'sd'], rows: [['1', 'mean', 7, 2]] };
const doubtOf = (points) => doubtAbout(intervalCalibration(points), table);

test('errors three times as large as claimed get intervals three times as wide', () => {
  const { warning, recalibrated } = doubtOf(pointsWith(6, 20_000));
  // 2 Φ(1.645 / 3) − 1 = 0.416
  expect(warning).toMatch(
    /^The error bars are too narrow: the 90% intervals cover 4[12]% of 20,000 held-out values/,
  );
  expect(recalibrated.header).toEqual([
    'time',
    'column',
    'mean',
    'recalibrated_sd',
    'recalibrated_low90',
    'recalibrated_high90',
  ]);
  expect(recalibrated.rows).toEqual([
    ['1', 'mean', 7, expect.closeTo(6, 0.7), expect.closeTo(7 - 9.87, 0.5), expect.closeTo(7 + 9.87, 0.5)],
  ]);
  expect(doubtOf(pointsWith(0.4, 500)).warning).toContain('too wide');
});

test('intervals that are fitted to 19 values cover 90% of new ones, on average', () => {
  let covered = 0;
  for (let seed = 0; seed < 4000; seed++) {
    const [fresh, ...heldOut] = pointsWith(9, 20, seed);
    covered += Number(Math.abs(fresh.truth - 7) <= 1.6449 * 2 * intervalCalibration(heldOut).widening);
  }
  expect(Math.abs(covered / 4000 - 0.9)).toBeLessThan(0.015);
});

test('honest error bars are seldom doubted, and a few values never', () => {
  const doubted = Array.from({ length: 400 }, (_, seed) => doubtOf(pointsWith(2, 60, seed))).filter(Boolean);
  expect(doubted.length / 400).toBeLessThan(0.07);
  expect(intervalCalibration(pointsWith(50, 9))).toBeUndefined();
});

test('misses in one long run count for less than as many scattered ones', () => {
  const missing = (isMiss) =>
    Array.from({ length: 200 }, (_, i) => ({ truth: isMiss(i) ? 9 : 0, mean: 0, sd: 2 }));
  expect(doubtOf(missing((i) => i % 5 === 0)).warning).toContain('cover 80%');
  expect(doubtOf(missing((i) => i < 40))).toBeUndefined();
});

test('an sd of 0 that misses is warned of, and no factor mends it', () => {
  const { warning, recalibrated } = doubtOf(pointsWith(1, 30).map((point) => ({ ...point, sd: 0 })));
  expect([warning, recalibrated]).toEqual([expect.stringContaining('cover 0%'), undefined]);
});

test('odds of 81 to 1 that are right three times in four become 3 to 1', () => {
  const [p, isYes] = [new Float64Array(100).fill(81 / 82), (place) => place % 4 > 0];
  expect(binaryCalibrationError(p, isYes)).toBeCloseTo(81 / 82 - 0.75, 12);
  const links = doubtAbout(binaryCalibration(p, isYes), {
    header: ['source', 'target', 'p'],
    rows: [['a', 'b', 1 / 82]],
  });
  expect(links.warning).toContain('claim 99%, and 75% are right');
  expect(links.recalibrated.rows).toEqual([['a', 'b', expect.closeTo(0.25, 12)]]);

  const rows = new Float64Array(200).map((_, at) => (at % 2 ? 81 : 1) / 82);
  const calibration = classCalibration(
    rows,
    Int32Array.from(p, (_, place) => Number(isYes(place))),
  );
  const { recalibrated } = doubtAbout(calibration, {
    header: ['id', 'label', 'p_no', 'p_yes'],
    rows: [['a', 'yes', 1 / 82, 81 / 82]],
  });
  expect(recalibrated.header).toEqual(['id', 'label', 'recalibrated_p_no', 'recalibrated_p_yes']);
  expect(recalibrated.rows).toEqual([['a', 'yes', expect.closeTo(0.25, 12), expect.closeTo(0.75, 12)]]);
});

test('a loss is told only where it is clear', () => {
  expect(lossTo('It', { rmse: 2.2 }, { rmse: 2 })).toBe('It does better here: its RMSE is 2, against 2.2.');
  expect(lossTo('It', { rmse: 2.05 }, { rmse: 2 })).toBeUndefined();
  expect(lossTo('It', { accuracy: 0.7, auc: 1 }, { accuracy: 0.8, auc: 0 })).toContain('accuracy is 0.8');
  expect(lossTo('It', { auc: 0.9 }, { auc: 0.8 })).toBeUndefined();
});

test('a run on a series that changes its ways warns, and leaves its own predictions as they are', async () => {
  const jumpy = edited(tank(300), 'series', (text) =>
    text
      .split('\n')
      .map((line, row) =>
        row > 260 ? line.replace(/[\d.-]+$/, (value) => String(Number(value) + 50 * (row % 2))) : line,
      )
      .join('\n'),
  );
  const { answer, warnings } = await finish(openOn('arx', jumpy));
  expect(warnings).toContainEqual(expect.stringMatching(/^The error bars are too narrow.*recalibrated.csv/));
  const ratios = answer.tables.recalibrated.rows.map((row, i) => row[3] / answer.rows[i][3]);
  expect(Math.min(...ratios)).toBeGreaterThan(5);
  expect(Math.max(...ratios)).toBeCloseTo(Math.min(...ratios), 6);
});
