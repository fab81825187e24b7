import { expect, test } from 'vitest';
import { float32, gpu } from '../../../../test/backends';
import { moleculeData, PAIRS, TINY } from '../../../../test/molecules';
import { expectClose } from '../../../../test/numeric';
import { bondLengths } from '../../../data/molecules/molecule';
import { medianOf } from '../../../data/statistics';
import { conformers } from '../../../tasks/conformers';
import { resultOf } from '../../map-yields';
import { rateSchedule } from '../../molecules/descent';
import { inheritedSettings, resolveSettings } from '../../settings';
import { geodiff, subgdiff } from '.';

const data = await moleculeData(conformers, { molecules: PAIRS, queries: 'CCO\n' });
const split = conformers.split(data, { split: { share: 0.25 }, seed: 0 });

async function modelOf(method, chosen = {}, { backend = float32, on = data, by = split } = {}) {
  const [implementation, problem] = [await method.load(), conformers.problem(on, by)];
  const settings = resolveSettings(method, 'quick', { ...TINY, steps: 3, ...chosen });
  implementation.check(problem, settings);
  return (await resultOf(implementation.fit(problem, settings, { backend, seed: 0, warn: () => {} }))).model;
}

const chainOf = async (model, moments = 1) => (await model.sample(data.queries, { moments, round: 0 }))[0];

test('subgdiff: the two back ends agree, in training and in sampling', async () => {
  const [[ours], [theirs]] = [
    await chainOf(await modelOf(subgdiff)),
    await chainOf(await modelOf(subgdiff, {}, { backend: gpu })),
  ];
  expectClose(theirs.positions, ours.positions, 1e-2);
});

test.each([subgdiff, geodiff])(
  '$id: the held-out shapes change no sample, and the training shapes do',
  async (method) => {
    const stretched = (places) => ({
      ...data,
      molecules: data.molecules.map((one, i) =>
        places.includes(i) ? { ...one, positions: one.positions.map((x) => 1.2 * x) } : one,
      ),
    });
    const plain = await chainOf(await modelOf(method));
    expect(await chainOf(await modelOf(method, {}, { on: stretched(split.heldOut) }))).toEqual(plain);
    expect(await chainOf(await modelOf(method, {}, { on: stretched(split.training) }))).not.toEqual(plain);
  },
);

const small = await moleculeData(conformers, {
  molecules: 'CC\nCO\nCCC\nOCCO\nCOC\nCCCO\nCCOC\n',
  queries: 'CCO\n',
});
const onSmall = { on: small, by: conformers.split(small, { split: { share: 0 }, seed: 0 }) };
const LEARNING = { width: 16, levels: 200, steps: 600, rate: 0.01 };

/** C–C, C–O, five C–H and O–H, against textbook lengths. */
async function expectEthanol(model) {
  const chains = await model.sample(
    Array.from({ length: 8 }, () => small.queries[0]),
    { moments: 1, round: 0 },
  );
  const known = [1.53, 1.42, 1.09, 1.09, 1.09, 1.09, 1.09, 0.97];
  const errors = chains.flatMap(([{ positions }]) =>
    bondLengths(small.queries[0], positions).map((length, i) => Math.abs(length - known[i])),
  );
  expect(medianOf(errors)).toBeLessThan(0.08);
}

test('subgdiff learns the bonds of an unseen molecule, and moves one held fragment at a time', async () => {
  const model = await modelOf(subgdiff, LEARNING, onSmall);
  await expectEthanol(model);
  const moments = await chainOf(model, 201);
  const changes = moments
    .slice(1)
    .filter(({ selected }, i) => String(selected) !== String(moments[i].selected));
  expect(changes.length).toBeGreaterThan(3);
  expect(changes.filter(({ t }) => (t + 1) % 10 !== 0)).toEqual([]);
});

test('the mask head finds the noised fragment', async () => {
  const model = await modelOf(
    subgdiff,
    { width: 32, schnetLayers: 2, batch: 7, levels: 200, steps: 1000 },
    onSmall,
  );
  const { metrics } = await conformers.assess(
    small,
    { training: [0], heldOut: [2, 3, 5, 6], warnings: [] },
    model,
    'full',
  );
  expect(metrics.maskAuc).toBeGreaterThan(0.75);
});

test('geodiff learns them with the Langevin sampler, and has no mask', async () => {
  const model = await modelOf(geodiff, { ...LEARNING, sampler: 'langevin' }, onSmall);
  await expectEthanol(model);
  expect((await chainOf(model, 21)).some(({ selected }) => selected.includes(0))).toBe(false);
  expect(model.noise).toBeUndefined();
});

test.each([
  { hold: 1, levels: 10, noise: 50, batch: 1, width: 1, maskWeight: 0 },
  { hold: 7, maskRule: 'likeliest', noise: 1, decay: 'plateau', rate: 0.5, maskWeight: 1000, samples: 1 },
])('the ends of the ranges give only finite output: %j', async (settings) => {
  const { metrics, predictions } = await conformers.assess(
    data,
    split,
    await modelOf(subgdiff, settings),
    'full',
  );
  expect(
    [...Object.values(metrics), ...predictions.rows.flatMap((row) => row.slice(4))].every(Number.isFinite),
  ).toBe(true);
  expect(metrics.draws).toBeGreaterThan(4);
});

test('what cannot be run is refused before it starts', async () => {
  await expect(modelOf(subgdiff, { hold: 21 })).rejects.toThrow('cannot hold a mask for 21 of 20 steps');
  await expect(modelOf(geodiff, { width: 512, batch: 256, schnetLayers: 8 })).rejects.toThrow(
    'Lower the batch',
  );
});

test('beside subgdiff, geodiff has the same network and budget', () => {
  const { hold, maskWeight, maskRule, ...budget } = resolveSettings(subgdiff, 'paper', {
    steps: 77,
    levels: 500,
  });
  expect([hold, maskWeight, maskRule]).toEqual([25, 100, 'likeliest']);
  expect(resolveSettings(geodiff, 'quick', inheritedSettings(geodiff, { ...budget, hold }))).toEqual(budget);
});

test('the rate falls over the second half, or by 0.6 after ten checks without a better loss', () => {
  expect([0, 50, 75].map(rateSchedule({ rate: 2, decay: 'linear', steps: 100 }).at)).toEqual([2, 2, 1]);
  const { at, record } = rateSchedule({ rate: 1, decay: 'plateau', steps: 2000 });
  const rates = Array.from(
    { length: 12 },
    (_, check) => (record(50 * (check + 1), check === 0 ? 2 : 1), at(0)),
  );
  expect(rates).toEqual([...Array.from({ length: 11 }, () => 1), 0.6]);
});
