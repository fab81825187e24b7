// A molecule as plain data: every hydrogen is an atom, and the bonds are connected.
import { range } from '../vectors';

export const HYDROGEN = 1;
export const LAST_ELEMENT = 118;
/** The network relates every pair of atoms. */
export const MOST_ATOMS = 300;

export interface Atom {
  /** The atomic number. */
  element: number;
  symbol: string;
  charge: number;
  /** The mass number of a stated isotope, or 0. */
  mass: number;
  /** 1, 2 or 3 for a singlet, doublet or triplet radical, or 0. */
  radical: number;
}

export interface Bond {
  from: number;
  to: number;
  /** In a Kekulé form. */
  order: number;
  isAromatic: boolean;
  /** For a double bond whose geometry is stated: an atom at each end, and whether they are on one side. */
  sides?: { near: number; far: number; areTogether: boolean };
}

/** A stated tetrahedral centre: the three bonds to `around`, in this order, span a positive volume. */
export interface Centre {
  atom: number;
  around: [number, number, number];
}

export interface Molecule {
  name: string;
  atoms: Atom[];
  bonds: Bond[];
  centres: Centre[];
  /** [atoms, 3] in ångström, if it has a shape. NaN for a hydrogen that has yet to be placed. */
  positions?: Float64Array;
}

export type Shaped = Molecule & { positions: Float64Array };

export function hasShape(molecule: Molecule): molecule is Shaped {
  return molecule.positions !== undefined;
}

export function withoutShape(molecule: Molecule): Molecule {
  return { ...molecule, positions: undefined };
}

/** Without the shape, and without the stereochemistry that was read from coordinates. */
export function bareGraph({ name, atoms, bonds }: Molecule): Molecule {
  return {
    name,
    atoms,
    bonds: bonds.map(({ from, to, order, isAromatic }) => ({ from, to, order, isAromatic })),
    centres: [],
  };
}

export function neighbourLists({ atoms, bonds }: Pick<Molecule, 'atoms' | 'bonds'>): number[][] {
  const lists = atoms.map((): number[] => []);
  for (const { from, to } of bonds) {
    lists[from].push(to);
    lists[to].push(from);
  }
  return lists;
}

/** The fewest bonds from `root` to each atom, or −1 where no path avoids the bond from `root` to `avoided`. */
export function bondsAway(neighbours: readonly number[][], root: number, avoided = -1): Int16Array {
  const away = new Int16Array(neighbours.length).fill(-1);
  const reached = [root];
  away[root] = 0;
  for (const atom of reached)
    for (const next of neighbours[atom]) {
      if (away[next] >= 0 || (atom === root && next === avoided)) continue;
      away[next] = away[atom] + 1;
      reached.push(next);
    }
  return away;
}

export function distanceIn(positions: ArrayLike<number>, a: number, b: number): number {
  const x = positions[3 * a] - positions[3 * b];
  const y = positions[3 * a + 1] - positions[3 * b + 1];
  const z = positions[3 * a + 2] - positions[3 * b + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

export function bondLengths({ bonds }: Molecule, positions: ArrayLike<number>): number[] {
  return bonds.map(({ from, to }) => distanceIn(positions, from, to));
}

/** The mean position of some atoms, by default of all. */
export function centreOf(positions: Float64Array, atoms?: readonly number[]): number[] {
  const chosen = atoms ?? range(positions.length / 3);
  return [0, 1, 2].map(
    (axis) => chosen.reduce((total, atom) => total + positions[3 * atom + axis], 0) / chosen.length,
  );
}

export function centred(positions: Float64Array, atoms?: readonly number[]): Float64Array {
  const centre = centreOf(positions, atoms);
  return positions.map((value, i) => value - centre[i % 3]);
}

/** Single-bond radii in ångström (Cordero et al., 2008). */
const RADII: Partial<Record<string, number>> = {
  H: 0.31,
  B: 0.84,
  C: 0.76,
  N: 0.71,
  O: 0.66,
  F: 0.57,
  Si: 1.11,
  P: 1.07,
  S: 1.05,
  Cl: 1.02,
  As: 1.19,
  Se: 1.2,
  Br: 1.2,
  I: 1.39,
};
const METAL_RADIUS = 1.45;

export function radiusOf({ symbol }: Atom): number {
  return RADII[symbol] ?? METAL_RADIUS;
}

/** A bond under half, or over one and a half times, the sum of its atoms' radii is no bond. Unplaced atoms are passed over. */
export function brokenBond({ atoms, bonds }: Molecule, positions: ArrayLike<number>): Bond | undefined {
  return bonds.find(
    ({ from, to }) =>
      Math.abs(distanceIn(positions, from, to) / (radiusOf(atoms[from]) + radiusOf(atoms[to])) - 1) > 0.5,
  );
}
