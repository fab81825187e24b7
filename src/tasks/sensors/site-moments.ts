import { momentsOf, type Moments } from '../../data/statistics';
import { atSite } from '../../data/sensors/sensors';

/** Of each site's known values. A site with too few, or a constant one, borrows from all the others. No `sd` is 0. */
export function siteMoments(values: Float64Array, sites: number): Moments[] {
  const pooled = momentsOf(values);
  const floor = pooled.sd || Math.abs(pooled.mean) * 1e-6 || 1;
  return Array.from({ length: sites }, (_, site) => {
    const { mean, sd, count } = momentsOf(atSite(values, sites, site));
    return {
      count,
      mean: count > 0 ? mean : pooled.mean,
      sd: count > 2 ? Math.max(sd, 1e-3 * floor) : floor,
    };
  });
}
