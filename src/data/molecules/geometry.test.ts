import fc from 'fast-check';
import { Molecule } from 'openchemlib';
import { expect, test } from 'vitest';
import { moleculesIn, moved, PAIRS, RDKIT, renumbered, shaped } from '../../../test/molecules';
import { expectClose, randomValues } from '../../../test/numeric';
import { writeSdf } from '../formats/write-sdf';
import { moleculeFromSmiles } from './chemistry';
import { masksOf } from './cuts';
import { withShape } from './force-field/embed';
import { energyOf } from './force-field/energy';
import { termsOf } from './force-field/terms';
import { bondLengths, distanceIn, withoutShape } from './molecule';
import { graphKey, scaffoldOf } from './parts';
import { hasStatedStereo, rightHanded } from './stereo';
import { matchingsOf, superpose } from './superpose';

const { molecules: pairs } = await moleculesIn(PAIRS);
const rmsdOf = (a, b, mayReflect) =>
  superpose(a.positions, b.positions, matchingsOf(a, b), { mayReflect }).rmsd;

test.each([
  ['CCCC', 6],
  ['CCO', 4],
  ['C=C', 2],
  ['Cc1ccccc1', 2],
])('%s has %i masks, which select each atom half the time', (smiles, count) => {
  const masks = masksOf(moleculeFromSmiles(smiles));
  expect(masks).toHaveLength(count);
  expect(new Set(masks.map(String)).size).toBe(count);
  for (const atom of masks[0].keys()) expect(masks.filter((mask) => mask[atom])).toHaveLength(count / 2);
});

test.each(['c1ccccc1', 'C'])('%s has only the mask of all its atoms', (smiles) => {
  const molecule = moleculeFromSmiles(smiles);
  expect(masksOf(molecule)).toEqual([new Uint8Array(molecule.atoms.length).fill(1)]);
});

test('the RMSD of two shapes is RDKit’s, whatever their numbering', () => {
  expectClose(
    RDKIT.rmsd.map((_, i) => rmsdOf(pairs[2 * i], pairs[2 * i + 1], false)),
    RDKIT.rmsd,
    3e-4,
  );
});

test.each([
  ['c1ccccc1', 12],
  ['CC(C)(C)C', 24],
  ['C[N+](=O)[O-]', 2],
  ['CC(=O)O', 1],
  ['C12C3C4C1C5C2C3C45', 48],
])('%s has %i symmetries', (smiles, count) => {
  const molecule = moleculeFromSmiles(smiles);
  expect(matchingsOf(molecule, molecule)).toHaveLength(count);
});

test('decalin is not bicyclopentyl, though their colours agree', () => {
  expect(matchingsOf(moleculeFromSmiles('C1CCC2CCCCC2C1'), moleculeFromSmiles('C1CCCC1C1CCCC1'))).toEqual([]);
});

test('a turned and renumbered copy is at 0, and a mirror image only if that is allowed', async () => {
  const molecule = await shaped('C[C@H](N)C(=O)O');
  const orders = fc.shuffledSubarray([...molecule.atoms.keys()], { minLength: molecule.atoms.length });
  fc.assert(
    fc.property(orders, fc.double({ min: -3, max: 3, noNaN: true }), (order, angle) => {
      const [copy, mirrored] = [1, -1].map((mirror) =>
        renumbered(
          { ...molecule, positions: moved(molecule.positions, [[1, 2, angle], angle, mirror, 500]) },
          order,
        ),
      );
      expect(Math.max(rmsdOf(copy, molecule, false), rmsdOf(mirrored, molecule, true))).toBeLessThan(1e-9);
      expect(rmsdOf(mirrored, molecule, false)).toBeGreaterThan(0.3);
      expect(graphKey(copy)).toBe(graphKey(molecule));
    }),
  );
});

