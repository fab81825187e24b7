// What training and forecasting share: the scaling, the graph and the first parameters.
import { edgesOf, type EdgeList } from '../../../data/graph';
import { momentsOf, type Moments } from '../../../data/statistics';
import { HostRandom } from '../../../engine';
import type { SparseMatrix } from '../../../kernels';
import type { ForecastProblem } from '../../../tasks/network-forecast/types';
import { siteMoments } from '../../../tasks/sensors/site-moments';
import { remember, type Remembering } from '../../memory';
import { contextColumns, stepsLearnedFrom } from '../windows';
import { newNetwork, randomWalks, type Network } from './cells';
import type { FlowForecastSettings } from '.';

/** Where asked to, sites share one scale while it is within this factor of the typical site's own. */
const LARGEST_SCALE_RATIO = 3;
const FEWEST_RESAMPLED = 4;

export interface FlowModel {
  problem: ForecastProblem;
  settings: FlowForecastSettings;
  /** The steps before this give gradients, and the rest validate. */
  learned: number;
  scaling: Moments[];
  walks: SparseMatrix[];
  start: Network;
}

export function trainingParticlesOf({ update, trainingParticles }: FlowForecastSettings): number {
  return Math.max(trainingParticles, update === 'bootstrap' ? FEWEST_RESAMPLED : 1);
}

export function arcsOf({ arcs, graph }: ForecastProblem): EdgeList {
  if (arcs || !graph) return arcs ?? { source: [], target: [] };
  const { source, target, weight } = edgesOf(graph);
  return { source: [...source, ...target], target: [...target, ...source], weight: [...weight, ...weight] };
}

function scalingOf(values: Float64Array, sites: number, { centring }: FlowForecastSettings): Moments[] {
  const [own, all] = [siteMoments(values, sites), momentsOf(values)];
  if (centring === 'site') return own;
  const typical = Float64Array.from(own, ({ sd }) => sd).toSorted()[Math.floor(sites / 2)];
  return all.sd > 0 && all.sd < LARGEST_SCALE_RATIO * typical ? own.map(() => all) : own;
}

export function flowModel(
  problem: ForecastProblem,
  settings: FlowForecastSettings,
  seed: number,
  context: Remembering = {},
): FlowModel {
  const sites = problem.sites.length;
  return {
    problem,
    settings,
    learned: stepsLearnedFrom(problem),
    scaling: remember(context, 'scaling', () => scalingOf(problem.values, sites, settings)),
    walks: settings.cell === 'dcgru' ? randomWalks(arcsOf(problem), sites) : [],
    start: newNetwork(sites, 1 + contextColumns(problem).length, settings, new HostRandom(seed, 'weights')),
  };
}
