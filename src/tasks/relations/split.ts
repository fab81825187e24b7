// Ways to disturb the second view's samples, which show what a method owes to their pairing.
import { range } from '../../data/vectors';
import type { TwoViews } from '../../data/views/two-views';
import type { View } from '../../data/views/view';
import { HostRandom } from '../../engine';
import type { SplitRequest } from '../task';
import type { RelationSplit } from './types';

export const PROTOCOLS = ['usual', 'shuffled', 'reversed', 'dropped'] as const;
const SHARE_DROPPED = 0.1;

const WORDS: Record<string, string> = {
  shuffled: 'shuffled: the second view’s samples are in a random order, so every pairing is wrong',
  reversed: 'reversed: the second view’s samples are in reverse order, so the pairing is wrong',
  dropped: 'dropped: a random tenth of the second view’s samples is left out',
};

function rearranged({ sampleNames: _names, ...view }: View, order: readonly number[]): View {
  const values = new Float64Array(view.features.length * order.length).map(
    (_, at) => view.values[Math.floor(at / order.length) * view.sampleCount + order[at % order.length]],
  );
  return { ...view, values, sampleCount: order.length };
}

export function disturbSamples(
  { views, shared }: TwoViews,
  { split, seed, protocol = 'usual' }: SplitRequest,
): RelationSplit {
  const warnings =
    'share' in split && split.share > 0
      ? [
          'Nothing is held out, since no method of relations trains on links. Give known links to score against.',
        ]
      : [];
  if (protocol === 'usual') return { views, shared, warnings };
  const [first, second] = views;
  const samples = range(second.sampleCount);
  const order =
    protocol === 'reversed' ? samples.toReversed() : new HostRandom(seed, 'samples').shuffled(samples);
  if (protocol !== 'dropped')
    return { views: [first, rearranged(second, order)], shared, protocol: WORDS[protocol], warnings };
  const kept = order.slice(Math.floor(SHARE_DROPPED * order.length)).toSorted((a, b) => a - b);
  const placeOf = new Map(kept.map((sample, place) => [sample, place]));
  const stillShared = {
    source: shared.source.filter((_, i) => placeOf.has(shared.target[i])),
    target: shared.target.filter((sample) => placeOf.has(sample)).map((sample) => placeOf.get(sample) ?? 0),
  };
  return {
    views: [first, rearranged(second, kept)],
    shared: stillShared,
    protocol: WORDS[protocol],
    warnings,
  };
}