test('molecules share a scaffold exactly where RDKit says so', () => {
  const firstAlike = (keys) => keys.map((key) => keys.indexOf(key));
  const ours = Object.keys(RDKIT.scaffolds).map((smiles) => graphKey(scaffoldOf(moleculeFromSmiles(smiles))));
  expect(firstAlike(ours)).toEqual(firstAlike(Object.values(RDKIT.scaffolds)));
});

test('the force field’s gradient is that of finite differences, near a minimum and in a heap', async () => {
  const molecule = await shaped('C/C=C/[C@H](O)c1ccccc1C#N');
  const terms = termsOf(molecule);
  for (const share of [1, 0.2]) {
    const noise = randomValues(molecule.positions.length, 1);
    const x = molecule.positions.map((value, i) => share * value + 0.3 * noise[i]);
    const at = (i, step) => energyOf(terms, x.with(i, x[i] + step)).value;
    expectClose(
      energyOf(terms, x).gradient,
      x.map((_, i) => (at(i, 1e-6) - at(i, -1e-6)) / 2e-6),
      1e-4,
    );
  }
});

test('its bonds are within 0.08 Å of MMFF94’s, and its 1–3 distances within 0.2 Å', async () => {
  for (const reference of pairs) {
    const { positions } = await withShape(withoutShape(reference));
    const known = bondLengths(reference, reference.positions);
    bondLengths(reference, positions).forEach((length, bond) =>
      expect(Math.abs(length - known[bond])).toBeLessThan(0.08),
    );
    for (const {
      atoms: [a, , b],
    } of termsOf(reference).bends)
      expect(Math.abs(distanceIn(positions, a, b) - distanceIn(reference.positions, a, b))).toBeLessThan(0.2);
  }
});

test.each([
  'C[C@H](N)O',
  'C[C@@H](N)O',
  'C/C=C/C',
  'C/C=C\\C',
  'F/C(Cl)=C(Br)/C',
  '[H][C@](C)(N)O',
  'OC[C@H]1O[C@@H](O)[C@H](O)[C@@H](O)[C@@H]1O',
  'C[C@@]12CC[C@@H](C1(C)C)CC2=O',
])('the shape of %s has the stereochemistry that OpenChemLib reads back', async (smiles) => {
  const molecule = await shaped(smiles);
  expect(Molecule.fromMolfile(writeSdf([{ molecule }])).getIDCode()).toBe(
    Molecule.fromSmiles(smiles).getIDCode(),
  );
  expect(hasStatedStereo(molecule, molecule.positions)).toBe(true);
});

test('the other enantiomer is mirrored, and the other double bond is noticed', async () => {
  const [left, right, trans, cis] = await Promise.all(
    ['C[C@H](N)O', 'C[C@@H](N)O', 'C/C=C/C', 'C/C=C\\C'].map(shaped),
  );
  expect([hasStatedStereo(left, right.positions), hasStatedStereo(trans, cis.positions)]).toEqual([
    false,
    false,
  ]);
  expect(hasStatedStereo(left, rightHanded(left, right.positions))).toBe(true);
});

test('missing hydrogens go where MMFF94 had them, and no other atom moves', async () => {
  const reference = pairs[4];
  const isHydrogen = (i) => reference.atoms[Math.floor(i / 3)].symbol === 'H';
  const { positions } = await withShape({
    ...reference,
    positions: reference.positions.map((x, i) => (isHydrogen(i) ? NaN : x)),
  });
  expect(positions.filter((_, i) => !isHydrogen(i))).toEqual(
    reference.positions.filter((_, i) => !isHydrogen(i)),
  );
  const both = [...positions, ...reference.positions];
  const onCarbon = reference.bonds.filter(
    ({ from, to }) => reference.atoms[from].symbol + reference.atoms[to].symbol === 'CH',
  );
  expect(onCarbon).toHaveLength(10);
  for (const { to } of onCarbon)
    expect(
      Math.min(...onCarbon.map((other) => distanceIn(both, to, reference.atoms.length + other.to))),
    ).toBeLessThan(0.25);
});
