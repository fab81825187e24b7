// How alike the sites' readings are. Positions alone cannot tell two carriageways of one road apart.
import { siteMoments } from '../../../tasks/sensors/site-moments';

/** Correlations over fewer steps are mostly chance. */
const FEWEST_STEPS = 32;
/** Of the readings of the site that has most. */
const LEAST_SHARE_READ = 0.25;

/** A site with few readings or none is known by its position only, and then the kernel must be learned on positions alone. */
export function hasLikeness(values: Float64Array, sites: number): boolean {
  const counts = siteMoments(values, sites).map(({ count }) => count);
  return (
    values.length >= FEWEST_STEPS * sites && Math.min(...counts) >= LEAST_SHARE_READ * Math.max(...counts)
  );
}

/**
 * [sites][sites]: the cosines between the sites' standardised readings, with 0 in the gaps and in `length` steps from
 * `start`. It is positive semi-definite whatever the gaps. The tanh keeps one shared incident from deciding a cosine.
 */
export function likenessOf(values: Float64Array, sites: number, start = 0, length = 0): number[][] {
  const profiles = siteMoments(values, sites).map(({ mean, sd }, site) => {
    const profile = new Float64Array(values.length / sites)
      .map((_, step) => Math.tanh((values[step * sites + site] - mean) / sd) || 0)
      .fill(0, start, start + length);
    const norm = Math.sqrt(profile.reduce((total, x) => total + x * x, 0));
    return profile.map((x) => x / (norm || 1));
  });
  return profiles.map((own) =>
    profiles.map((other) => (own === other ? 1 : own.reduce((total, x, step) => total + x * other[step], 0))),
  );
}
