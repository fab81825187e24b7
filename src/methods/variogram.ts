// How far a site's readings drift apart over time.
import { atSite } from '../data/sensors/sensors';
import { siteMoments } from '../tasks/sensors/site-moments';

/** Longer lags are rounded to powers of this, so that few need a pass over the series. */
const LAGS = { exact: 24, ratio: 1.25 };
/** A site's own estimate is mixed with that of all sites, which counts as so many pairs. */
const PRIOR_PAIRS = 20;

/** E (y_{t + lag} − y_t)² at a site. Where no two readings are that far apart, they are taken as independent. */
export function meanSquareChange(values: Float64Array, sites: number): (site: number, lag: number) => number {
  const moments = siteMoments(values, sites);
  const columns = moments.map((_, site) => atSite(values, sites, site));
  const byLag = new Map<number, number[]>();
  const measure = (lag: number): number[] => {
    const sums = columns.map((column, site) => {
      let [total, count] = [0, 0];
      for (let step = lag; step < column.length; step++) {
        const change = (column[step] - column[step - lag]) / moments[site].sd;
        if (!Number.isNaN(change)) [total, count] = [total + change * change, count + 1];
      }
      return { total, count };
    });
    const pooled =
      sums.reduce((sum, { total }) => sum + total, 2) / sums.reduce((sum, { count }) => sum + count, 1);
    return sums.map(
      ({ total, count }, site) =>
        (moments[site].sd ** 2 * (total + PRIOR_PAIRS * pooled)) / (count + PRIOR_PAIRS),
    );
  };
  return (site, given) => {
    const lag =
      given <= LAGS.exact
        ? given
        : Math.round(LAGS.ratio ** Math.round(Math.log(given) / Math.log(LAGS.ratio)));
    const found = byLag.get(lag) ?? measure(lag);
    byLag.set(lag, found);
    return found[site];
  };
}
