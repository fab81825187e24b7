import { expect, test } from 'vitest';
import { waves } from '../../../bench/scale/files';
import { testSavedModel, trainedOn } from '../../../test/saved-models';
import { estimatesIn, moved, renamed, slowed, withEachRow, withRows } from '../../../test/series-tables';

const SMALL = {
  persistence: { memory: 6 },
  'flow-forecast': { width: 4, history: 4, batch: 2, cell: 'dcgru' },
  'sparse-graph-learning': { width: 4, history: 4, batch: 2 },
};

for (const [id, settings] of Object.entries(SMALL))
  testSavedModel(id, { settings, resumes: id !== 'persistence' });
testSavedModel('sparse-graph-learning', {
  settings: { ...SMALL['sparse-graph-learning'], steps: 3, mode: 'identification', ablate: true },
});

/** With a covariate that rises, so that its last rows have another mean than the whole. */
const windy = (asked = 3) => ({
  ...withEachRow(waves(120, 6, asked), (row) => ({ ...row, wind: row.time / 10 })),
  controls: ['wind'],
});

test.each(Object.keys(SMALL))(
  'a saved %s forecasts from the latest rows alone, without its edges',
  async (id) => {
    const { whole, predict } = await trainedOn(id, windy(), SMALL[id]);
    const { series } = moved(withRows(windy(), (rows) => rows.slice(-9))).files;
    const forecast = (answered) => estimatesIn(answered).slice(-18);
    expect(forecast(await predict({ files: { series } }))).toEqual(forecast(whole));
  },
);

test('a saved model answers a shorter horizon, and warns of a site that it does not know', async () => {
  const { whole, predict } = await trainedOn('persistence', waves(120, 6, 3));
  const other = await predict(
    withRows(waves(120, 6, 3), (rows) => rows.slice(0, -2).map((row) => ({ ...row, s9: 1 }))),
  );
  expect(other.answer.rows).toEqual(whole.answer.rows.slice(0, -12));
  expect(other.warnings).toContain('waves.csv: left out, because the saved model has no such site: "s9".');
});

test.each([
  [renamed(windy(), 's2', 'north'), 'It needs the column "s2"'],
  [renamed(windy(), 'wind', 'rain'), 'It needs the column "wind"'],
  [slowed(windy()), 'It was trained on a time step of 1, and this has one of 5.'],
  [windy(4), 'It was trained to forecast 3 steps, and the empty rows at the end ask for 4.'],
])('readings that do not fit are refused: %#', async (data, cause) => {
  const { predict } = await trainedOn('persistence', windy());
  await expect(predict(data)).rejects.toThrow(`waves.csv: this does not fit the saved model. ${cause}`);
});
