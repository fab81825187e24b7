// p(y | known labels): the mean, over sweeps of q(c | y), of the model with α′ = α + s.
import { HostRandom } from '../../../engine';
import { labelledNodes, likeliest, oneHot } from '../../../tasks/node-classification/labels';
import type { Labels } from '../../../tasks/node-classification/types';
import { Urns, type Mixture } from './mixture';
import { sweep, type Visit } from './sweep';

export interface Posterior {
  known: Labels;
  classes: number;
  /** After each sweep. */
  urns: Urns[];
}

const unlabelledNodes = (known: Labels): number[] => [...known.keys()].filter((node) => known[node] < 0);

export function sweepKnown(
  mixture: Mixture,
  known: Labels,
  random: HostRandom,
): { urns: Urns; visits: Visit[] } {
  const urns = new Urns(mixture);
  return { urns, visits: sweep(urns, random.shuffled(labelledNodes(known)), known, random) };
}

export function condition(mixture: Mixture, known: Labels, sweeps: number, seed: number): Posterior {
  const random = new HostRandom(seed, 'conditioning');
  const urns = Array.from({ length: sweeps }, () => sweepKnown(mixture, known, random).urns);
  return { known, classes: urns[0].classes, urns };
}

function meanOver(urns: readonly Urns[], value: (one: Urns) => number): number {
  let sum = 0;
  for (const one of urns) sum += value(one);
  return sum / urns.length;
}

export function marginal({ known, urns }: Posterior, node: number, label: number): number {
  return known[node] < 0
    ? meanOver(urns, (one) => one.probability(node, label))
    : Number(known[node] === label);
}

/** [nodes, classes] */
export function marginals({ known, classes, urns }: Posterior): Float64Array {
  const probabilities = oneHot(known, classes);
  const open = unlabelledNodes(known);
  for (const one of urns)
    for (const node of open)
      for (let k = 0; k < classes; k++)
        probabilities[node * classes + k] += one.probability(node, k) / urns.length;
  return probabilities;
}

export function pairProbability(posterior: Posterior, i: number, k: number, h: number, l: number): number {
  const { known, urns } = posterior;
  if (i === h) return k === l ? marginal(posterior, i, k) : 0;
  if (known[i] >= 0 || known[h] >= 0) return marginal(posterior, i, k) * marginal(posterior, h, l);
  return meanOver(urns, (one) => one.pairProbability(i, k, h, l));
}

/** Each node, the surest first, takes its most probable class given those before it, and joins the labelled ones. */
export function decodeGreedily(given: Posterior, probabilities: Float64Array, seed: number): Labels {
  const { classes } = given;
  const random = new HostRandom(seed, 'decoding');
  const urns = given.urns.map((one) => one.copy());
  const posterior = { classes, urns, known: given.known.slice() };
  const confidence = Array.from(
    likeliest(probabilities, classes),
    (label, node) => probabilities[node * classes + label],
  );
  for (const node of unlabelledNodes(given.known).toSorted((a, b) => confidence[b] - confidence[a])) {
    const row = Array.from({ length: classes }, (_, label) => marginal(posterior, node, label));
    posterior.known[node] = likeliest(row, classes)[0];
    for (const one of urns) sweep(one, [node], posterior.known, random);
  }
  return posterior.known;
}

/** One ancestral draw of every label, with the lender of each. */
export function drawLabelling(
  mixture: Mixture,
  known: Labels,
  random: HostRandom,
): { labels: Labels; visits: Visit[] } {
  const { urns, visits: given } = sweepKnown(mixture, known, random);
  const visits = [...given, ...sweep(urns, unlabelledNodes(known), known, random)];
  const labels = known.slice();
  for (const { node, label } of visits) labels[node] = label;
  return { labels, visits };
}
