// The variational distribution q(y_U | y_L): the latest few labellings, each as likely as the others.
import type { HostRandom } from '../../../engine';
import { likeliest, overlaid } from '../../../tasks/node-classification/labels';
import type { Labels } from '../../../tasks/node-classification/types';

export interface Buffered {
  labels: Labels;
  step: number;
  source: 'plain network' | 'sampler';
}

/** First in, first out. The known labels are put on each new entry. */
export function pushed(
  buffer: readonly Buffered[],
  entries: readonly Buffered[],
  known: Labels,
  capacity: number,
): Buffered[] {
  return [...buffer, ...entries.map((entry) => ({ ...entry, labels: overlaid(entry.labels, known) }))].slice(
    -capacity,
  );
}

/** Each node on its own, from softmax(log p / τ), as the largest of log p + τ · Gumbel noise. */
export function independentDraw(
  probabilities: Float64Array,
  classes: number,
  temperature: number,
  random: HostRandom,
): Labels {
  return likeliest(
    probabilities.map((p) => Math.log(p) - temperature * Math.log(-Math.log(random.uniform()))),
    classes,
  );
}
