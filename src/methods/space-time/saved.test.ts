import { describe, expect, test } from 'vitest';
import { placedWaves } from '../../../bench/scale/files';
import { testSavedModel, trainedOn } from '../../../test/saved-models';
import { estimatesIn, moved, renamed, slowed, withEachRow, withRows } from '../../../test/series-tables';

/** Long enough for st-vgp to use the likeness of the sites. */
const readings = () => placedWaves(36, 5);

const SMALL = {
  interpolation: {},
  'st-dgmrf': { steps: 80, samples: 1, spatialLayers: 1, temporalLayers: 1 },
  'st-vgp': {},
};

for (const [id, settings] of Object.entries(SMALL))
  testSavedModel(id, { settings, data: readings, resumes: id !== 'interpolation' });

describe.each(Object.keys(SMALL))('a saved %s', (id) => {
  let trained;
  const model = () => (trained ??= trainedOn(id, readings(), SMALL[id]));

  test('answers alike at a later time, with its sites in another order and without their files', async () => {
    const { whole, predict } = await model();
    const { series } = moved(readings()).files;
    expect(estimatesIn(await predict({ files: { series } }))).toEqual(estimatesIn(whole));
  });

  // A Gaussian posterior's spread depends on where the readings are, and not on what they say.
  test('keeps its scaling, so larger readings get the same error bars', async () => {
    const { predict } = await model();
    const spreads = async (factor) => {
      const few = withRows(readings(), (rows) => rows.slice(10, 18));
      const { answer } = await predict(
        withEachRow(few, (row, t) => ({ ...row, s1: t === 3 ? '' : factor * row.s1 })),
      );
      return answer.rows.map(([, , , sd]) => sd);
    };
    const [usual, larger] = [await spreads(1), await spreads(50)];
    expect(usual).toHaveLength(8 * 5);
    usual.forEach((sd, cell) => expect(larger[cell]).toBeCloseTo(sd, 4));
  });
});

test.each([
  [renamed(readings(), 's2', 'north'), 'It needs the column "s2"'],
  [slowed(readings()), 'It was trained on a time step of 1, and this has one of 5.'],
])('readings that do not fit are refused: %#', async (data, cause) => {
  const { predict } = await trainedOn('interpolation', readings());
  await expect(predict(data)).rejects.toThrow(`waves.csv: this does not fit the saved model. ${cause}`);
});
