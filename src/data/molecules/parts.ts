// Parts of a molecule's graph: its largest fragment, its scaffold, and a key that tells equal graphs.
import { bondsAway, HYDROGEN, neighbourLists, type Molecule } from './molecule';

/** The chosen atoms, in their order, with the bonds among them. */
function restricted(molecule: Molecule, kept: readonly number[]): Molecule {
  const { name, atoms, bonds, centres, positions } = molecule;
  const place = new Int32Array(atoms.length).fill(-1);
  kept.forEach((atom, i) => (place[atom] = i));
  return {
    name,
    atoms: kept.map((atom) => atoms[atom]),
    bonds: bonds
      .filter(({ from, to }) => place[from] >= 0 && place[to] >= 0)
      .map(({ from, to, sides, ...rest }) => ({
        ...rest,
        from: place[from],
        to: place[to],
        ...(sides && { sides: { ...sides, near: place[sides.near], far: place[sides.far] } }),
      })),
    centres: centres
      .filter(({ atom }) => place[atom] >= 0)
      .map(({ atom, around: [a, b, c] }) => ({ atom: place[atom], around: [place[a], place[b], place[c]] })),
    positions:
      positions &&
      new Float64Array(3 * kept.length).map((_, i) => positions[3 * kept[Math.floor(i / 3)] + (i % 3)]),
  };
}

/** The molecule itself if it is connected. */
export function largestPart(molecule: Molecule): Molecule {
  const { atoms } = molecule;
  const neighbours = neighbourLists(molecule);
  // Heavy atoms decide, and hydrogens break a tie.
  const weightOf = (part: readonly number[]): number =>
    part.filter((atom) => atoms[atom].element !== HYDROGEN).length * atoms.length + part.length;
  const seen = new Set<number>();
  let largest: number[] = [];
  for (const root of atoms.keys()) {
    if (seen.has(root)) continue;
    const away = bondsAway(neighbours, root);
    const part = [...atoms.keys()].filter((atom) => away[atom] >= 0);
    if (part.length === atoms.length) return molecule;
    for (const atom of part) seen.add(atom);
    if (weightOf(part) > weightOf(largest)) largest = part;
  }
  return restricted(molecule, largest);
}

/** Bemis and Murcko's scaffold: the rings, the links between them, and atoms held to those by a double bond. */
export function scaffoldOf(molecule: Molecule): Molecule {
  const neighbours = neighbourLists(molecule);
  const degree = neighbours.map(({ length }) => length);
  const pruned = new Set([...degree.keys()].filter((atom) => degree[atom] < 2));
  for (const atom of pruned) for (const other of neighbours[atom]) if (--degree[other] < 2) pruned.add(other);
  const held = molecule.bonds.flatMap(({ from, to, order }) =>
    order === 2 && pruned.has(from) !== pruned.has(to) ? [from, to] : [],
  );
  return restricted(
    molecule,
    [...degree.keys()].filter((atom) => !pruned.has(atom) || held.includes(atom)),
  );
}

function mixed(hash: number, value: number): number {
  const stirred = Math.imul(hash ^ value, 0x85ebca6b);
  return Math.imul(stirred ^ (stirred >>> 15), 0xc2b2ae35) ^ (stirred >>> 13);
}

/**
 * Colour refinement (Weisfeiler and Leman): atoms that a symmetry exchanges get the same colour, in any numbering.
 * Bond orders and charges are left out, so that the oxygens of a nitro group are alike.
 */
export function coloursOf(
  molecule: Molecule,
  start = molecule.atoms.map(({ element }) => element),
): number[] {
  const neighbours = neighbourLists(molecule);
  for (let colours = start; ;) {
    const before = colours;
    colours = neighbours.map((others, atom) =>
      others
        .map((other) => before[other])
        .toSorted((a, b) => a - b)
        .reduce(mixed, mixed(1, before[atom])),
    );
    if (new Set(colours).size <= new Set(before).size) return colours;
  }
}

/** Equal for molecules with the same graph. A few different ones share it too, such as decalin and bicyclopentyl. */
export function graphKey(molecule: Molecule): string {
  // A scaffold has no hydrogens to tell benzene from cyclohexane.
  const start = molecule.atoms.map(({ element }) => element);
  for (const { from, to, isAromatic } of molecule.bonds)
    if (isAromatic) for (const end of [from, to]) start[end] = -molecule.atoms[end].element;
  const colours = coloursOf(molecule, start).toSorted((a, b) => a - b);
  return [1, 2].map((seed) => colours.reduce(mixed, seed)).join();
}
