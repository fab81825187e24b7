// Whether a shape has the stereochemistry that its molecule states.
import { volumeOf } from './force-field/energy';
import type { Molecule } from './molecule';

function invertedCentres({ centres }: Molecule, positions: Float64Array): number {
  return centres.filter(({ atom, around }) => volumeOf(positions, [atom, ...around]) < 0).length;
}

/** The shape or its mirror image, whichever has more of the stated centres. */
export function rightHanded(molecule: Molecule, positions: Float64Array): Float64Array {
  return 2 * invertedCentres(molecule, positions) > molecule.centres.length
    ? positions.map((value) => -value)
    : positions;
}

export function hasStatedStereo(molecule: Molecule, positions: Float64Array): boolean {
  const along = (a: number, b: number, c: number, d: number): number =>
    [0, 1, 2].reduce(
      (total, axis) =>
        total +
        (positions[3 * b + axis] - positions[3 * a + axis]) *
          (positions[3 * d + axis] - positions[3 * c + axis]),
      0,
    );
  return (
    invertedCentres(molecule, positions) === 0 &&
    molecule.bonds.every(({ from, to, sides }) => {
      if (!sides) return true;
      // The two arms, without their parts along the bond, point the same way if they are on one side.
      const { near, far, areTogether } = sides;
      const parallel = (along(from, near, from, to) * along(to, far, from, to)) / along(from, to, from, to);
      return along(from, near, to, far) > parallel === areTogether;
    })
  );
}
