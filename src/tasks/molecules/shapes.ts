// Which of a file's shapes can be learned from.
import { InputError } from '../../data/errors';
import { brokenBond, withoutShape } from '../../data/molecules/molecule';
import { placesOf, warnOf, type MoleculeTable } from '../../data/molecules/read';

export const FORCE_FIELD_SHAPES =
  'come from a simple force field, and are not measured or computed by quantum chemistry';

/** Takes the positions from the records that cannot be shapes, and says why. `outcome` is what then happens to them. */
export function withSoundShapes(read: MoleculeTable, outcome: string): MoleculeTable {
  const { table, molecules, rows } = read;
  if (!table.sheet.molfiles) return read;
  const isBroken = molecules.map(
    (molecule) => molecule.positions && brokenBond(molecule, molecule.positions),
  );
  const where = (test: (place: number) => unknown): number[] => rows.filter((_, place) => test(place));
  warnOf(
    table,
    where((i) => !molecules[i].positions),
    `flat 2-D coordinates; ${outcome}.`,
  );
  warnOf(
    table,
    where((i) => isBroken[i]),
    `a bond of an impossible length in ångström; ${outcome}.`,
  );
  warnOf(
    table,
    where((i) => !isBroken[i] && molecules[i].positions?.some(Number.isNaN)),
    'hydrogens are missing, so they are added and placed by a force field.',
  );
  return {
    ...read,
    molecules: molecules.map((molecule, i) => (isBroken[i] ? withoutShape(molecule) : molecule)),
  };
}

export function assertSomeShape({ table, molecules, rows }: MoleculeTable): void {
  if (molecules.some(({ positions }) => positions)) return;
  throw new InputError(
    `${table.sheet.name}, ${placesOf(table, rows)}: the coordinates are flat 2-D drawings, or not in ångström, so there is no shape to learn; give 3-D structures, or SMILES to train on force-field shapes`,
  );
}
