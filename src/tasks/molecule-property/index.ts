import { counted, InputError, quote } from '../../data/errors';
import { graphKey, scaffoldOf } from '../../data/molecules/parts';
import { drawGroups, groupedBy, splitAround, trainedElements } from '../molecules/split';
import type { SplitRequest, Task } from '../task';
import type { MoleculeProperty, PropertyData, PropertyProblem, PropertySplit } from './types';

export const PROTOCOLS = ['random', 'scaffold'] as const;
export const FEWEST_KNOWN = 5;

const knownIn = ({ property: { values } }: PropertyData): number[] =>
  [...values.keys()].filter((place) => !Number.isNaN(values[place]));

function split(
  data: PropertyData,
  { split: given, seed, protocol = 'random', isTrained }: SplitRequest,
): PropertySplit {
  const { file, molecules, property } = data;
  const known = knownIn(data);
  const keyOf = (place: number): string =>
    graphKey(protocol === 'scaffold' ? scaffoldOf(molecules[place]) : molecules[place]);
  const wanted = 'share' in given ? Math.round(given.share * known.length) : 0;
  const heldOut = wanted > 0 ? drawGroups(groupedBy(known, keyOf), wanted, seed) : [];
  const drawn = { ...splitAround(file, known, heldOut, isTrained ? 0 : FEWEST_KNOWN - 1), protocol };
  if (2 * heldOut.length < wanted)
    drawn.warnings.push(
      `${file}: too few ${protocol === 'scaffold' ? 'scaffolds' : 'molecules'} differ, so only ${heldOut.length} of the ${wanted} molecules asked for are held out.`,
    );
  if (
    !isTrained &&
    property.classes &&
    new Set(drawn.training.map((place) => property.values[place])).size < 2
  )
    throw new InputError(
      `${file}, column ${quote(property.name)}: the hold-out takes every molecule of one class; lower it, or change the seed`,
    );
  return drawn;
}

function problem(
  { molecules, property, pretraining }: PropertyData,
  { training }: PropertySplit,
): PropertyProblem {
  const values = new Float64Array(molecules.length).fill(NaN);
  for (const place of training) values[place] = property.values[place];
  return { molecules, values, training, isTwoClass: property.classes !== undefined, pretraining };
}

function describe(data: PropertyData): string {
  const { molecules, property, pretraining } = data;
  const kind = property.classes ? ` (${property.classes.map(quote).join(' or ')})` : '';
  const more = pretraining.length > 0 ? `; ${counted(pretraining.length, 'molecule')} to pretrain on` : '';
  return `${counted(molecules.length, 'molecule')}, ${knownIn(data).length.toLocaleString('en-US')} with a value of ${quote(property.name)}${kind}${more}`;
}

export const moleculeProperty: Task<MoleculeProperty> = {
  id: 'molecule-property',
  title: 'Predict a property of molecules',
  baselines: ['descriptor-ridge'],
  yardstick: 'descriptor-ridge',
  roles: { required: ['molecules'], optional: ['pretraining'] },
  read: async (...given) => (await import('./read')).read(...given),
  layoutOf: (data, _, drawn) => ({
    target: [data.property.name],
    controls: [],
    classes: data.property.classes,
    elements: trainedElements(data, drawn),
  }),
  claims: async (inputs) => (await import('./read')).claims(inputs),
  describe,
  split,
  problem,
  assess: async (...given) => (await import('./assess')).assess(...given),
  sample: async () => undefined,
};
