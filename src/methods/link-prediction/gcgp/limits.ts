import { counted, InputError } from '../../../data/errors';
import { edgeCount } from '../../../data/graph';
import type { LinkProblem } from '../../../tasks/link-prediction/types';
import { assertNetworkFits } from '../../limits';
import type { GcgpSettings } from '.';
import { inputWidths } from './inputs';
import { EDGES_PER_INDUCING_NODE, inducingCount } from './start';

/** Every step visits every node, and so does node2vec, many times. */
const MOST_NODES = 50_000;
/** Pairs are picked by their place, which float32 must hold exactly. */
const MOST_EDGES = 4_000_000;
/** The sampler walks every path of two edges each time that it draws. */
const MOST_PATHS = 200_000_000;

export const isSampled = ({ graph }: LinkProblem, { convolve, wholeUpTo }: GcgpSettings): boolean =>
  convolve && graph.size > wholeUpTo;

/** The numbers that one step keeps. A parameter counts three times, for Adam's moments. */
function footprint(problem: LinkProblem, settings: GcgpSettings): number {
  const { size } = problem.graph;
  const { depth, batch, units, samples } = settings;
  const widths = inputWidths(problem, settings);
  const stencil = isSampled(problem, settings) ? 1 + settings.neighbours + settings.secondNeighbours : 0;
  const whole = settings.convolve && !stencil ? 2 * size * size : 0;
  let [total, width] = [0, widths.features + widths.node2vec];
  const layer = (count: number, ends: number): number =>
    whole + size * (width + 3 * count) + ends * stencil * (width + count + stencil);
  for (let l = 1; l < depth; l++) {
    const count = inducingCount(size, settings.hiddenInducing);
    total += layer(count, 2 * size) + 3 * units * count * (size / 2 + 3 * count);
    width = 3 * units;
  }
  const count = inducingCount(size, settings.inducing);
  const edges = EDGES_PER_INDUCING_NODE * count;
  // Predictions take 2048 pairs at a time, but need no gradients.
  const pairs = Math.max(batch, 512);
  return (
    total +
    layer(count, 2 * pairs) +
    edges * (3 * pairs + 6 * edges) +
    (depth > 1 ? (samples * size * width) / 4 : 0)
  );
}

export function check(problem: LinkProblem, settings: GcgpSettings): void {
  const { graph, features } = problem;
  if (graph.size > MOST_NODES || edgeCount(graph) > MOST_EDGES)
    throw new InputError(
      `gcgp takes at most ${counted(MOST_NODES, 'node')} and ${MOST_EDGES / 1e6} million edges. Use vgae or adamic-adar.`,
    );
  assertNetworkFits(
    'gcgp',
    problem,
    {
      perNode: footprint(problem, settings) / graph.size,
      perFeature: features.names.length && inputWidths(problem, settings).features,
    },
    'Use less depth, fewer inducing nodes or fewer sampled neighbours; or use vgae or adamic-adar.',
  );
  let paths = 0;
  for (let node = 0; node < graph.size; node++)
    paths += (graph.rowStart[node + 1] - graph.rowStart[node]) ** 2;
  if (isSampled(problem, settings) && paths > MOST_PATHS)
    throw new InputError(
      `gcgp would walk ${Math.ceil(paths / 1e6)} million paths of two edges to sample this graph’s neighbourhoods, and its limit is ${MOST_PATHS / 1e6} million. Use vgae or adamic-adar.`,
    );
}
