// A graph layer averages neighbours, so two that move in opposite directions cancel. Turning one over keeps their signal.
import { edgesOf } from '../../../data/graph';
import type { View } from '../../../data/views/view';
import { concat, evaluate, matmul, mul, square, tensor, transpose, type Backend } from '../../../engine';
import { take } from '../../../kernels';
import { graphIn, readingsOf } from '../observed';

/** Of the sum of r² over the edges. It is about a half where signs are random, and near 0 where they agree. */
const LARGEST_OPPOSED_SHARE = 0.15;
const MOST_VOTERS = 256;

/** Whether the graphs join only features that rise and fall together. With no graph, nothing says so. */
export function edgesAgreeInSign(views: readonly View[]): boolean {
  let [opposed, total] = [0, 0];
  for (const view of views) {
    const { values, sampleCount } = view;
    const graph = graphIn(view);
    if (!graph) continue;
    const { source, target } = edgesOf(graph);
    source.forEach((i, edge) => {
      let product = 0;
      for (let s = 0; s < sampleCount; s++)
        product += values[i * sampleCount + s] * values[target[edge] * sampleCount + s] || 0;
      total += product ** 2;
      if (product < 0) opposed += product ** 2;
    });
  }
  return opposed < LARGEST_OPPOSED_SHARE * total;
}

/**
 * Turns features over so that strong correlations, within the views and between them, are positive. One at a time,
 * the feature whose sign is clearest takes it, and adds its r³ to the tally of every other.
 */
export async function withAlignedSigns(backend: Backend, views: readonly View[]): Promise<View[]> {
  const x = concat(views.map((view) => readingsOf(view).x));
  const [size, samples] = x.shape;
  const count = Math.min(size, MOST_VOTERS);
  const voters = Array.from({ length: count }, (_, k) => Math.floor((k * size) / count));
  const r = mul(matmul(take(x, tensor(voters)), transpose(x)), 1 / samples);
  const votes = await evaluate(backend, mul(r, square(r)));

  const tally = new Float64Array(size);
  const signs = new Float64Array(size);
  const waiting = new Set(voters.keys());
  while (waiting.size > 0) {
    const next = [...waiting].reduce((best, k) =>
      Math.abs(tally[voters[k]]) > Math.abs(tally[voters[best]]) ? k : best,
    );
    waiting.delete(next);
    const sign = (signs[voters[next]] = Math.sign(tally[voters[next]]) || 1);
    for (let i = 0; i < size; i++) tally[i] += sign * votes[next * size + i];
  }
  return views.map((view, v) => {
    const first = v * views[0].features.length;
    const signOf = (i: number): number => signs[first + i] || Math.sign(tally[first + i]) || 1;
    return { ...view, values: view.values.map((value, at) => value * signOf(Math.floor(at / samples))) };
  });
}
