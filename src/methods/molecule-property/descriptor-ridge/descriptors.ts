// A row of numbers for each molecule.
import { descriptorsOf } from '../../../data/molecules/chemistry';
import { HYDROGEN, neighbourLists, type Molecule } from '../../../data/molecules/molecule';
import { momentsOf } from '../../../data/statistics';

export type Descriptors = Record<string, number>;

/** A kind is an element with its hydrogens, its charge and its highest bond, such as =O, CH₃ or aromatic N. */
export function atomCountsOf(molecule: Molecule): Descriptors {
  const { atoms, bonds } = molecule;
  const highest = atoms.map(() => 0);
  for (const { from, to, order, isAromatic } of bonds)
    for (const end of [from, to]) highest[end] = Math.max(highest[end], isAromatic ? 4 : order);
  const counts: Descriptors = {};
  neighbourLists(molecule).forEach((others, atom) => {
    const { element, symbol, charge } = atoms[atom];
    if (element === HYDROGEN) return;
    const hydrogens = others.filter((other) => atoms[other].element === HYDROGEN).length;
    const kind = [
      ['', '', '=', '≡', 'aromatic '][highest[atom]],
      symbol,
      ['', 'H', 'H₂', 'H₃'].at(hydrogens) ?? 'H₄',
      ['⁻', '', '⁺'][Math.sign(charge) + 1],
    ].join('');
    counts[kind] = (counts[kind] ?? 0) + 1;
  });
  return counts;
}

/** Counts are small and mostly 0. They keep their unit, so that a rare kind is not blown up. */
export function describe(
  molecule: Molecule,
  withCounts: boolean,
): { whole: Descriptors; counts: Descriptors } {
  return { whole: descriptorsOf(molecule), counts: withCounts ? atomCountsOf(molecule) : {} };
}

/** [molecules, 1 + names], with a first column of ones. The training rows alone decide the columns and their scales. */
export function designOf(
  described: readonly ReturnType<typeof describe>[],
  training: readonly number[],
): { names: string[]; values: Float64Array } {
  const columns = (['whole', 'counts'] as const).flatMap((part) =>
    [...new Set(training.flatMap((place) => Object.keys(described[place][part])))]
      .toSorted()
      .flatMap((name) => {
        const valueOf = (place: number): number => described[place][part][name] || 0;
        const { mean, sd } = momentsOf(training.map(valueOf));
        const scale = part === 'whole' ? sd : Math.max(sd, 1);
        return sd > 1e-9 ? [{ name, at: (place: number) => (valueOf(place) - mean) / scale }] : [];
      }),
  );
  return {
    names: columns.map(({ name }) => name),
    values: Float64Array.from(described.flatMap((_, place) => [1, ...columns.map(({ at }) => at(place))])),
  };
}
