import { expect, test } from 'vitest';
import { backends, float32, float64, gpu } from '../../../test/backends';
import { apply, dot, invert, product, transposed } from '../../../test/dense';
import { moleculeData, PAIRS, shaped, TINY } from '../../../test/molecules';
import { expectClose, expectTreeGradient, randomValues } from '../../../test/numeric';
import { batchValues, emptyBatch, roomOf } from '../../blocks/molecules/batch';
import { newEncoder } from '../../blocks/molecules/network';
import { logistic } from '../../data/statistics';
import { column, constantsLike, evaluate, HostRandom, tensor } from '../../engine';
import { moleculeProperty } from '../../tasks/molecule-property';
import { resultOf } from '../map-yields';
import { resolveSettings } from '../settings';
import { descriptorRidge } from './descriptor-ridge';
import { describe } from './descriptor-ridge/descriptors';
import { ridgeFit } from './descriptor-ridge/ridge';
import { subgdiffProperty } from './subgdiff-property';
import { fineTuningLoss, predictions, withHead } from './subgdiff-property/head';

const SMILES = ['C', 'CC', 'CCC', 'CC(C)', 'OCC', 'NCC', 'COC', 'FC'].flatMap((stem) =>
  ['C', 'O', 'CO', 'N', 'OC', 'CF'].map((end) => stem + end),
);
const count = (smiles, symbol) => smiles.split(symbol).length - 1;
const additive = (smiles) => 0.5 * count(smiles, 'C') - 2 * count(smiles, 'O') - count(smiles, 'N');
const SHORT = new Map([
  [subgdiffProperty, { ...TINY, pretraining: 2, steps: 3 }],
  [descriptorRidge, {}],
]);

async function run(
  method,
  { targetOf = additive, settings = {}, backend = float32, files = {}, change = (_data, _split) => {} } = {},
) {
  const molecules = `smiles,y\n${SMILES.map((smiles) => `${smiles},${targetOf(smiles)}\n`).join('')}`;
  const data = await moleculeData(moleculeProperty, { molecules, ...files });
  const split = moleculeProperty.split(data, { split: { share: 0.25 }, seed: 0 });
  change(data, split);
  const warnings = [];
  const fitting = (await method.load()).fit(
    moleculeProperty.problem(data, split),
    resolveSettings(method, 'quick', { ...SHORT.get(method), ...settings }),
    { backend, seed: 0, warn: (warning) => warnings.push(warning) },
  );
  const {
    metrics,
    predictions: { rows },
  } = await moleculeProperty.assess(data, split, (await resultOf(fitting)).model, 'full');
  return { metrics, warnings, mean: rows.map((row) => row[1]), sd: rows.map((row) => row[2]) };
}

for (const method of SHORT.keys()) {
  const { id } = method;
  const settings =
    method === subgdiffProperty ? { width: 16, batch: 8, pretraining: 50, steps: 300, rate: 0.01 } : {};
  const plain = await run(method);

  test(`${id}: the two back ends agree`, async () => {
    const { mean, sd } = await run(method, { backend: gpu });
    expectClose([...mean, ...sd], [...plain.mean, ...plain.sd], 1e-2);
  });

  test(`${id}: held-out values change no prediction`, async () => {
    const { mean, sd } = await run(method, {
      change: ({ property }, { heldOut }) => heldOut.forEach((i) => (property.values[i] = 99)),
    });
    expect([mean, sd]).toEqual([plain.mean, plain.sd]);
  });

  test(`${id}: other units give the same answer in those units, and a constant is predicted`, async () => {
    const { mean, sd } = await run(method, { targetOf: (smiles) => 1e6 + 1000 * additive(smiles) });
    expectClose(
      [...mean.map((value) => (value - 1e6) / 1000), ...sd.map((value) => value / 1000)],
      [...plain.mean, ...plain.sd],
      1e-3,
    );
    const constant = await run(method, { targetOf: () => 7 });
    expect(
      constant.mean.every((value, i) => Math.abs(value - 7) <= 3 * constant.sd[i] && constant.sd[i] > 0),
    ).toBe(true);
  });

  test(`${id}: it learns a sum over atoms, and which molecules have oxygen`, async () => {
    const { metrics } = await run(method, { settings });
    expect(metrics.rmse).toBeLessThan(0.25 * metrics.constantRmse);
    const classes = await run(method, {
      settings,
      targetOf: (smiles) => (smiles.includes('O') ? 'yes' : 'no'),
    });
    expect([classes.metrics.auc, classes.metrics.accuracy]).toEqual([1, 1]);
    expectClose(
      classes.sd,
      classes.mean.map((p) => Math.sqrt(p * (1 - p))),
      1e-12,
    );
  });
}

