import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { catalogData } from '../../../scripts/reproduce/catalog-data';
import { float64 } from '../../../test/backends';
import { moleculeData, PAIRS, RDKIT } from '../../../test/molecules';
import { expectClose } from '../../../test/numeric';
import { leastSquares } from '../../blocks/least-squares';
import { nodeHost } from '../../cli/host';
import { catalogEntry } from '../../data/catalog';
import { masksOf } from '../../data/molecules/cuts';
import { momentsOf } from '../../data/statistics';
import { abs, evaluate, matmul, mean, sub, tensor } from '../../engine';
import { moleculeProperty } from '.';

const SMILES = Object.keys(RDKIT.scaffolds);
const tableOf = (valueOf, header = 'y') =>
  `smiles,${header}\n${SMILES.map((smiles, i) => `${smiles},${valueOf(i)}\n`).join('')}`;
const dataOf = (text, target) => moleculeData(moleculeProperty, { molecules: text }, target);

test.each([
  ['numbers', (i) => [0, 1][i % 2], ['0', '1']],
  ['signs', (i) => [-1, 1][i % 2], ['-1', '1']],
  ['words', (i) => ['inactive', 'Active', 'inactive', 'active'][i % 4], ['inactive', 'active']],
  ['truth values', (i) => ['FALSE', 'TRUE'][i % 2], ['FALSE', 'TRUE']],
])('two %s are two classes', async (_, valueOf, classes) => {
  const { property } = await dataOf(tableOf((i) => (i === 0 ? '' : valueOf(i))));
  expect(property.classes).toEqual(classes);
  expect([...property.values]).toEqual(SMILES.map((__, i) => (i === 0 ? NaN : i % 2)));
});

test('the target is the column that is named, or the only one with gaps, and otherwise a question', async () => {
  const both = tableOf((i) => `${i / 2},${i * i}`, 'logP,weight');
  await expect(dataOf(both)).rejects.toThrow('molecules.txt: name the target among "logP", "weight"');
  expect((await dataOf(both, ['weight'])).property.values[3]).toBe(9);
  expect((await dataOf(both.replace(',0,0\n', ',0,\n'))).property.name).toBe('weight');
  await expect(dataOf(tableOf((i) => 'abc'[i % 3]))).rejects.toThrow('must hold numbers or two classes');
  await expect(dataOf(tableOf((i) => (i === 4 ? '<2' : i)))).rejects.toThrow('line 6, column "y": "<2"');
});

test('a skipped molecule takes its own value with it, and an SDF field is a column', async () => {
  const { molecules, property } = await dataOf(tableOf((i) => i).replace('Oc1ccccc1', 'Oc1ccccc'));
  expect([molecules[1].name, property.values[1]]).toEqual([SMILES[2], 2]);
  let record = 0;
  const fielded = await dataOf(PAIRS.replaceAll('$$$$', () => `> <pKa>  (1)\n${record++}.5\n\n$$$$`));
  expect([fielded.property.name, fielded.property.values[7], fielded.molecules[7].name]).toEqual([
    'pKa',
    7.5,
    'chlorobutyronitrile',
  ]);
});

test.each(['random', 'scaffold'])(
  'a %s split keeps its groups whole, and hides the held-out values',
  async (protocol) => {
    const data = await dataOf(`${tableOf((i) => i)}OCC,20\n`);
    const groups = protocol === 'random' ? [...SMILES, 'CCO'] : [...Object.values(RDKIT.scaffolds), ''];
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const split = moleculeProperty.split(data, { split: { share: 0.4 }, seed, protocol });
        const { values } = moleculeProperty.problem(data, split);
        expect(split.heldOut.length).toBeGreaterThanOrEqual(4);
        expect(split.heldOut.filter((i) => split.training.some((j) => groups[i] === groups[j]))).toEqual([]);
        expect([...values.keys()].filter((i) => Number.isNaN(values[i]))).toEqual(split.heldOut);
      }),
    );
  },
);

test('two classes are scored by hand, and an unseen element is named', async () => {
  const data = await dataOf(`${tableOf((i) => i % 2)}CCBr,\n`);
  const p = [0.2, 0.9, 0.6, 0.4];
  const predict = async (places) => ({
    mean: Float64Array.from(places, (i) => p[i] ?? 0.5),
    sd: new Float64Array(places.length),
  });
  const split = {
    training: [4, 5, 6, 7, 8, 9, 10, 11],
    heldOut: [0, 1, 2, 3],
    warnings: [],
    protocol: 'random',
  };
  const { metrics, warnings, predictions } = await moleculeProperty.assess(data, split, { predict }, 'full');
  expectClose(
    [metrics.auc, metrics.accuracy, metrics.brier],
    [3 / 4, 1 / 2, (0.04 + 0.01 + 0.36 + 0.36) / 4],
    1e-12,
  );
  expect(warnings).toEqual([expect.stringMatching(/element Br, .*"CCBr"/)]);
  expect([predictions.header, predictions.rows.at(-1)]).toEqual([
    ['id', 'mean', 'sd'],
    ['CCBr', 0.5, 0],
  ]);
});

describe.skipIf(!process.env.CREDENCE_DATA_DIR)('the catalog', () => {
  test.each([
    ['freesolv', 642, -3.8, 3.84],
    ['esol', 1128, -3.05, 2.1],
  ])('%s has its published size, mean and spread', async (id, count, average, sd) => {
    const { property } = (await catalogData(moleculeProperty, id)).data;
    expectClose(Object.values(momentsOf(property.values)), [average, sd, count], 0.003);
  });

  test('QM7 is cleaned, split, and paired with its energies', async () => {
    const { molecules, property } = (await catalogData(moleculeProperty, 'qm7')).data;
    const { split } = await catalogEntry('qm7').load(nodeHost().fetchFile);
    expect([molecules.length, split.training.length, split.heldOut.length]).toEqual([6257, 5009, 100]);
    expect(molecules.filter((molecule) => masksOf(molecule).length === 1)).toHaveLength(455);
    const counts = ['H', 'C', 'N', 'O', 'S'].flatMap((one) =>
      molecules.map(({ atoms }) => atoms.filter(({ symbol }) => symbol === one).length),
    );
    const [X, y] = [
      tensor([...counts, ...molecules.map(() => 1)], [6, 6257]),
      tensor(property.values, [1, 6257]),
    ];
    const [error] = await evaluate(float64, mean(abs(sub(y, matmul(leastSquares(X, y, 1e-9), X)))));
    expect(error).toBeCloseTo(14.5, 0);
  });
});
