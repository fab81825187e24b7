import { describe, expect, test } from 'vitest';
import { tank } from '../../../bench/scale/files';
import { testSavedModel, trainedOn } from '../../../test/saved-models';
import { estimatesIn, moved, renamed, slowed, withEachRow, withRows } from '../../../test/series-tables';

const SMALL = {
  arx: {},
  structural: {},
  envi: { steps: 30, inducing: 6, start: 'blank' },
  'laplace-gpssm': { steps: 40, inducing: 6, window: 12, states: 1, start: 'sobol' },
  tgpssm: { steps: 30, inducing: 6, units: 4, states: 1, start: 'blank' },
  ffvd: { inducing: 6, states: 1 },
  'mr-gpssm': { steps: 20, inducing: 6, resolutions: '2,1', restarts: 2 },
  oenvi: { inducing: 6 },
  svmc: {},
  'rf-gp-ssm': {},
};

for (const [id, settings] of Object.entries(SMALL)) testSavedModel(id, { settings, resumes: id !== 'arx' });
testSavedModel('oenvi', { settings: { ...SMALL.oenvi, particles: 21 }, data: () => tank(80, 21) });

const meansIn = ({ answer }) => answer.rows.map(([, , mean]) => mean);
const isSound = ({ answer }) => answer.rows.every(([, , mean, sd]) => Number.isFinite(mean) && sd > 0);

describe.each(Object.keys(SMALL))('a saved %s', (id) => {
  let trained;
  const model = () => (trained ??= trainedOn(id, tank(80), SMALL[id]));

  test('answers its series alike at a later time and with its columns in another order', async () => {
    const { whole, predict } = await model();
    expect(estimatesIn(await predict(moved(tank(80))))).toEqual(estimatesIn(whole));
  });

  test('answers a few rows, and controls alone', async () => {
    const { predict } = await model();
    const few = withRows(tank(80), (rows) => rows.slice(30, 33));
    for (const data of [few, withEachRow(few, (row) => ({ ...row, level: '' }))]) {
      const answered = await predict(data);
      expect(answered.answer.rows.map(([time]) => time)).toEqual(['30', '31', '32']);
      expect(isSound(answered)).toBe(true);
    }
  });

  // Nothing may be learned or scaled anew, so a recording's answer cannot depend on the one before it.
  // structural takes one recording, and the particles of svmc carry their weights into the next.
  if (id === 'structural' || id === 'svmc') return;
  test('answers a recording alike after two very different ones', async () => {
    const { predict } = await model();
    const after = async (factor) => {
      const data = withEachRow(tank(40, 20), (row) =>
        row.run === 'run 0' ? { ...row, level: factor * row.level, valve: factor * row.valve } : row,
      );
      return meansIn(await predict(data)).slice(20);
    };
    const [one, other] = [await after(1), await after(-2)];
    one.forEach((mean, row) => expect(other[row]).toBeCloseTo(mean, 3));
  });
});

test('a saved svmc learns nothing from a new series', async () => {
  const { whole, predict } = await trainedOn('svmc', tank(80));
  expect((await predict(tank(50))).values.processSd).toBe(whole.values.processSd);
});

test('a saved arx forecasts a new series by the law that made its own', async () => {
  const lawful = (rows, level, valveAt) =>
    withEachRow(tank(rows), (row, t) => ({
      ...row,
      valve: valveAt(t),
      level: (level = 3 + 0.5 * level + 2 * valveAt(t)),
    }));
  const { predict } = await trainedOn(
    'arx',
    lawful(60, 0, (t) => Math.sin(t * t)),
    { lags: 1, controlLags: 0 },
  );
  const asked = withEachRow(
    lawful(4, 94, () => 25),
    (row, t) => (t > 1 ? { ...row, level: '' } : row),
  );
  const means = meansIn(await predict(asked));
  [104.5, 105.25].forEach((level, i) => expect(means[2 + i]).toBeCloseTo(level, 2));
});

test('a saved structural model keeps its season on a series too short to show one', async () => {
  const seasonal = (rows, known) =>
    withEachRow(tank(rows), ({ time }, t) => ({
      time,
      level: t < known ? [5, 9, 1, 2][t % 4] + 0.01 * Math.sin(t * t) : '',
    }));
  const { predict } = await trainedOn('structural', { ...seasonal(60, 60), controls: [] }, { steps: 40 });
  meansIn(await predict(seasonal(10, 6))).forEach((mean, t) =>
    expect(mean).toBeCloseTo([5, 9, 1, 2][t % 4], 0),
  );
});

test('a structural model of uneven times counts new ones in its own steps', async () => {
  const uneven = withEachRow(tank(60), (row, t) => ({ ...row, time: t + 0.2 * Math.sin(t * t) }));
  const { whole, predict } = await trainedOn('structural', uneven, { seasons: 'none' });
  // Empty rows in between halve the usual gap, and tell nothing.
  const denser = withRows(uneven, (rows) =>
    rows.flatMap((row) => [row, { ...row, time: Number(row.time) + 0.45, level: '' }]),
  );
  const means = meansIn(await predict(denser));
  meansIn(whole).forEach((mean, row) => expect(means[2 * row]).toBeCloseTo(mean, 4));
});

test.each([
  [
    renamed(tank(30), 'valve', 'tap'),
    'It needs the column "valve", and this has "run", "time", "tap", "level".',
  ],
  [slowed(tank(30)), 'It was trained on a time step of 1, and this has one of 5.'],
  [
    withEachRow(tank(20), (row, t) => ({ ...row, time: `2020-01-01 ${String(t).padStart(2, '0')}:00` })),
    'It was trained on a time step of 1, and this has one of 1 hour.',
  ],
])('a series that does not fit is refused: %#', async (data, cause) => {
  const { predict } = await trainedOn('arx', tank(80));
  await expect(predict(data)).rejects.toThrow(`tank.csv: this does not fit the saved model. ${cause}`);
});
