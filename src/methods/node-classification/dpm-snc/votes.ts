// Class probabilities from sampled labellings. A cold sampler agrees with itself more often than it is right, so the shares are calibrated.
import { labelledNodes } from '../../../tasks/node-classification/labels';
import type { Labels } from '../../../tasks/node-classification/types';

const SHARPEST = 30;
const BISECTIONS = 30;

/** [nodes, classes] */
export function voteShares(labellings: readonly Labels[], classes: number): Float64Array {
  const shares = new Float64Array(labellings[0].length * classes);
  for (const labels of labellings)
    labels.forEach((label, node) => (shares[node * classes + label] += 1 / labellings.length));
  return shares;
}

/** p = softmax(sharpness · shares), along each row. */
export function softened(shares: Float64Array, classes: number, sharpness: number): Float64Array {
  const raised = shares.map((share) => Math.exp(sharpness * share));
  for (let start = 0; start < raised.length; start += classes) {
    const row = raised.subarray(start, start + classes);
    const total = row.reduce((a, b) => a + b);
    row.set(row.map((value) => value / total));
  }
  return raised;
}

/**
 * The sharpness that makes the labels likeliest, where the slope of the concave log-likelihood is 0.
 * One more node is imagined, whose unanimous vote is wrong, so that a faultless validation gives no certainty.
 */
export function fitSharpness(shares: Float64Array, classes: number, truth: Labels): number {
  const nodes = labelledNodes(truth);
  const rows = new Float64Array((nodes.length + 1) * classes);
  nodes.forEach((node, i) => rows.set(shares.subarray(node * classes, (node + 1) * classes), i * classes));
  rows[nodes.length * classes] = 1;
  const observed = nodes.reduce((total, node) => total + shares[node * classes + truth[node]], 0);
  let [low, high] = [0, SHARPEST];
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    const expected = softened(rows, classes, middle).reduce((total, p, at) => total + p * rows[at], 0);
    [low, high] = expected < observed ? [middle, high] : [low, middle];
  }
  return high;
}
