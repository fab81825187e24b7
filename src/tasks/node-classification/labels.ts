// Labellings and class probabilities on the host. Probabilities are [nodes, classes], row-major.
import type { Labels } from './types';

export function labelledNodes(labels: Labels): number[] {
  return [...labels.keys()].filter((node) => labels[node] >= 0);
}

export function onlyOn(labels: Labels, nodes: Iterable<number>): Labels {
  const kept = new Int32Array(labels.length).fill(-1);
  for (const node of nodes) kept[node] = labels[node];
  return kept;
}

/** `labels`, with those of `over` wherever it has one. */
export function overlaid(labels: Labels, over: Labels | undefined): Labels {
  return labels.map((label, node) => (over && over[node] >= 0 ? over[node] : label));
}

/** The row of a node without a label is 0. */
export function oneHot(labels: Labels, classes: number): Float64Array {
  const rows = new Float64Array(labels.length * classes);
  for (const node of labelledNodes(labels)) rows[node * classes + labels[node]] = 1;
  return rows;
}

/** A tie goes to the lowest class. */
export function likeliest(probabilities: ArrayLike<number>, classes: number): Labels {
  return new Int32Array(probabilities.length / classes).map((_, node) => {
    let best = 0;
    for (let k = 1; k < classes; k++)
      if (probabilities[node * classes + k] > probabilities[node * classes + best]) best = k;
    return best;
  });
}

/** In nats. */
export function entropies(probabilities: Float64Array, classes: number): Float64Array {
  return new Float64Array(probabilities.length / classes).map((_, node) =>
    probabilities
      .subarray(node * classes, (node + 1) * classes)
      .reduce((total, p) => (p > 0 ? total - p * Math.log(p) : total), 0),
  );
}

/** The nodes of each class, for a labelling with no gaps. */
export function membersOf(labels: Labels, classes: number): number[][] {
  const members = Array.from({ length: classes }, (): number[] => []);
  labels.forEach((label, node) => members[label].push(node));
  return members;
}

/** Scales each node's scores to sum to 1, in place. */
export function normaliseRows(scores: Float64Array, classes: number): Float64Array {
  for (let start = 0; start < scores.length; start += classes) {
    const row = scores.subarray(start, start + classes);
    const total = row.reduce((a, b) => a + b);
    row.forEach((value, k) => (row[k] = value / total));
  }
  return scores;
}
