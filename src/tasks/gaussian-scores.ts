// Scores for Gaussian predictions of real values.
import { momentsOf } from '../data/statistics';

export interface Scored {
  truth: number;
  mean: number;
  sd: number;
}

/** A central 90% interval reaches this many standard deviations each way. */
export const Z_90 = 1.6448536269514722;

function normalDensity(z: number): number {
  return Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
}

/** Φ(z) = ½ + φ(z) (z + z³/3 + z⁵/(3·5) + …), whose terms all have one sign. */
export function normalCdf(z: number): number {
  if (!(Math.abs(z) < 8.5)) return (Math.sign(z) + 1) / 2;
  let total = z;
  for (let term = z, k = 3; Math.abs(term) > Number.EPSILON * Math.abs(total); k += 2) {
    term *= (z * z) / k;
    total += term;
  }
  return 0.5 + normalDensity(z) * total;
}

/** The continuous ranked probability score. It has the units of the value, and lower is better. */
export function crps({ truth, mean, sd }: Scored): number {
  if (sd === 0) return Math.abs(truth - mean);
  const z = (truth - mean) / sd;
  return sd * (z * (2 * normalCdf(z) - 1) + 2 * normalDensity(z) - 1 / Math.sqrt(Math.PI));
}

export function meanLogDensity(points: readonly Scored[]): number {
  const logDensity = ({ truth, mean, sd }: Scored): number =>
    -(((truth - mean) / sd) ** 2 + Math.log(2 * Math.PI)) / 2 - Math.log(sd);
  return momentsOf(points.map(logDensity)).mean;
}

/** With nothing to score there are no scores, rather than an error of 0. */
export function gaussianScores(points: readonly Scored[]): Record<string, number> {
  if (points.length === 0) return {};
  const average = (score: (point: Scored) => number): number => momentsOf(points.map(score)).mean;
  return {
    rmse: Math.sqrt(average(({ truth, mean }) => (truth - mean) ** 2)),
    mae: average(({ truth, mean }) => Math.abs(truth - mean)),
    crps: average(crps),
    coverage90: average(({ truth, mean, sd }) => Number(Math.abs(truth - mean) <= Z_90 * sd)),
  };
}
