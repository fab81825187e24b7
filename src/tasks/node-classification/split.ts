// Which labels a method may learn from, which choose between its models, and which score it.
import { counted, InputError } from '../../data/errors';
import { reachesKnown } from '../../data/graph';
import type { LabelledNodes } from '../../data/network/labelled-nodes';
import { HostRandom } from '../../engine';
import type { SplitRequest } from '../task';
import { labelledNodes, onlyOn } from './labels';
import type { ClassProblem, ClassSplit, Labels } from './types';

export const PROTOCOLS = [
  'usual',
  'first-5',
  'first-10',
  'random-5',
  'random-10',
  'random-20',
  'share-20',
  'share-40',
  'share-60',
] as const;

const VALIDATION_SHARE = 0.2;

interface Roles {
  heldOut: number[];
  training?: number[];
  validation?: number[];
}

/** The first nodes of each class in `order`, and the others. */
function byQuota(labels: Labels, order: readonly number[], quota: number): [number[], number[]] {
  const taken = new Map<number, number>();
  const parts: [number[], number[]] = [[], []];
  for (const node of order) {
    const count = taken.get(labels[node]) ?? 0;
    taken.set(labels[node], count + 1);
    parts[count < quota ? 0 : 1].push(node);
  }
  return parts;
}

/** A random share of the labelled nodes, which leaves an example of every class behind. */
function drawShare(labels: Labels, share: number, random: HostRandom): number[] {
  const order = random.shuffled(labelledNodes(labels));
  const [, spare] = byQuota(labels, order.toReversed(), 1);
  return spare.toReversed().slice(0, Math.floor(share * order.length));
}

function rolesFor(
  { labels }: LabelledNodes,
  { split, seed, protocol = 'usual' }: SplitRequest,
): Roles & { words?: string } {
  const random = new HostRandom(seed, 'hold-out');
  const [kind, size] = [protocol.split('-')[0], Number(protocol.split('-')[1])];
  if (kind === 'usual')
    return 'heldOut' in split ? split : { heldOut: drawShare(labels, split.share, random) };
  if (kind === 'first') {
    if (!('heldOut' in split) || !split.training)
      throw new InputError(
        `The protocol ${protocol} needs a data set with a fixed split, such as cora; use random-${size}`,
      );
    const [training] = byQuota(labels, split.training, size);
    return { ...split, training, words: `the first ${size} training labels of each class` };
  }
  const order = random.shuffled(labelledNodes(labels));
  if (kind === 'random') {
    const [training, heldOut] = byQuota(labels, order, size);
    return { training, heldOut, words: `${size} random labels of each class; all others are scored` };
  }
  const at = (percent: number): number => Math.round((percent * order.length) / 100);
  return {
    training: order.slice(0, at(size)),
    validation: order.slice(at(60), at(70)),
    heldOut: order.slice(at(70)),
    words: `${size}% of the labels train, 10% validate and 30% are scored`,
  };
}

export function splitLabels(data: LabelledNodes, request: SplitRequest): ClassSplit {
  const { labels, graph, features } = data;
  const roles = rolesFor(data, request);
  const heldOut = new Uint8Array(labels.length);
  for (const node of roles.heldOut) heldOut[node] = 1;
  const known = onlyOn(labels, roles.training ?? [...labels.keys()].filter((node) => !heldOut[node]));
  if (labelledNodes(known).length < 2 && !request.isTrained)
    throw new InputError(
      `This split leaves ${counted(labelledNodes(known).length, 'label')} to learn from, and at least 2 are needed`,
    );
  const warnings: string[] = [];
  if (roles.heldOut.length === 0 && !('share' in request.split && request.split.share === 0))
    warnings.push('There are too few known labels to hold any out, so there are no scores.');
  const stranded = reachesKnown(
    graph,
    Float64Array.from(known, (label) => (label < 0 ? NaN : label)),
  ).filter((reaches) => !reaches).length;
  if (stranded > 0 && features.names.length === 0)
    warnings.push(
      `Nothing is known about ${counted(stranded, 'node')} with no features and no path to a known label; their classes are guesses.`,
    );
  return {
    known,
    validation: roles.validation && onlyOn(labels, roles.validation),
    heldOut,
    protocol: roles.words && `${request.protocol}: ${roles.words}`,
    warnings,
  };
}

export interface Validated {
  training: Labels;
  validation: Labels;
  /** The validation labels came out of the known ones, so a final model may learn from them too. */
  isDrawn: boolean;
}

/** The problem's own validation labels, or a fifth of the known ones. With too few to spare any, the training labels validate. */
export function withValidation(
  { known, validation }: Pick<ClassProblem, 'known' | 'validation'>,
  seed: number,
): Validated {
  if (validation?.some((label) => label >= 0)) return { training: known, validation, isDrawn: false };
  const drawn = onlyOn(known, drawShare(known, VALIDATION_SHARE, new HostRandom(seed, 'validation')));
  if (drawn.every((label) => label < 0)) return { training: known, validation: known, isDrawn: false };
  return {
    training: known.map((label, node) => (drawn[node] < 0 ? label : -1)),
    validation: drawn,
    isDrawn: true,
  };
}
