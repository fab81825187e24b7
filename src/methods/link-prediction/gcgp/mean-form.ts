// The posterior mean is a bilinear form, level + Qᵢᵀ A Qⱼ, where A holds the weights of the inducing edges.
// As vectors for the nodes, it makes drafts and the search over all pairs cheap.
import { probitLogOdds } from '../../../blocks/probit';
import { logistic } from '../../../data/statistics';
import { dot } from '../../../data/vectors';
import { compile, zeros } from '../../../engine';
import type { Embedding } from '../embeddings';
import { linkGp } from './layers';
import type { Setup } from './predict';

/** For a symmetric u · v, 4 uᵢ · vⱼ = (u + v)ᵢ · (u + v)ⱼ − (u − v)ᵢ · (u − v)ⱼ. Equal norms keep the two from cancelling. */
function asDifferenceOfSquares(u: Float64Array, v: Float64Array, width: number): Embedding {
  const balance = (dot(u, u) / dot(v, v)) ** 0.25 || 1;
  const mean = new Float64Array(2 * u.length);
  u.forEach((value, at) => {
    mean[2 * at] = value / balance + v[at] * balance;
    mean[2 * at + 1] = value / balance - v[at] * balance;
  });
  return {
    depth: 2 * width,
    mean,
    weights: new Float64Array(2 * width).map((_, k) => (k % 2 ? -0.25 : 0.25)),
  };
}

/**
 * Q is averaged over the draws, which leaves out only the noise that two nodes get from a shared neighbour.
 * Its probabilities are those of an r without variance.
 */
export async function meanFormOf(
  { backend, domain, architecture: { inputs, inducingEdges }, parameters }: Setup,
  draws: readonly Float32Array[],
): Promise<Embedding> {
  const [size] = inputs.shape;
  const count = parameters.link.kernel.inducing.shape[1];
  using program = await compile(backend, zeros([size, draws[0].length / size]), (x) => {
    const { Q, edgeWeights } = linkGp(domain, parameters.link, inducingEdges, x);
    return { state: x, output: { Q, edgeWeights, level: parameters.level } };
  });
  const [Q, QA] = [0, 1].map(() => new Float64Array(size * count));
  for (const values of draws) {
    program.write((x) => x, values);
    await program.run();
    (await program.output()).Q.forEach((value, at) => (Q[at] += value / draws.length));
  }
  const { edgeWeights, level } = await program.output();
  edgeWeights.forEach((weight, edge) => {
    const [a, b] = [inducingEdges.source[edge], inducingEdges.target[edge]];
    for (let row = 0; row < Q.length; row += count) {
      QA[row + a] += weight * Q[row + b];
      QA[row + b] += weight * Q[row + a];
    }
  });
  return {
    ...asDifferenceOfSquares(QA, Q, count),
    probability: (score) => logistic(probitLogOdds(score + level[0])),
  };
}
