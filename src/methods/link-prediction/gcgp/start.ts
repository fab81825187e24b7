// The model's shape, and its parameters before training.
import {
  kMeans,
  medianDistance,
  pointsFrom,
  principalDirections,
  tensorOf,
  type Points,
} from '../../../blocks/points';
import { buildGraph } from '../../../data/graph';
import { range } from '../../../data/vectors';
import {
  column,
  concat,
  equal,
  full,
  HostRandom,
  matmul,
  slice,
  tensor,
  transpose,
  zeros,
  type Tensor,
} from '../../../engine';
import { arange, take, type SparseMatrix } from '../../../kernels';
import { drawNonLinks } from '../../../tasks/link-prediction/pairs';
import { remember } from '../../memory';
import type { FitContext } from '../../method';
import type { GcgpSettings } from '.';
import type { Layer } from './layers';
import type { Architecture, Parameters } from './model';
import { convolved } from './prior';

const FIRST_LAMBDAS = [0.5, 0.3];
export const EDGES_PER_INDUCING_NODE = 2;
const NODES_PER_INDUCING_NODE = 8;
/** An eighth of a small graph would be too few to say anything. */
const FEWEST_INDUCING = 16;
/** Of a hidden layer's q, so that it starts close to its mean function. */
const HIDDEN_Q_VARIANCE = 1e-5;

export function inducingCount(size: number, most: number): number {
  return Math.min(most, size, Math.max(FEWEST_INDUCING, Math.floor(size / NODES_PER_INDUCING_NODE)));
}

/** The identity, padded with zeros; or the leading principal directions, dealt to the groups in turn. */
async function meanMapOf(x: Points, groups: number, units: number): Promise<Points> {
  const width = groups * units;
  const dealt = Array.from(
    { length: width },
    (_, unit) => (unit % units) * groups + Math.floor(unit / units),
  );
  const W =
    x.depth <= width
      ? equal(column(range(x.depth)), arange(width))
      : transpose(take(transpose(principalDirections(tensorOf(x), width)), tensor(dealt)));
  return pointsFrom(W);
}

export interface Start {
  architecture: Architecture;
  parameters: Parameters;
  /** What the Link-GP reads at first. */
  linkInputs: Points;
}

/** Each layer's Z and lengthscales are set on the inputs as the mean functions below pass them on. */
export async function startOf(
  S: SparseMatrix,
  inputs: Points,
  settings: GcgpSettings,
  context: Pick<FitContext, 'seed' | 'memory'>,
): Promise<Start> {
  const { depth, skip, convolve, units, lengthScale } = settings;
  const random = new HostRandom(context.seed, 'inducing graph');
  const groups = skip ? [0, 1, 2] : [2, 2, 2];
  const lambdas = convolve ? FIRST_LAMBDAS : [];
  const layerOn = (x: Points, count: number, qShape: number[], qVariance: number): Layer => ({
    kernel: {
      inducing: tensor(kMeans(x, count, random).values, [1, count, x.depth]),
      logLengths: full([1, x.depth], Math.log(lengthScale * medianDistance(x, random))),
      logSd: zeros([1, 1]),
    },
    convolution: convolve ? tensor(lambdas.map((lambda) => Math.log(lambda / (1 - lambda)))) : undefined,
    q: {
      mean: zeros(qShape),
      logSds: full(qShape, Math.log(qVariance) / 2),
      shear: zeros([...qShape, qShape[1]]),
    },
  });

  const [hidden, meanMaps]: [Layer[], Tensor[]] = [[], []];
  let x = inputs;
  while (hidden.length < depth - 1) {
    const count = inducingCount(x.count, settings.hiddenInducing);
    const meanMap = await meanMapOf(x, groups.length, units);
    const W = tensorOf(remember(context, `mean map ${hidden.length + 1}`, () => meanMap));
    hidden.push(layerOn(x, count, [W.shape[1], count], HIDDEN_Q_VARIANCE));
    meanMaps.push(W);
    const linear = matmul(tensorOf(x), W);
    const parts = groups.map((convolutions, group) =>
      convolved(S, lambdas.slice(0, convolutions), slice(linear, group * units, (group + 1) * units, 1)),
    );
    x = await pointsFrom(concat(parts, 1));
  }
  const count = inducingCount(x.count, settings.inducing);
  // The non-links of an empty graph are an Erdős–Rényi graph, with no edge twice.
  const empty = buildGraph(count, { source: [], target: [] }).graph;
  const drawn = drawNonLinks(empty, EDGES_PER_INDUCING_NODE * count, random);
  const inducingEdges = remember(context, 'inducing edges', () => drawn);
  const link = layerOn(x, count, [1, inducingEdges.source.length], 1);
  return {
    architecture: { inputs: tensorOf(inputs), groups, meanMaps, inducingEdges },
    parameters: { hidden, link, level: zeros([]) },
    linkInputs: x,
  };
}
