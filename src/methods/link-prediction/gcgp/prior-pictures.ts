// What λ does to the prior: functions drawn from it, and how far their correlation reaches.
import { pointsFrom } from '../../../blocks/points';
import { hopsFrom } from '../../../data/hops';
import type { Graph } from '../../../data/graph';
import { dot, range } from '../../../data/vectors';
import {
  add,
  cos,
  div,
  exp,
  HostRandom,
  matmul,
  mul,
  neg,
  normal,
  randomKey,
  split,
  sqrt,
  square,
  sum,
  uniform,
} from '../../../engine';
import type { NodeMap } from '../../../tasks/link-prediction/types';
import type { Layer, Picture } from '../../../tasks/pictures';
import type { Setup } from './predict';
import { convolved } from './prior';

const LAMBDAS = [0, 0.25, 0.5, 0.75, 1];
const WAVES = 256;
const ROOTS = 12;
const MOST_HOPS = 6;

/** For each number of hops, the mean of K̂ᵢⱼ = wavesᵢ · wavesⱼ over the nodes j that far from a root i. */
export function covarianceByHops(
  waves: Float64Array,
  roots: readonly { node: number; hops: Float64Array }[],
): number[] {
  const width = waves.length / roots[0].hops.length;
  const rowOf = (node: number): Float64Array => waves.subarray(node * width, (node + 1) * width);
  const [totals, counts] = [0, 1].map(() => new Float64Array(MOST_HOPS + 1));
  for (const { node, hops } of roots) {
    hops.forEach((hop, other) => {
      if (hop < 0 || hop > MOST_HOPS) return;
      totals[hop] += dot(rowOf(node), rowOf(other));
      counts[hop]++;
    });
  }
  return [...totals].map((total, hop) => total / counts[hop]).filter((_, hop) => counts[hop] > 0);
}

/** The first layer's kernel as it starts, with ν = 1. Random Fourier features stand for it, so that no N × N matrix is needed. */
export async function priorViews(
  { seed, domain, architecture: { inputs }, parameters }: Setup,
  graph: Graph,
): Promise<{ map: NodeMap; picture: Picture }> {
  const { kernel } = parameters.hidden.at(0) ?? parameters.link;
  const [frequencyKey, phaseKey] = split(randomKey(seed, 'prior'));
  const angles = matmul(
    mul(inputs, exp(neg(kernel.logLengths))),
    normal(frequencyKey, [inputs.shape[1], WAVES]),
  );
  const plain = mul(cos(add(angles, mul(uniform(phaseKey, [WAVES]), 2 * Math.PI))), Math.sqrt(2 / WAVES));
  const random = new HostRandom(seed, 'prior');
  const weights = new Float64Array(WAVES).map(() => random.normal());
  const roots = random
    .shuffled(range(graph.size))
    .slice(0, ROOTS)
    .map((node) => ({ node, hops: hopsFrom(graph, node) }));

  const states: { label: string; values: Float64Array; layers: Layer[] }[] = [];
  for (const lambda of LAMBDAS) {
    const smoothed = convolved(domain.S, [lambda, lambda], plain);
    const { values: waves } = await pointsFrom(smoothed);
    const { values: unitWaves } = await pointsFrom(
      div(smoothed, sqrt(sum(square(smoothed), 1, { keepAxis: true }))),
    );
    const values = new Float64Array(graph.size).map((_, i) =>
      dot(waves.subarray(i * WAVES, (i + 1) * WAVES), weights),
    );
    const layers = Object.entries({ Covariance: waves, Correlation: unitWaves }).map(
      ([label, rows], tone) => {
        const y = covarianceByHops(rows, roots);
        return { label, x: [...y.keys()], y, tone };
      },
    );
    states.push({ label: `${lambda}`, values, layers });
  }
  const slider = 'λ₁ = λ₂';
  return {
    map: {
      title: 'A function from the prior',
      caption: 'One draw, convolved twice with λ S + (1 − λ) I. The larger λ is, the more neighbours agree.',
      valueName: 'g',
      slider,
      frames: states.map(({ label, values }) => ({ label, values })),
      opensAt: LAMBDAS.indexOf(0.5),
    },
    picture: {
      title: 'Prior covariance',
      xLabel: 'Hops apart',
      yLabel: 'Covariance',
      caption: `Before training, averaged around ${roots.length} random nodes. Convolution ties neighbours together. It also gives hubs more variance, which the correlation divides out.`,
      slider,
      keepsAxes: true,
      frames: states.map(({ label, layers }) => ({ label, layers })),
    },
  };
}
