// Several molecules side by side in arrays of a fixed size, so that one compiled step serves every batch.
// Each unordered pair of atoms stands once. Spare atoms form a molecule of their own, and spare pairs have no weight.
import { bondsAway, neighbourLists, type Molecule } from '../../data/molecules/molecule';
import { momentsOf } from '../../data/statistics';
import { zeros, type Tensor, type Values } from '../../engine';
import { emptyGroups, groupValues, type Groups } from '../../kernels';

/** A global pair; a single, double, triple or aromatic bond; and atoms two or three bonds apart. */
export const PAIR_TYPES = 7;
const AROMATIC = 4;
const FARTHEST_LOCAL = 3;

/** `isReal` is [pairs, 1]. */
export type Pairs = { first: Groups; second: Groups; type: Tensor; isReal: Tensor };
export type Batch = { element: Tensor; isReal: Tensor; molecules: Groups; local: Pairs; global: Pairs };

export interface Room {
  molecules: number;
  atoms: number;
  local: number;
  global: number;
}

const NEEDS = ['atoms', 'local', 'global'] as const;

function forEachPair(molecule: Molecule, visit: (a: number, b: number, type: number) => void): void {
  for (const { from, to, order, isAromatic } of molecule.bonds)
    visit(from, to, isAromatic ? AROMATIC : order);
  const neighbours = neighbourLists(molecule);
  for (let a = 0; a < neighbours.length; a++) {
    const away = bondsAway(neighbours, a);
    for (let b = a + 1; b < neighbours.length; b++)
      if (away[b] > 1) visit(a, b, away[b] > FARTHEST_LOCAL ? 0 : AROMATIC + away[b] - 1);
  }
}

export function roomOf(molecule: Molecule): Room {
  const room = { molecules: 1, atoms: molecule.atoms.length, local: 0, global: 0 };
  forEachPair(molecule, (_a, _b, type) => room[type ? 'local' : 'global']++);
  return room;
}

/** It holds any one of the molecules, and most draws of `count` of them. */
export function roomFor(sizes: readonly Room[], count: number): Room {
  const room = { molecules: count, atoms: 1, local: 1, global: 1 };
  for (const need of NEEDS) {
    const { mean, sd } = momentsOf(sizes.map((size) => size[need]));
    const usual = Math.max(1, Math.ceil(count * mean + 0.5 * Math.sqrt(count - 1) * sd));
    room[need] = sizes.reduce((most, size) => Math.max(most, size[need]), usual);
  }
  return room;
}

/** Cuts a run of molecules, given by their places among `sizes`, into batches that fit. */
export function* batchesOf(
  order: Iterable<number>,
  sizes: readonly Room[],
  room: Room,
): Generator<number[], void> {
  let [batch, used] = [[] as number[], { atoms: 0, local: 0, global: 0 }];
  for (const i of order) {
    if (batch.length === room.molecules || NEEDS.some((need) => used[need] + sizes[i][need] > room[need])) {
      yield batch;
      [batch, used] = [[], { atoms: 0, local: 0, global: 0 }];
    }
    batch.push(i);
    for (const need of NEEDS) used[need] += sizes[i][need];
  }
  if (batch.length > 0) yield batch;
}

export function emptyBatch(room: Room): Batch {
  const pairs = (count: number): Pairs => ({
    first: emptyGroups(count, room.atoms),
    second: emptyGroups(count, room.atoms),
    type: zeros([count]),
    isReal: zeros([count, 1]),
  });
  return {
    element: zeros([room.atoms]),
    isReal: zeros([room.atoms, 1]),
    molecules: emptyGroups(room.atoms, room.molecules + 1),
    local: pairs(room.local),
    global: pairs(room.global),
  };
}

/** The molecules' own arrays, end to end, with `spare` for the rest. */
export function endToEnd(parts: readonly ArrayLike<number>[], length: number, spare = 0): Float64Array {
  const whole = new Float64Array(length).fill(spare);
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** The reverse, for `width` numbers an atom. */
export function byMolecule(whole: Float64Array, molecules: readonly Molecule[], width = 1): Float64Array[] {
  let at = 0;
  return molecules.map(({ atoms }) => whole.slice(at, (at += width * atoms.length)));
}

export function batchValues(molecules: readonly Molecule[], room: Room): Values<Batch> {
  const [local, global] = [room.local, room.global].map((size) => {
    const [first, second, type] = [0, 1, 2].map(() => new Float64Array(size));
    return { first, second, type, count: 0 };
  });
  let offset = 0;
  for (const molecule of molecules) {
    const start = offset;
    forEachPair(molecule, (a, b, type) => {
      const list = type ? local : global;
      list.first[list.count] = start + a;
      list.second[list.count] = start + b;
      list.type[list.count++] = type;
    });
    offset += molecule.atoms.length;
  }
  const pairs = ({ first, second, type, count }: typeof local): Values<Pairs> => ({
    first: groupValues(first, room.atoms),
    second: groupValues(second, room.atoms),
    type,
    isReal: new Float64Array(type.length).fill(1, 0, count),
  });
  const owners = molecules.map(({ atoms }, i) => atoms.map(() => i));
  return {
    element: endToEnd(
      molecules.map(({ atoms }) => atoms.map(({ element }) => element)),
      room.atoms,
    ),
    isReal: new Float64Array(room.atoms).fill(1, 0, offset),
    molecules: groupValues(endToEnd(owners, room.atoms, room.molecules), room.molecules + 1),
    local: pairs(local),
    global: pairs(global),
  };
}

/** All the molecules once, in their order, in batches of at most `count`. */
export function inBatches(
  molecules: readonly Molecule[],
  count: number,
): { room: Room; batches: number[][] } {
  const sizes = molecules.map(roomOf);
  // Batches of equal size waste less room than full ones and a remainder.
  const room = roomFor(sizes, Math.ceil(sizes.length / Math.ceil(sizes.length / count)) || 1);
  return { room, batches: [...batchesOf(sizes.keys(), sizes, room)] };
}
