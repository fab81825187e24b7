// Visits nodes in turn, and draws for each the neighbour that it borrows from.
import type { HostRandom } from '../../../engine';
import type { Labels } from '../../../tasks/node-classification/types';
import type { Urns } from './mixture';

export interface Visit {
  node: number;
  label: number;
  /** (i, c_i), in the pattern. */
  entry: number;
  /** log Z_i. Their sum is R = log p(y, c) − log q(c | y). */
  logEvidence: number;
}

/**
 * Draws c from q(c | y), and tells the urns. A node with no label first draws one from them,
 * so a sweep with no labels at all is an ancestral draw from p(y, c).
 */
export function sweep(urns: Urns, order: readonly number[], labels: Labels, random: HostRandom): Visit[] {
  return order.map((node) => {
    const label = labels[node] < 0 ? urns.labelAt(node, random.uniform()) : labels[node];
    const evidence = urns.probability(node, label);
    const entry = urns.lenderAt(node, label, random.uniform(), evidence);
    urns.tell(entry, label);
    return { node, label, entry, logEvidence: Math.log(evidence) };
  });
}

/** The bound E_q[R] on log p(y_i = k, y_h = l), summed over c_i and not sampled. */
export function pairBound(urns: Urns, i: number, k: number, h: number, l: number): number {
  const { rowStart } = urns.pattern;
  const evidence = urns.probability(i, k);
  let bound = Math.log(evidence);
  for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++) {
    const chance = urns.weight(entry, k) / evidence;
    urns.tell(entry, k);
    bound += chance * Math.log(urns.probability(h, l));
    urns.tell(entry, k, -1);
  }
  return bound;
}
