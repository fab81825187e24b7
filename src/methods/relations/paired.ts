// For methods that compare the views sample by sample.
import { counted, InputError } from '../../data/errors';
import { FEWEST_SAMPLES, withSamples, type View } from '../../data/views/view';
import type { RelationProblem } from '../../tasks/relations/types';

export function assertPaired(method: string, { views: [first, second], shared }: RelationProblem): void {
  if (shared.source.length >= FEWEST_SAMPLES) return;
  const cause =
    first.sampleNames && second.sampleNames
      ? `share ${counted(shared.source.length, 'sample name')}`
      : `have ${first.sampleCount} and ${second.sampleCount} samples, with no names to match them by`;
  throw new InputError(
    `${first.name} and ${second.name} ${cause}. ${method} needs at least ${FEWEST_SAMPLES} paired samples; morel needs none.`,
  );
}

/** Both views over their shared samples, in one order. */
export function pairedViews({ views: [first, second], shared }: RelationProblem): [View, View] {
  return [withSamples(first, shared.source), withSamples(second, shared.target)];
}
