import { momentsOf } from '../../data/statistics';
import { gaussianScores, type Scored } from '../gaussian-scores';
import type { FilterData, RowEstimate } from './types';

/** The least total cost of matching rows to columns, by dynamic programming over sets of columns. */
function cheapestMatching(costs: readonly number[][]): number {
  const best = new Float64Array(2 ** costs.length).fill(Infinity);
  best[0] = 0;
  best.forEach((total, used) => {
    const row = costs.filter((_, j) => used & (1 << j)).length;
    costs[row]?.forEach((cost, j) => {
      if (!(used & (1 << j))) best[used | (1 << j)] = Math.min(best[used | (1 << j)], total + cost);
    });
  });
  return best[best.length - 1];
}

/** The error at each row: with several targets their mean distance under the best matching (OMAT), else the RMSE. */
export function errorsByRow(
  { model: { planes, states }, truth }: FilterData,
  rows: readonly RowEstimate[],
): number[] {
  if (!truth) return [];
  return rows.map(({ mean }, t) => {
    const actual = truth.states.subarray(t * states.length);
    if (planes.length < 2) return Math.sqrt(momentsOf(mean.map((value, i) => (value - actual[i]) ** 2)).mean);
    return (
      cheapestMatching(
        planes.map(([x, y]) => planes.map(([u, v]) => Math.hypot(mean[x] - actual[u], mean[y] - actual[v]))),
      ) / planes.length
    );
  });
}

/** State by state. None, unless the data is simulated. */
export function scoredStates(
  { truth, model: { states } }: FilterData,
  rows: readonly RowEstimate[],
): Scored[] {
  if (!truth) return [];
  return states.flatMap((_, i) =>
    rows.map(({ mean, variance }, t) => ({
      truth: truth.states[t * states.length + i],
      mean: mean[i],
      sd: Math.sqrt(variance[i]),
    })),
  );
}

/** Scores against the true states, and the filter's own diagnostics. */
export function trackScores(data: FilterData, rows: readonly RowEstimate[]): Record<string, number> {
  const scores: Record<string, number> = {};
  for (const name of Object.keys(rows[0]?.diagnostics ?? {})) {
    const { mean, count } = momentsOf(rows.map(({ diagnostics }) => diagnostics[name][0]));
    if (name === 'logEvidence') scores.logLikelihood = mean * count;
    else scores[name] = mean;
  }
  const { truth, model } = data;
  if (!truth || rows.length === 0) return scores;
  const { rmse, coverage90 } = gaussianScores(scoredStates(data, rows));
  const omat = model.planes.length > 1 && { omat: momentsOf(errorsByRow(data, rows)).mean };
  return { stateRmse: rmse, stateMse: rmse ** 2, stateCoverage90: coverage90, ...omat, ...scores };
}
