import { describe, expect, test } from 'vitest';
import { catalogData } from '../../../scripts/reproduce/catalog-data';
import { moleculeData, moleculesIn, moved, PAIRS, RDKIT } from '../../../test/molecules';
import { expectClose } from '../../../test/numeric';
import { withShape } from '../../data/molecules/force-field/embed';
import { conformers } from '.';
import { ensembleScores } from './scores';

const dataOf = (molecules, queries) => moleculeData(conformers, { molecules, ...(queries && { queries }) });
const holding = (data, share, seed = 0) => conformers.split(data, { split: { share }, seed });

/** It answers with force-field shapes, spoilt as it is told. */
const modelOf = (spoil = (positions, _name, _round) => positions) => ({
  levels: 10,
  samples: 2,
  sample: (molecules, { round }) =>
    Promise.all(
      molecules.map(async (molecule) => {
        expect(molecule.positions).toBeUndefined();
        const { positions } = await withShape(molecule);
        return [{ t: 0, positions: spoil(positions, molecule.name, round), selected: new Float64Array(0) }];
      }),
    ),
});

test('recall looks from the references, and precision from the samples', async () => {
  const { molecules } = await moleculesIn(PAIRS);
  const {
    rmsd,
    rmsd: { length },
  } = RDKIT;
  // Each molecule's one sample is its first reference, turned.
  const scores = ensembleScores([
    ...rmsd.map((_, i) => ({
      references: molecules.slice(2 * i, 2 * i + 2),
      samples: [moved(molecules[2 * i].positions, [[1, 1, 0], 2, 1, 3])],
    })),
    { references: [molecules[0]], samples: [] },
  ]);
  expectClose(
    [scores.matchingRecallUnmirrored, scores.matchingPrecision, scores.coveragePrecision, scores.bondError],
    [rmsd.reduce((a, b) => a + b) / 2 / length, 0, length / (length + 1), 0],
    3e-4,
  );
  expect(scores.matchingRecall).toBeLessThanOrEqual(scores.matchingRecallUnmirrored);
  const stretched = ensembleScores([
    { references: [molecules[0]], samples: [molecules[0].positions.map((x) => 1.4 * x)] },
  ]);
  // Most of neopentanol's bonds are C–H, of 1.095 Å.
  expect(stretched.bondError).toBeCloseTo(0.4 * 1.095, 2);
  expect(stretched.coverageRecall).toBe(0);
});

test('both shapes of a molecule are held out together, and get four samples', async () => {
  const data = await dataOf(PAIRS);
  for (let seed = 0; seed < 5; seed++) {
    const { heldOut, training } = holding(data, 0.25, seed);
    expect([heldOut[0] % 2, heldOut[1] - heldOut[0], training.length]).toEqual([0, 1, 6]);
  }
  const { metrics, files } = await conformers.assess(data, holding(data, 0.25), modelOf(), 'full');
  expect(metrics).toMatchObject({ draws: 4, diverged: 0 });
  expect(metrics.bondError).toBeLessThan(0.03);
  expect((await moleculesIn(files['conformers.sdf'])).molecules).toHaveLength(4);
});

test('a diverged sample is counted and drawn again, and never written', async () => {
  const data = await dataOf(PAIRS, 'CCO mended\nCCN lost\nCCC torn\nCCBr unseen\nCC fine\n');
  const spoil = (positions, name, round) =>
    name === 'lost' || (name === 'mended' && round === 0)
      ? positions.with(4, NaN)
      : name === 'torn'
        ? positions.with(0, 9)
        : positions;
  const { metrics, files, warnings } = await conformers.assess(
    data,
    holding(data, 0),
    modelOf(spoil),
    'full',
  );
  const { molecules } = await moleculesIn(files['conformers.sdf']);
  expect(molecules.map(({ name }) => name)).toEqual(['mended', 'mended', 'fine', 'fine']);
  expect(metrics).toEqual({ diverged: 22, draws: 26 });
  expect(warnings).toEqual([
    expect.stringMatching(/element Br, .*"unseen"/),
    expect.stringContaining('22 of 26 samples diverged'),
    expect.stringContaining('Every sample diverged for "lost", "torn"'),
  ]);
});

test('the coordinates of the queries are ignored', async () => {
  const flat = PAIRS.replaceAll(/^( +-?\d\.\d{4}){3}/gm, '    0.0000'.repeat(3));
  expect((await dataOf(PAIRS, flat)).queries).toEqual((await dataOf(PAIRS, PAIRS)).queries);
});

test('flat or wrongly scaled coordinates are skipped with a warning, or refused if there are no others', async () => {
  const { molecules, warnings } = await dataOf(`${PAIRS}${RDKIT.drawing}$$$$\n`);
  expect([molecules.length, warnings]).toEqual([
    8,
    ['molecules.txt, record 9: flat 2-D coordinates; not trained on.'],
  ]);
  const inNanometres = PAIRS.replaceAll(/ +-?\d\.\d{4}/g, (x) => (x / 10).toFixed(4).padStart(10));
  for (const text of [RDKIT.drawing, inNanometres])
    await expect(dataOf(text)).rejects.toThrow(
      /^molecules.txt, records? 1.*flat 2-D drawings, or not in ångström/,
    );
});

test('shapes that are made from SMILES are called force-field shapes', async () => {
  const data = await dataOf('CCO\nCCN\n');
  expect(data.warnings).toEqual([expect.stringContaining('force field')]);
  expect(conformers.describe(data)).toBe('2 force-field shapes of up to 10 atoms');
});

describe.skipIf(!process.env.CREDENCE_DATA_DIR)('the catalog', () => {
  test('gdb1k keeps its 909 sound records', async () => {
    const { data } = await catalogData(conformers, 'gdb1k');
    expect([data.molecules.length, data.warnings]).toEqual([909, []]);
  });
});
