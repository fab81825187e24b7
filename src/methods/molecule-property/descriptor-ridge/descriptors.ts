// A row of numbers for each molecule.
import { descriptorsOf } from '../../../data/molecules/chemistry';
import { HYDROGEN, neighbourLists, type Molecule } from '../../../data/molecules/molecule';
import { momentsOf } from '../../../data/statistics';
import { tensor, type Tensor } from '../../../engine';

export type Descriptors = Record<string, number>;

/** A kind is an element with its hydrogens, its charge and its highest bond, such as =O, CH₃ or aromatic N. */
function atomCountsOf(molecule: Molecule): Descriptors {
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

export type Described = ReturnType<typeof describe>;

export interface Column {
  part: keyof Described;
  name: string;
  mean: number;
  scale: number;
}

/** The descriptors that vary among the training molecules. */
export function columnsOf(training: readonly Described[]): Column[] {
  return (['whole', 'counts'] as const).flatMap((part) =>
    [...new Set(training.flatMap((one) => Object.keys(one[part])))].toSorted().flatMap((name) => {
      const { mean, sd } = momentsOf(training.map((one) => one[part][name] || 0));
      return sd > 1e-9 ? [{ part, name, mean, scale: part === 'whole' ? sd : Math.max(sd, 1) }] : [];
    }),
  );
}

/** [molecules, 1 + columns], with a first column of ones. */
export function designOf(described: readonly Described[], columns: readonly Column[]): Tensor {
  const rowOf = (one: Described): number[] => [
    1,
    ...columns.map(({ part, name, mean, scale }) => ((one[part][name] || 0) - mean) / scale),
  ];
  return tensor(described.flatMap(rowOf), [described.length, columns.length + 1]);
}
