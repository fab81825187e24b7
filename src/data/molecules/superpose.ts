// How far two shapes of one molecule are apart: the RMSD of their heavy atoms, at the best rotation and symmetry.
import { determinant, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { centred, centreOf, HYDROGEN, neighbourLists, bondsAway, type Molecule } from './molecule';
import { coloursOf } from './parts';

/** Each tert-butyl or trifluoromethyl group multiplies their number by six. */
const MOST_MATCHINGS = 2000;

/** `own[i]` of one molecule is `other[i]` of another. */
export interface Matching {
  own: number[];
  other: number[];
}

/** The ways to lay the heavy atoms of one molecule on another's, bond on bond. None if their graphs differ. */
export function matchingsOf(molecule: Molecule, target: Molecule): Matching[] {
  if (molecule.atoms.length !== target.atoms.length || molecule.bonds.length !== target.bonds.length)
    return [];
  const [colours, targetColours] = [molecule, target].map((one) => coloursOf(one));
  const [neighbours, targetNeighbours] = [molecule, target].map(neighbourLists);
  const all = [...molecule.atoms.keys()];
  const heavy = all.filter((atom) => molecule.atoms[atom].element !== HYDROGEN);
  // Outwards from the first, so that each later atom is bonded to one that has its place.
  const away = bondsAway(neighbours, heavy[0] ?? 0);
  const own = (heavy.length > 0 ? heavy : all).toSorted((a, b) => away[a] - away[b]);
  const [found, imageOf] = [[] as Matching[], new Map<number, number>()];
  const extend = (other: number[]): void => {
    if (other.length === own.length) return void found.push({ own, other });
    const atom = own[other.length];
    const placed = neighbours[atom].flatMap((next) => imageOf.get(next) ?? []);
    for (const image of placed.length > 0 ? targetNeighbours[placed[0]] : all) {
      const fits =
        targetColours[image] === colours[atom] &&
        !other.includes(image) &&
        placed.every((next) => targetNeighbours[image].includes(next));
      if (!fits || found.length >= MOST_MATCHINGS) continue;
      imageOf.set(atom, image);
      extend([...other, image]);
      imageOf.delete(atom);
    }
  };
  extend([]);
  return found;
}

export interface Superposition {
  rmsd: number;
  matching: Matching;
  /** Carries any shape of the first molecule as it carries the given one onto the target. */
  move: (positions: Float64Array) => Float64Array;
}

/** Kabsch: with Σ pᵢ qᵢᵀ = U S Vᵀ, the best orthogonal map of the rows p is U Vᵀ. A rotation flips the weakest axis if it must. */
function kabsch(
  positions: Float64Array,
  target: Float64Array,
  matching: Matching,
  mayReflect: boolean,
): Superposition {
  const rowsOf = (x: Float64Array, atoms: number[]): Matrix => {
    const moved = centred(x, atoms);
    return new Matrix(atoms.map((atom) => moved.subarray(3 * atom, 3 * atom + 3)));
  };
  const [P, Q] = [rowsOf(positions, matching.own), rowsOf(target, matching.other)];
  const { leftSingularVectors: U, rightSingularVectors: V } = new SingularValueDecomposition(
    P.transpose().mmul(Q),
  );
  if (!mayReflect && determinant(U) * determinant(V) < 0) U.mulColumn(2, -1);
  const turn = U.mmul(V.transpose());
  const move = (x: Float64Array): Float64Array => {
    const turned = Matrix.from1DArray(x.length / 3, 3, centred(x, matching.own)).mmul(turn);
    return Float64Array.from(turned.addRowVector(centreOf(target, matching.other)).to1DArray());
  };
  return { rmsd: P.mmul(turn).sub(Q).norm() / Math.sqrt(P.rows), matching, move };
}

export function superpose(
  positions: Float64Array,
  target: Float64Array,
  matchings: readonly Matching[],
  { mayReflect }: { mayReflect: boolean },
): Superposition {
  return matchings
    .map((matching) => kabsch(positions, target, matching, mayReflect))
    .reduce((best, next) => (next.rmsd < best.rmsd ? next : best));
}
