// How far a site's readings drift apart over time.
import { atSite } from '../data/sensors/sensors';
import { siteMoments } from '../tasks/sensors/site-moments';

/** Longer lags are rounded to powers of this, so that few need a pass over the series. */
const LAGS = { exact: 24, ratio: 1.25 };
/** A site's own estimate is mixed with that of all sites, which counts as so many pairs. */
const PRIOR_PAIRS = 20;

/** For each rounded lag, in order, E (y_{t + lag} − y_t)² at each site. */
export type Variogram = { lag: number; bySite: Float64Array }[];

function rounded(lag: number): number {
  return lag <= LAGS.exact ? lag : Math.round(LAGS.ratio ** Math.round(Math.log(lag) / Math.log(LAGS.ratio)));
}

/** Where no two readings are as far apart as a lag, they are taken as independent. */
export function variogramOf(values: Float64Array, sites: number, longest = Infinity): Variogram {
  const moments = siteMoments(values, sites);
  const columns = moments.map((_, site) => atSite(values, sites, site));
  const measure = (lag: number): number[] => {
    const sums = columns.map((column, site) => {
      let [total, count] = [0, 0];
      for (let step = lag; step < column.length; step++) {
        const change = (column[step] - column[step - lag]) / moments[site].sd;
        if (Number.isNaN(change)) continue;
        total += change * change;
        count++;
      }
      return { total, count };
    });
    // One made-up pair of independent readings, whose square change is 2, stands in where there is none.
    const pooled =
      sums.reduce((sum, { total }) => sum + total, 2) / sums.reduce((sum, { count }) => sum + count, 1);
    return sums.map(
      ({ total, count }, site) =>
        (moments[site].sd ** 2 * (total + PRIOR_PAIRS * pooled)) / (count + PRIOR_PAIRS),
    );
  };
  const lags = new Set<number>();
  for (let lag = 1, last = 0; lag <= longest && last < values.length / sites; lag++)
    lags.add((last = rounded(lag)));
  return Array.from(lags, (lag) => ({ lag, bySite: Float64Array.from(measure(lag)) }));
}

/** The longest lag stands for all beyond it. */
export function meanSquareChange(variogram: Variogram): (site: number, lag: number) => number {
  const byLag = new Map(variogram.map(({ lag, bySite }) => [lag, bySite]));
  const longest = variogram[variogram.length - 1].bySite;
  return (site, lag) => (byLag.get(rounded(lag)) ?? longest)[site];
}
