// The fragments that subgraph diffusion noises.
import { bondsAway, neighbourLists, type Molecule } from './molecule';

export interface Cut {
  bond: number;
  /** 1 for the atoms on the side of the bond's first atom. */
  side: Uint8Array;
}

/** Every bond whose removal leaves two parts of at least two atoms. Hydrogens count, and the bond's order does not. */
export function cutsOf(molecule: Molecule): Cut[] {
  const neighbours = neighbourLists(molecule);
  return molecule.bonds.flatMap(({ from, to }, bond) => {
    if (neighbours[from].length < 2 || neighbours[to].length < 2) return [];
    const away = bondsAway(neighbours, from, to);
    return away[to] >= 0
      ? []
      : [{ bond, side: new Uint8Array(away.length).map((_, atom) => Number(away[atom] >= 0)) }];
  });
}

/** The two sides of each cut, or the whole molecule where it has none. */
export function masksOf(molecule: Molecule): Uint8Array[] {
  const masks = cutsOf(molecule).flatMap(({ side }) => [side, side.map((isIn) => 1 - isIn)]);
  return masks.length > 0 ? masks : [new Uint8Array(molecule.atoms.length).fill(1)];
}
