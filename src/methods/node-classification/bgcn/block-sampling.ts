// Graphs from a fitted block model, at a cost that follows their edges and not their pairs.
import { buildGraph, type Graph } from '../../../data/graph';
import type { HostRandom } from '../../../engine';
import { likeliest, membersOf } from '../../../tasks/node-classification/labels';

export interface BlockModel {
  /** [nodes, K] */
  pi: Float64Array;
  beta: Float64Array;
  delta: number;
}

/** Z_ab for y = 1. */
export function linkChance({ pi, beta, delta }: BlockModel, a: number, b: number): number {
  const classes = beta.length;
  let chance = delta;
  for (let k = 0; k < classes; k++) chance += (beta[k] - delta) * pi[a * classes + k] * pi[b * classes + k];
  return chance;
}

/**
 * Nodes are grouped by their likeliest community. The pairs of two groups are visited by geometric skips at a bound on
 * their chance, and then thinned to their own. With hard memberships the bound is that chance.
 */
export function blockSampler(model: BlockModel): (random: HostRandom) => Graph {
  const { pi, beta, delta } = model;
  const classes = beta.length;
  const groups = membersOf(likeliest(pi, classes), classes);
  const peaks = groups.map((nodes) =>
    beta.map((_, k) => nodes.reduce((peak, node) => Math.max(peak, pi[node * classes + k]), 0)),
  );
  const blocks = groups.flatMap((rows, g) =>
    groups.slice(0, g + 1).map((columns, h) => {
      const loose = beta.reduce(
        (total, b, k) => total + Math.max(b - delta, 0) * peaks[g][k] * peaks[h][k],
        delta,
      );
      return { rows, columns, bound: Math.min(loose, Math.max(delta, ...beta)) };
    }),
  );
  return (random) => {
    const [source, target]: number[][] = [[], []];
    for (const { rows, columns, bound } of blocks) {
      const skip = (): number => Math.floor(Math.log(random.uniform()) / Math.log1p(-bound));
      for (let at = skip(); at < rows.length * columns.length; at += 1 + skip()) {
        const [a, b] = [rows[Math.floor(at / columns.length)], columns[at % columns.length]];
        if ((rows === columns && a >= b) || random.uniform() * bound > linkChance(model, a, b)) continue;
        source.push(a);
        target.push(b);
      }
    }
    return buildGraph(pi.length / classes, { source, target }).graph;
  };
}
