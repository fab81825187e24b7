// Scores of forecasts, each read as a Gaussian.
import type { EdgeList } from '../../data/graph';
import { momentsOf } from '../../data/statistics';
import { gaussianScores, type Scored } from '../gaussian-scores';

/** The 90% point of a standard normal. */
const Z_80 = 1.2815515655446004;

/** 2 Σ max(a (y − q), (a − 1)(y − q)) / Σ |y|, where q lies `z` standard deviations above the mean. */
export function quantileLoss(points: readonly Scored[], level: number, z: number): number {
  let [loss, size] = [0, 0];
  for (const { truth, mean, sd } of points) {
    const error = truth - mean - z * sd;
    loss += 2 * Math.max(level * error, (level - 1) * error);
    size += Math.abs(truth);
  }
  return loss / size;
}

/** Readings of 0 have no percentage error, and are left out of it. */
export function forecastScores(points: readonly Scored[]): Record<string, number> {
  if (points.length === 0) return {};
  const scores = {
    ...gaussianScores(points),
    coverage80: momentsOf(points.map(({ truth, mean, sd }) => Number(Math.abs(truth - mean) <= Z_80 * sd)))
      .mean,
    mape: momentsOf(points.map(({ truth, mean }) => (truth === 0 ? NaN : Math.abs(1 - mean / truth)))).mean,
    quantileLoss10: quantileLoss(points, 0.1, -Z_80),
    quantileLoss50: quantileLoss(points, 0.5, 0),
    quantileLoss90: quantileLoss(points, 0.9, Z_80),
  };
  return Object.fromEntries(Object.entries(scores).filter(([, value]) => Number.isFinite(value)));
}

/** Learned edges with a probability above a half, against the given ones. Each list holds source × sites + target. */
export function compareEdges(
  learned: Required<EdgeList>,
  given: EdgeList,
  sites: number,
): Record<'right' | 'spurious' | 'missed', number[]> {
  const keysOf = ({ source, target }: EdgeList): number[] =>
    Array.from(source, (from, edge) => from * sites + target[edge]);
  const [found, truth] = [
    new Set(keysOf(learned).filter((_, edge) => learned.weight[edge] > 0.5)),
    new Set(keysOf(given)),
  ];
  return {
    right: [...found].filter((key) => truth.has(key)),
    spurious: [...found].filter((key) => !truth.has(key)),
    missed: [...truth].filter((key) => !found.has(key)),
  };
}
