// Between the user's units and the model's, in which positions and readings have a spread of about 1.
import { momentsOf } from '../../../data/statistics';
import { siteMoments } from '../../../tasks/sensors/site-moments';
import type { SpaceTimeProblem } from '../../../tasks/space-time/types';
import { remember, type Remembering } from '../../memory';
import type { StVgpSettings } from '.';

/** A site's variance is drawn this far towards the usual one, since an outage may hide all that happened there. */
const BORROWED_VARIANCE = 0.2;

export interface SiteUnits {
  /** The mean reading, or for counts the logarithm of the mean. */
  level: number;
  scale: number;
  /** The variance of the level of a site without readings. */
  doubt: number;
}

export interface Units {
  isCount: boolean;
  sites: SiteUnits[];
  /** The position of each site is `centre` + `reach` · point. */
  points: number[][];
  centre: number[];
  reach: number;
}

function siteUnits(
  { values }: SpaceTimeProblem,
  points: number[][],
  { likelihood, centring }: StVgpSettings,
): SiteUnits[] {
  const isCount = likelihood === 'poisson';
  const levelOf = ({ mean, count }: Record<'mean' | 'count', number>): number =>
    isCount ? Math.log(mean + 0.5 / count) : mean;
  const [pooled] = siteMoments(values, 1);
  if (centring === 'shared')
    return points.map(() => ({ level: levelOf(pooled), scale: isCount ? 1 : pooled.sd, doubt: 0 }));

  const own = siteMoments(values, points.length);
  const read = [...own.keys()].filter((site) => own[site].count > 0);
  const usual = momentsOf(read.map((site) => own[site].sd ** 2)).mean;
  const doubt = read.length > 1 ? momentsOf(read.map((site) => levelOf(own[site]))).sd ** 2 : 0;
  const levelNear = ([x, y]: number[]): number => {
    const weights = read.map((site) => 1 / ((points[site][0] - x) ** 2 + (points[site][1] - y) ** 2 + 1e-6));
    const total = weights.reduce((a, b) => a + b);
    return read.reduce((level, site, k) => level + (weights[k] / total) * levelOf(own[site]), 0);
  };
  return own.map((moments, site) => {
    const variance =
      moments.count > 2 ? (1 - BORROWED_VARIANCE) * moments.sd ** 2 + BORROWED_VARIANCE * usual : usual;
    const scale = isCount ? 1 : Math.sqrt(variance);
    return moments.count > 0
      ? { level: levelOf(moments), scale, doubt: 0 }
      : { level: levelNear(points[site]), scale, doubt };
  });
}

export function unitsOf(
  problem: SpaceTimeProblem,
  settings: StVgpSettings,
  context: Remembering = {},
): Units {
  if (!problem.positions) throw new Error('st-vgp was not checked for positions');
  const { x, y } = problem.positions;
  const { centre, reach } = remember(context, 'plane', () => {
    const axes = [momentsOf(x), momentsOf(y)];
    return { centre: axes.map(({ mean }) => mean), reach: Math.max(...axes.map(({ sd }) => sd)) || 1 };
  });
  const points = Array.from(x, (_, site) => [(x[site] - centre[0]) / reach, (y[site] - centre[1]) / reach]);
  return {
    isCount: settings.likelihood === 'poisson',
    sites: remember(context, 'scaling', () => siteUnits(problem, points, settings)),
    points,
    centre,
    reach,
  };
}

/** NaN stays NaN. */
export function standardised({ isCount, sites }: Units, values: Float64Array): Float64Array {
  if (isCount) return values;
  return values.map((value, cell) => {
    const { level, scale } = sites[cell % sites.length];
    return (value - level) / scale;
  });
}
