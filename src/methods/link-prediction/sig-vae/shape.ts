// How far each node's posterior is from a Gaussian, and where its spread comes from.
import { exp, mul, square, sub, tensor } from '../../../engine';
import type { Embedding } from '../embeddings';
import { hasNoise } from './encoder';
import { expectations, nodeCount, type Posterior } from './posterior';

/** A large graph gets fewer draws, so that this costs less than its training. */
const [FEWEST_DRAWS, MOST_DRAWS, NUMBERS_DRAWN] = [100, 1000, 2e7];

const totalOf = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/**
 * Sarle's coefficient (skewness² + 1) / kurtosis, from the first four moments about any point.
 * It is 1/3 for a Gaussian, 5/9 for a uniform distribution, and 1 for two points.
 */
export function bimodalityOf(m1: number, m2: number, m3: number, m4: number): number {
  const variance = m2 - m1 ** 2;
  const third = m3 - 3 * m1 * m2 + 2 * m1 ** 3;
  const fourth = m4 - 4 * m1 * m3 + 6 * m1 ** 2 * m2 - 3 * m1 ** 4;
  return variance > 0 && fourth > 0 ? (third ** 2 / variance + variance ** 2) / fourth : 1 / 3;
}

/** [nodes, latent] */
export async function bimodalities(posterior: Posterior, { mean, depth }: Embedding): Promise<Float64Array> {
  const centre = tensor(mean, [nodeCount(posterior), 1, depth]);
  const draws = Math.max(FEWEST_DRAWS, Math.min(MOST_DRAWS, Math.floor(NUMBERS_DRAWN / mean.length)));
  const [m1, m2, m3, m4] = await expectations(posterior, draws, ({ z }) => {
    const d = sub(z, centre);
    return [d, square(d), mul(d, square(d)), square(square(d))];
  });
  return m1.map((first, at) => bimodalityOf(first, m2[at], m3[at], m4[at]));
}

/** Var z = Var μ + E σ². This is the first term's share of it, over all nodes and dimensions. */
export async function noiseShare(
  posterior: Posterior,
  { mean, depth }: Embedding,
  draws: number,
): Promise<number> {
  if (!hasNoise(posterior.settings)) return 0;
  const centre = tensor(mean, [nodeCount(posterior), 1, depth]);
  const parts = await expectations(posterior, draws, (draw) => [
    square(sub(draw.mean, centre)),
    exp(mul(draw.logSd, 2)),
  ]);
  const [injected, gaussian] = parts.map(totalOf);
  return injected / (injected + gaussian);
}
