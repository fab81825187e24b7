// Holding out molecules. Records of one molecule, or of one scaffold, stay on one side.
import { InputError, quoteList } from '../../data/errors';
import type { Molecule } from '../../data/molecules/molecule';
import { HostRandom } from '../../engine';

export interface MoleculeSplit {
  /** Places among the molecules that were read. */
  training: number[];
  heldOut: number[];
  warnings: string[];
}

export function groupedBy(places: readonly number[], keyOf: (place: number) => string): number[][] {
  const groups = new Map<string, number[]>();
  for (const place of places) {
    const key = keyOf(place);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(place);
  }
  return [...groups.values()];
}

/** Whole groups, at random, while they fit in `wanted`. One of more than half of that would decide the score, and trains if others can fill in. */
export function drawGroups(groups: readonly number[][], wanted: number, seed: number): number[] {
  const isLarge = ({ length }: number[]): number => Number(length > Math.max(wanted / 2, 1));
  const drawn: number[] = [];
  const shuffled = new HostRandom(seed, 'holdout').shuffled(groups);
  for (const group of shuffled.toSorted((a, b) => isLarge(a) - isLarge(b)))
    if (drawn.length + group.length <= wanted) drawn.push(...group);
  return drawn.toSorted((a, b) => a - b);
}

export function splitAround(
  file: string,
  known: readonly number[],
  heldOut: number[],
  fewest: number,
): MoleculeSplit {
  const hidden = new Set(heldOut);
  const training = known.filter((place) => !hidden.has(place));
  if (training.length < fewest)
    throw new InputError(
      `${file}: the hold-out leaves ${training.length} of the molecules to train on, and it takes at least ${fewest}; lower it`,
    );
  return { training, heldOut, warnings: [] };
}

/** `elements` come from a saved model, whose training molecules are not at hand. */
export function trainedElements(
  { molecules, elements }: { molecules: readonly Molecule[]; elements?: string[] },
  { training }: MoleculeSplit,
): string[] {
  if (elements) return elements;
  const seen = new Set<string>();
  for (const place of training) for (const { symbol } of molecules[place].atoms) seen.add(symbol);
  return [...seen];
}

/** Which of some molecules have an element that no training molecule has, and those elements in words. */
export function withUnseenElements(
  elements: readonly string[],
  others: readonly Molecule[],
): { places: number[]; names: string; symbols: string } {
  const seen = new Set(elements);
  const unseen = others.map(({ atoms }) =>
    atoms.map(({ symbol }) => symbol).filter((symbol) => !seen.has(symbol)),
  );
  const places = [...unseen.keys()].filter((place) => unseen[place].length > 0);
  return {
    places,
    names: quoteList(places.map((place) => others[place].name || `molecule ${place + 1}`)),
    symbols: [...new Set(unseen.flat())].join(', '),
  };
}
