import { counted } from '../../data/errors';
import type { Molecule } from '../../data/molecules/molecule';
import { graphKey } from '../../data/molecules/parts';
import { drawGroups, groupedBy, splitAround, trainedElements, type MoleculeSplit } from '../molecules/split';
import type { SplitRequest, Task } from '../task';
import type { ConformerData, Conformers } from './types';

/** Each costs two runs of the sampler, so no more are held out than are worth scoring. */
const MOST_HELD_OUT = 100;

function split(
  { file, molecules, rows }: ConformerData,
  { split: given, seed, isTrained }: SplitRequest,
): MoleculeSplit {
  const fewest = isTrained ? 0 : 1;
  const all = [...molecules.keys()];
  if ('heldOut' in given) {
    const among = (chosen: readonly number[]): number[] => {
      const wanted = new Set(chosen);
      return all.filter((place) => wanted.has(rows[place]));
    };
    return splitAround(file, among(given.training ?? rows), among(given.heldOut), fewest);
  }
  const groups = groupedBy(all, (place) => graphKey(molecules[place]));
  const share = Math.round(given.share * all.length);
  const smallest = groups.reduce((least, { length }) => Math.min(least, length), Infinity);
  const drawn = splitAround(
    file,
    all,
    drawGroups(groups, Math.min(share, Math.max(MOST_HELD_OUT, smallest)), seed),
    fewest,
  );
  if (given.share > 0 && drawn.heldOut.length === 0)
    drawn.warnings.push(
      `${file}: there are too few different molecules to hold one out, so nothing is scored.`,
    );
  return drawn;
}

function describe({ molecules, queries, isFromForceField }: ConformerData): string {
  const largest = molecules.reduce((most, { atoms }) => Math.max(most, atoms.length), 0);
  const asked = queries.length > 0 ? `; ${counted(queries.length, 'molecule')} to sample` : '';
  return `${counted(molecules.length, isFromForceField ? 'force-field shape' : 'shape')} of up to ${counted(largest, 'atom')}${asked}`;
}

/** The molecules that the page offers to watch: the held-out ones, with the most elements first, and then the queries. */
export function moleculesOnShow(
  { molecules, queries }: ConformerData,
  { heldOut }: MoleculeSplit,
): Molecule[] {
  const variety = ({ atoms }: Molecule): number => new Set(atoms.map(({ element }) => element)).size;
  const tested = heldOut.map((place) => molecules[place]).toSorted((a, b) => variety(b) - variety(a));
  const offered = [...tested, ...queries];
  return offered.length > 0 ? offered : molecules.slice(0, 1);
}

export const conformers: Task<Conformers> = {
  id: 'conformers',
  title: 'Give a molecule its shape',
  baselines: ['geodiff'],
  roles: { required: ['molecules'], optional: ['queries'] },
  isWithoutTarget: true,
  read: async (...given) => (await import('./read')).read(...given),
  layoutOf: (data, _, drawn) => ({ target: [], controls: [], elements: trainedElements(data, drawn) }),
  describe,
  split,
  problem: ({ molecules }, { training }) => ({ training: training.map((place) => molecules[place]) }),
  assess: async (...given) => (await import('./assess')).assess(...given),
  sample: async () => undefined,
};