test('each start and each kind of pretraining gives its own model, and says where the shapes came from', async () => {
  const choices = [
    {},
    { settings: { start: 'geodiff' } },
    { settings: { start: 'random' } },
    { settings: { pastMasks: 'history' } },
    { files: { pretraining: PAIRS } },
  ];
  const runs = [];
  for (const choice of choices) runs.push(await run(subgdiffProperty, choice));
  expect(new Set(runs.map(({ mean }) => mean[0])).size).toBe(choices.length);
  expect(runs[0].warnings).toEqual([
    expect.stringMatching(/shapes of 48 molecules come from a simple force field/),
  ]);
});

test.each([false, true])(
  'the fine-tuning loss has the gradient of its finite differences (two classes: %s)',
  async (isTwoClass) => {
    const [molecule, random] = [await shaped('CCO'), new HostRandom(0)];
    const room = roomOf(molecule);
    const { encoder, head } = withHead(
      newEncoder({ width: 2, schnetLayers: 1, ginLayers: 1 }, random),
      random,
    );
    const example = {
      batch: constantsLike(emptyBatch(room), batchValues([molecule], room)),
      positions: tensor(molecule.positions, [room.atoms, 3]),
      y: column([1, 0]),
      isKnown: column([1, 0]),
    };
    await expectTreeGradient(
      backends.slice(0, 2),
      (free) =>
        fineTuningLoss(
          predictions({ head: free.head, encoder: { ...encoder, distance: free.distance } }, example, 9),
          example,
          isTwoClass,
        ),
      { head, distance: encoder.distance },
    );
  },
);

const X = Array.from({ length: 12 }, (_, row) => [1, ...randomValues(3, row)]);
const PENALTIES = [0, 0.7, 0.7, 0.7];
const fitOf = (y, isTwoClass) =>
  evaluate(float64, ridgeFit(tensor(X.flat(), [12, 4]), column(y), 0.7, isTwoClass));

test('ridge regression is the dense solve, and its leave-one-out outputs are those of fitting again', async () => {
  const y = Array.from(randomValues(12, 20));
  const solved = (rows, values) => {
    const gram = product(transposed(rows), rows).map((row, i) => row.with(i, row[i] + PENALTIES[i]));
    return apply(invert(gram).inverse, apply(transposed(rows), values));
  };
  const { weights, leftOut } = await fitOf(y, false);
  expectClose(weights, solved(X, y), 1e-6);
  expectClose(
    leftOut,
    X.map((row, i) => dot(row, solved(X.toSpliced(i, 1), y.toSpliced(i, 1)))),
    1e-6,
  );
});

test('logistic ridge ends where its gradient is 0', async () => {
  const y = X.map((row, i) => Number(row[1] > 0 !== (i === 3)));
  const weights = [...(await fitOf(y, true)).weights];
  const residuals = X.map((row, i) => y[i] - logistic(dot(row, weights)));
  expectClose(
    apply(transposed(X), residuals),
    weights.map((weight, i) => PENALTIES[i] * weight),
    1e-5,
  );
});

test('aspirin has its known descriptors', async () => {
  const { whole, counts } = describe(await shaped('CC(=O)Oc1ccccc1C(=O)O'), true);
  expect(whole).toMatchObject({ weight: 180, donors: 1, acceptors: 4, rings: 1, 'aromatic rings': 1 });
  expect(whole['polar surface']).toBeCloseTo(63.6, 1);
  expect(counts).toEqual({ 'CH₃': 1, '=C': 2, '=O': 2, O: 1, OH: 1, 'aromatic C': 2, 'aromatic CH': 4 });
});
