import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float64 } from '../../../test/backends';
import { moved, renumbered, shaped } from '../../../test/molecules';
import { expectClose, expectTreeGradient, randomValues } from '../../../test/numeric';
import { bondsAway, centred, distanceIn, neighbourLists } from '../../data/molecules/molecule';
import {
  add,
  column,
  compile,
  constantsLike,
  evaluate,
  full,
  HostRandom,
  leavesOf,
  mapTree,
  mul,
  tensor,
  zeros,
} from '../../engine';
import { batchesOf, batchValues, emptyBatch, endToEnd, roomFor, roomOf } from './batch';
import { diffusionLosses } from './loss';
import { denoise, newDenoiser } from './network';
import { reverseStep, reverseTable } from './reverse';
import { MaskedSchedule } from './schedule';

const network = newDenoiser({ width: 4, schnetLayers: 2, ginLayers: 2 }, new HostRandom(0));
const [molecule, other] = [await shaped('OCC=O'), await shaped('CN')];
const COUNT = molecule.atoms.length;
const ROOM = { molecules: 2, atoms: 18, local: 90, global: 8 };
const batchOf = (molecules, room = ROOM) => constantsLike(emptyBatch(room), batchValues(molecules, room));

const program = await compile(float64, { batch: emptyBatch(ROOM), x: zeros([ROOM.atoms, 3]) }, (state) => {
  const { localScore, globalScore, logit } = denoise(network, state.batch, state.x);
  return { state, output: { scores: [localScore, globalScore], logit } };
});

/** The outputs for the first molecule. */
async function outputsOf(...molecules) {
  const x = endToEnd(
    molecules.map(({ positions }) => positions),
    3 * ROOM.atoms,
  );
  program.assign((state) => state, { batch: batchValues(molecules, ROOM), x });
  await program.run();
  const { scores, logit } = await program.output();
  return { scores: scores.map((score) => score.slice(0, 3 * COUNT)), logit: logit.slice(0, COUNT) };
}

const plain = await outputsOf(molecule);

test('turning, mirroring, shifting and renumbering a molecule do the same to its scores, and leave its logits', () => {
  const number = fc.double({ min: -3, max: 3, noNaN: true });
  const orders = fc.shuffledSubarray([...molecule.atoms.keys()], { minLength: COUNT });
  return fc.assert(
    fc.asyncProperty(number, number, fc.constantFrom(1, -1), orders, async (angle, shift, mirror, order) => {
      const changed = (positions, by) =>
        renumbered({ ...molecule, positions: moved(positions, [[1, shift, 2], angle, mirror, by]) }, order);
      const { scores, logit } = await outputsOf(changed(molecule.positions, shift));
      scores.forEach((score, i) => expectClose(score, changed(plain.scores[i], 0).positions, 1e-10));
      expectClose(
        logit,
        order.map((atom) => plain.logit[atom]),
        1e-10,
      );
    }),
  );
});

test('each score sums to 0 over the atoms, without being 0', () => {
  for (const score of plain.scores) {
    expectClose(centred(score), score, 1e-12);
    expect(Math.max(...score)).toBeGreaterThan(1e-3);
  }
});

test('another molecule in the batch changes nothing', async () => {
  const { scores, logit } = await outputsOf(molecule, other);
  expectClose(
    [...scores[0], ...scores[1], ...logit],
    [...plain.scores[0], ...plain.scores[1], ...plain.logit],
    1e-12,
  );
});

test('global pairs beyond 10 Å have no score', async () => {
  const { scores } = await outputsOf({ ...molecule, positions: molecule.positions.map((x) => 10 * x) });
  expectClose(
    scores[1],
    scores[1].map(() => 0),
    0,
  );
});

test('butane has 13 bonds, 24 angles, 27 torsions and 27 farther pairs', async () => {
  const butane = await shaped('CCCC');
  expect(roomOf(butane)).toEqual({ molecules: 1, atoms: 14, local: 64, global: 27 });
  const { type } = batchValues([butane], roomOf(butane)).local;
  expect([1, 5, 6].map((kind) => type.filter((own) => own === kind).length)).toEqual([13, 24, 27]);
});

test('batches hold every molecule once, in order, and within their room', () => {
  const size = fc.record({ atoms: fc.nat(50), local: fc.nat(200), global: fc.nat(900) });
  fc.assert(
    fc.property(fc.array(size, { minLength: 1 }), fc.integer({ min: 1, max: 5 }), (sizes, count) => {
      const room = roomFor(sizes, count);
      const batches = [...batchesOf(sizes.keys(), sizes, room)];
      expect(batches.flat()).toEqual([...sizes.keys()]);
      for (const need of ['atoms', 'local', 'global'])
        for (const batch of batches)
          expect(batch.reduce((total, i) => total + sizes[i][need], 0)).toBeLessThanOrEqual(room[need]);
    }),
  );
});

const selected = molecule.atoms.map((_, atom) => Number(atom % 3 > 0));
const sigma = selected.map((isIn) => (isIn ? 0.4 : 0.2));
const noise = randomValues(3 * ROOM.atoms, 2);
const example = {
  batch: batchOf([molecule]),
  positions: tensor(endToEnd([molecule.positions], 3 * ROOM.atoms), [ROOM.atoms, 3]),
  selected: column(endToEnd([selected], ROOM.atoms)),
  sigma: column(endToEnd([sigma], ROOM.atoms, 1)),
};
const lossesOf = (weights) => diffusionLosses(weights, example, tensor(noise, [ROOM.atoms, 3]));

