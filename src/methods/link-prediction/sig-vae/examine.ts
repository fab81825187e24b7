// One node's posterior, dimension by dimension, against a Gaussian.
import { momentsOf } from '../../../data/statistics';
import {
  add,
  div,
  evaluate,
  exp,
  iterate,
  matmul,
  mul,
  randomKey,
  reshape,
  slice,
  sqrt,
  square,
  sub,
  sum,
  tensor,
  transpose,
  type Tensor,
} from '../../../engine';
import { evenlySpaced, type Frame, type Picture } from '../../../tasks/pictures';
import type { Embedding } from '../embeddings';
import { drawOnce, drawsOf, nodeCount, type Posterior } from './posterior';
import { bimodalityOf } from './shape';

const DRAWS = 1000;
/** Each draw runs the encoder over the whole graph, so a large one gets fewer. */
const [FEWEST_DRAWS, NODES_DRAWN] = [200, 1e7];
const BINS = 30;
const POLAR_ROUNDS = 50;

type Gaussian = { mean: number; sd: number };

/** The orthogonal R that brings `from` R nearest to `to`: the polar factor of fromᵀ to, by the Newton-Schulz iteration. */
export function bestRotation(from: Tensor, to: Tensor): Tensor {
  const cross = matmul(transpose(from), to);
  const start = div(cross, add(sqrt(sum(square(cross))), 1e-20));
  return iterate(POLAR_ROUNDS, (R) => sub(mul(R, 1.5), mul(matmul(R, matmul(transpose(R), R)), 0.5)), start);
}

/** An embedding is only fixed up to a rotation, so the VGAE's is turned to match ours. */
async function turnedGaussians(
  vgae: Posterior,
  { mean, depth }: Embedding,
  node: number,
): Promise<Gaussian[]> {
  const shape = [nodeCount(vgae), depth];
  const psi = drawOnce(vgae, randomKey(0));
  const R = bestRotation(reshape(psi.mean, shape), tensor(mean, shape));
  const rowOf = (x: Tensor): Tensor => reshape(slice(x, node, node + 1), [1, depth]);
  const [means, variances] = await evaluate(vgae.backend, [
    matmul(rowOf(psi.mean), R),
    matmul(exp(mul(rowOf(psi.logSd), 2)), square(R)),
  ]);
  return Array.from(means, (own, k) => ({ mean: own, sd: Math.sqrt(variances[k]) }));
}

function histogramOf(draws: Float64Array, { mean, sd }: Gaussian, name: string): Frame['layers'] {
  const [low, high] = [Math.min(...draws), Math.max(...draws)];
  const width = (high - low) / BINS;
  if (!(width > 0 && sd > 0)) return [];
  const density = new Float64Array(BINS);
  for (const value of draws)
    density[Math.min(Math.floor((value - low) / width), BINS - 1)] += 1 / (draws.length * width);
  const steps = evenlySpaced(-3.5, 3.5, 61);
  return [
    {
      label: `${draws.length} draws`,
      x: evenlySpaced(low + width / 2, high - width / 2, BINS),
      y: density,
      style: 'bars',
    },
    {
      label: name,
      x: steps.map((t) => mean + t * sd),
      y: steps.map((t) => Math.exp((-t * t) / 2) / (sd * Math.sqrt(2 * Math.PI))),
      tone: 1,
    },
  ];
}

export async function examineNode(
  posterior: Posterior,
  embedding: Embedding,
  vgae: Posterior | undefined,
  { node, id }: { node: number; id: string },
): Promise<Picture[]> {
  const count = Math.max(FEWEST_DRAWS, Math.min(DRAWS, Math.floor(NODES_DRAWN / nodeCount(posterior))));
  const rows: Float64Array[] = [];
  for await (const row of drawsOf(posterior, count, (z) => slice(z, node, node + 1))) rows.push(row);
  const theirs = vgae && (await turnedGaussians(vgae, embedding, node));
  const dimensions = Array.from({ length: embedding.depth }, (_, k) => {
    const draws = Float64Array.from(rows, (row) => row[k]);
    const own = momentsOf(draws);
    const moment = (power: number): number =>
      momentsOf(draws.map((value) => (value - own.mean) ** power)).mean;
    const bimodality = bimodalityOf(0, moment(2), moment(3), moment(4));
    const layers = histogramOf(draws, theirs?.[k] ?? own, theirs ? 'VGAE' : 'nearest Gaussian');
    return { bimodality, frame: { label: `z${k + 1}, bimodality ${bimodality.toFixed(2)}`, layers } };
  });
  return [
    {
      title: `The posterior of ${id}`,
      xLabel: 'z',
      yLabel: 'density',
      caption: `One dimension of its vector, the most bimodal first. The curve is ${theirs ? 'the Gaussian of a VGAE, whose embedding is rotated to match' : 'the Gaussian of the same mean and spread'}.`,
      slider: 'Dimension',
      frames: dimensions.toSorted((a, b) => b.bimodality - a.bimodality).map(({ frame }) => frame),
    },
  ];
}
