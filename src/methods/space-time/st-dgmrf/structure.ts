// What is fixed while the model trains. Inside the model, cells are ordered by site and then by step.
import { graphOperators, type GraphOperators } from '../../../blocks/graph-operators';
import { NO_SCALING, standardScaling, type Scaling } from '../../../blocks/scaling';
import { InputError } from '../../../data/errors';
import type { Graph } from '../../../data/graph';
import { momentsOf } from '../../../data/statistics';
import { siteMoments } from '../../../tasks/sensors/site-moments';
import type { SpaceTimeProblem } from '../../../tasks/space-time/types';
import type { StDgmrfSettings } from '.';
import { linksOf, type Links } from './links';

export interface Structure {
  steps: number;
  operators: GraphOperators;
  links: Links;
  transition: StDgmrfSettings['transition'];
  /** Each is [sites, steps]. */
  covariates: Float64Array[];
}

/** The share of a site's scale that comes from all sites, since an outage may hide its only lively hour. */
const POOLED_SHARE = 0.25;

/** [rows, columns] to [columns, rows]. */
export function flipped(values: Float64Array, rows: number): Float64Array {
  const columns = values.length / rows;
  return values.map((_, cell) => values[(cell % rows) * columns + Math.floor(cell / rows)]);
}

export function graphOf({ graph, file }: SpaceTimeProblem): Graph {
  if (graph && graph.neighbour.length > 0) return graph;
  throw new InputError(
    `${file}: st-dgmrf needs to know which sites are neighbours. Give edges or sites, or use interpolation.`,
  );
}

export function structureOf(problem: SpaceTimeProblem, settings: StDgmrfSettings): Structure {
  const { steps, positions, arcs, covariates } = problem;
  const graph = graphOf(problem);
  return {
    steps,
    operators: graphOperators(graph, 'relative'),
    links: linksOf(graph, positions, arcs),
    transition: settings.transition,
    covariates: settings.covariates ? covariates.map(({ values }) => flipped(values, steps)) : [],
  };
}

/** One for each site. */
export function scalingsOf({ values, sites }: SpaceTimeProblem, { standardise }: StDgmrfSettings): Scaling[] {
  if (standardise !== 'each-site') {
    const shared = standardise === 'none' ? NO_SCALING : standardScaling(values);
    return sites.map(() => shared);
  }
  const moments = siteMoments(values, sites.length);
  const pooled = momentsOf(moments.map(({ sd }) => sd)).mean;
  return moments.map(({ mean, sd }) => ({
    centre: mean,
    scale: (1 - POOLED_SHARE) * sd + POOLED_SHARE * pooled,
  }));
}

/** Both are [sites, steps], and y is 0 where the mask is. */
export type Readings = Record<'y' | 'mask', Float64Array>;

export function readingsOf(values: Float64Array, scalings: readonly Scaling[]): Readings {
  const standard = values.map((value, cell) => {
    const { centre, scale } = scalings[cell % scalings.length];
    return (value - centre) / scale;
  });
  const bySite = flipped(standard, values.length / scalings.length);
  return { y: bySite.map((value) => value || 0), mask: bySite.map((value) => Number(!Number.isNaN(value))) };
}