test('the losses are their formulas, written out atom by atom', async () => {
  const x = molecule.positions.map((value, i) => value + sigma[Math.floor(i / 3)] * noise[i]);
  const { scores, logit } = await outputsOf({ ...molecule, positions: x });
  let [denoising, mask] = [0, 0];
  for (let i = 0; i < COUNT; i++) {
    const away = bondsAway(neighbourLists(molecule), i);
    for (let axis = 0; axis < 3; axis++) {
      const target = [0, 0];
      for (let j = 0; j < COUNT; j++) {
        const d = distanceIn(x, i, j);
        const strength = (distanceIn(molecule.positions, i, j) - d) * (1 / sigma[i] + 1 / sigma[j]);
        if (j !== i) target[Number(away[j] > 3)] += (strength * (x[3 * i + axis] - x[3 * j + axis])) / d;
      }
      [5, 2].forEach(
        (weight, k) => (denoising += selected[i] * weight * (scores[k][3 * i + axis] - target[k]) ** 2),
      );
    }
    mask += Math.log(1 + Math.exp(selected[i] ? -logit[i] : logit[i]));
  }
  const ours = await evaluate(float64, lossesOf(network));
  expectClose([...ours.denoising, ...ours.mask], [denoising / COUNT, mask / COUNT], 1e-9);
});

test('the loss has the gradient of its finite differences, along a random direction in each weight', async () => {
  const small = newDenoiser({ width: 4, schnetLayers: 1, ginLayers: 1 }, new HostRandom(1));
  const direction = ({ size, shape }, i) => tensor(randomValues(size, i), shape);
  await expectTreeGradient(
    backends,
    (steps) => {
      const lengths = leavesOf(steps);
      const { denoising, mask } = lossesOf(
        mapTree(small, (leaf, i) => add(leaf, mul(lengths[i], direction(leaf, i)))),
      );
      return add(mul(denoising, 0.01), mask);
    },
    mapTree(small, () => full([], 0.1)),
  );
});

const SCHEDULE = new MaskedSchedule({ levels: 200, hold: 10, largestBeta: 0.05 });

test.each([
  ['a held mask', 105, 'ancestral', selected],
  ['a mask that is predicted anew', 110, 'ancestral', selected.map((isIn) => 1 - isIn)],
  ['an empty mask', 5, 'ancestral', selected.map(() => 0)],
  ['Langevin dynamics', 110, 'langevin', selected.map(() => 1)],
])('under %s, the reverse step moves just its atoms, by the formula', async (_, t, sampler, moving) => {
  const room = roomOf(molecule);
  const [local, global, z] = [3, 4, 5].map((seed) => randomValues(3 * COUNT, seed));
  local.fill(300, 3, 6);
  const rows = (values) => tensor(values, [COUNT, 3]);
  const next = reverseStep(
    {
      x: rows(molecule.positions),
      selected: column(sampler === 'ancestral' && t === 110 ? selected : moving),
      t: full([], t),
    },
    { localScore: rows(local), globalScore: rows(global), logit: column(selected.map((isIn) => 0.5 - isIn)) },
    { batch: batchOf([molecule], room), table: reverseTable(SCHEDULE, sampler, true), noise: rows(z) },
  );
  // V_10 = 0.1212, and the interval began at step 101.
  const beta = SCHEDULE.beta[t];
  const G = SCHEDULE.beta.subarray(101, t).reduce((kept, lost) => kept * (1 - lost), 1);
  const delta = G * 0.1212 + 1 - G;
  const [v, h] = [(1 - beta) * delta + beta, 1e-2 * SCHEDULE.plainSigma(t) ** 2];
  const expected = molecule.positions.map((x, i) => {
    const e = -((local[i] === 300 ? 20 / Math.sqrt(3) : local[i]) + 0.1 * global[i]);
    if (!moving[Math.floor(i / 3)]) return x;
    return sampler === 'langevin'
      ? x - (h * e) / SCHEDULE.plainSigma(t) + Math.sqrt(2 * h) * z[i]
      : (x - (beta * e) / Math.sqrt(v)) / Math.sqrt(1 - beta) + Math.sqrt((beta * delta) / v) * z[i];
  });
  expectClose(await evaluate(float64, next.x), centred(expected), 1e-5);
});

test('a predicted mask that is empty stands for the whole molecule, and for no other in the batch', async () => {
  const x = zeros([ROOM.atoms, 3]);
  const logit = column(endToEnd([molecule.atoms.map(() => -1), [1]], ROOM.atoms, -1));
  const next = reverseStep(
    { x, selected: zeros([ROOM.atoms, 1]), t: full([], 110) },
    { localScore: x, globalScore: x, logit },
    { batch: batchOf([molecule, other]), table: reverseTable(SCHEDULE, 'ancestral', true), noise: x },
  );
  const mask = await evaluate(float64, next.selected);
  expect([...mask.subarray(0, COUNT + 3)]).toEqual([...molecule.atoms.map(() => 1), 1, 0, 0]);
});
