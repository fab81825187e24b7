// The posterior mean is a bilinear form, level + Qᵢᵀ A Qⱼ, where A holds the weights of the inducing edges.
// So drafts and the search over all pairs cost M products for each pair.
import { tilesOf } from '../../../blocks/graph-learning/nearest';
import { probitLogOdds } from '../../../blocks/probit';
import { hasEdge, type Graph, type Pairs } from '../../../data/graph';
import { logistic } from '../../../data/statistics';
import { compile, matmul, tensor, transpose, zeros, type Backend } from '../../../engine';
import { take } from '../../../kernels';
import { BestPairs } from '../../../tasks/link-prediction/neighbours';
import type { LinkScores } from '../../../tasks/link-prediction/types';
import { linkGp } from './layers';
import type { Setup } from './predict';

export interface MeanForm {
  level: number;
  /** M */
  depth: number;
  /** Q A and Q, both [N, M]. */
  left: Float64Array;
  right: Float64Array;
}

/** Q is averaged over the draws, which leaves out only the noise that two nodes get from a shared neighbour. */
export async function meanFormOf(
  { backend, domain, architecture: { inputs, inducingEdges }, parameters }: Setup,
  draws: readonly Float32Array[],
): Promise<MeanForm> {
  const [size] = inputs.shape;
  const depth = parameters.link.kernel.inducing.shape[1];
  using program = await compile(backend, zeros([size, draws[0].length / size]), (x) => {
    const { Q, edgeWeights } = linkGp(domain, parameters.link, inducingEdges, x);
    return { state: x, output: { Q, edgeWeights, level: parameters.level } };
  });
  const [left, right] = [0, 1].map(() => new Float64Array(size * depth));
  for (const values of draws) {
    program.write((x) => x, values);
    await program.run();
    (await program.output()).Q.forEach((value, at) => (right[at] += value / draws.length));
  }
  const { edgeWeights, level } = await program.output();
  edgeWeights.forEach((weight, edge) => {
    const [a, b] = [inducingEdges.source[edge], inducingEdges.target[edge]];
    for (let row = 0; row < left.length; row += depth) {
      left[row + a] += weight * right[row + b];
      left[row + b] += weight * right[row + a];
    }
  });
  return { level: level[0], depth, left, right };
}

export function meansAt({ level, depth, left, right }: MeanForm, { source, target }: Pairs): Float64Array {
  return new Float64Array(source.length).map((_, pair) => {
    const i = Math.min(source[pair], target[pair]) * depth;
    const j = Math.max(source[pair], target[pair]) * depth;
    let total = level;
    for (let k = 0; k < depth; k++) total += left[i + k] * right[j + k];
    return total;
  });
}

/** As if r had no variance. */
export function draftScores(form: MeanForm, pairs: Pairs): LinkScores {
  const score = meansAt(form, pairs).map(probitLogOdds);
  return { score, p: score.map(logistic) };
}

/** The pairs without an edge that have the highest mean. */
export async function highestMeans(
  backend: Backend,
  graph: Graph,
  form: MeanForm,
  count: number,
): Promise<Pairs> {
  const { size } = graph;
  const [left, right] = [form.left, form.right].map((values) => tensor(values, [size, form.depth]));
  const best = new BestPairs(size, count);
  for await (const { first, end, values } of tilesOf(backend, size, (rows) =>
    matmul(take(left, rows), transpose(right)),
  )) {
    for (let i = first; i < end; i++) {
      const row = values.subarray((i - first) * size);
      for (let j = i + 1; j < size; j++)
        if (row[j] > best.floor && !hasEdge(graph, i, j)) best.offer(i, j, row[j]);
    }
  }
  return best.pairs;
}
