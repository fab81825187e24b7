// The reverse chain: every node starts masked, is revealed once, and never changes.
import { cosineSchedule } from '../../../blocks/diffusion';
import type { HostRandom } from '../../../engine';
import type { Labels } from '../../../tasks/node-classification/types';
import { normaliseRows } from '../../../tasks/node-classification/labels';
import type { RediscSettings } from '.';

/** λ_t = (α_{t−1} − α_t) / (1 − α_t): the chance that step t reveals a masked node, for t = 1 to T. */
export function revealShares(steps: number): Float64Array {
  const { signal } = cosineSchedule(steps);
  return signal.map((left, t) => (t === 0 ? 1 : (signal[t - 1] - left) / (1 - left)));
}

/** softmax(scores / temperature) */
export function tempered(scores: Float64Array, temperature: number): Float64Array {
  const largest = scores.reduce((a, b) => Math.max(a, b));
  return normaliseRows(
    scores.map((score) => Math.exp((score - largest) / temperature)),
    scores.length,
  );
}

export function drawIndex(probabilities: Float64Array, random: HostRandom): number {
  let left = random.uniform();
  const index = probabilities.findIndex((probability) => (left -= probability) < 0);
  return index < 0 ? probabilities.findLastIndex((probability) => probability > 0) : index;
}

export interface Sampler {
  classes: number;
  shares: Float64Array;
  /** [nodes, classes], given the labels that are visible at time t. */
  logits: (visible: Labels, t: number) => Promise<Float64Array>;
}

export interface Chain {
  labels: Labels;
  /** The step that revealed each node. */
  times: Int32Array;
  /** What each node was drawn from, before tempering. */
  probabilities: Float64Array;
}

export async function runChain(
  { classes, shares, logits }: Sampler,
  known: Labels,
  { order, temperature }: Pick<RediscSettings, 'order' | 'temperature'>,
  random: HostRandom,
): Promise<Chain> {
  const labels = new Int32Array(known.length).fill(-1);
  const chain = {
    labels,
    times: new Int32Array(known.length),
    probabilities: new Float64Array(known.length * classes),
  };
  const isKnown = (node: number): boolean => known[node] >= 0;
  const shuffled = random.shuffled([...known.keys()]);
  let masked =
    order === 'uniform'
      ? shuffled
      : [...shuffled.filter(isKnown), ...shuffled.filter((node) => !isKnown(node))];

  for (let t = shares.length - 1; t >= 1; t--) {
    const budget = t === 1 ? masked.length : shares[t] * masked.length;
    const given = order === 'uniform' ? 0 : masked.slice(0, Math.ceil(budget)).filter(isKnown).length;
    const count = Math.max(given, Math.floor(budget));
    const scores = masked.slice(0, count).every(isKnown) ? new Float64Array() : await logits(labels, t);
    const rowOf = (node: number): Float64Array => scores.subarray(node * classes, (node + 1) * classes);
    if (order === 'confident-first' && scores.length > 0)
      masked = masked
        .map((node) => ({ node, confidence: isKnown(node) ? 2 : Math.max(...tempered(rowOf(node), 1)) }))
        .toSorted((a, b) => b.confidence - a.confidence)
        .map(({ node }) => node);
    for (const node of masked.splice(0, count)) {
      chain.times[node] = t;
      labels[node] = isKnown(node) ? known[node] : drawIndex(tempered(rowOf(node), temperature), random);
      if (isKnown(node)) chain.probabilities[node * classes + known[node]] = 1;
      else chain.probabilities.set(tempered(rowOf(node), 1), node * classes);
    }
  }
  return chain;
}
