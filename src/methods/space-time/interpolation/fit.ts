// A straight line between the readings on either side of a gap, at each site alone.
import { atSite } from '../../../data/sensors/sensors';
import { momentsOf } from '../../../data/statistics';
import { siteMoments } from '../../../tasks/sensors/site-moments';
import type { SpaceTimeEstimate, SpaceTimeModel, SpaceTimeProblem } from '../../../tasks/space-time/types';
import { remember } from '../../memory';
import type { FitContext, Fitting, Settings } from '../../method';
import { meanSquareChange, variogramOf } from '../../variogram';

export { noWork as probe } from '../../no-work';

function interpolate(
  { sites: { length: sites }, steps, times }: SpaceTimeProblem,
  values: Float64Array,
  change: (site: number, lag: number) => number,
): SpaceTimeEstimate {
  const [mean, sd] = [values.slice(), new Float64Array(values.length)];
  const timeAt = (step: number): number => times?.[step] ?? step;
  siteMoments(values, sites).forEach((own, site) => {
    const column = atSite(values, sites, site);
    const known = [...column.keys()].filter((step) => !Number.isNaN(column[step]));
    const noise = change(site, 1) / 2;
    const estimateAt = (step: number, before?: number, after?: number): [mean: number, variance: number] => {
      const nearest = before ?? after;
      if (after === step) return [column[step], noise];
      if (nearest === undefined) {
        const others = momentsOf(values.subarray(step * sites, (step + 1) * sites));
        return [others.count > 0 ? others.mean : own.mean, own.sd ** 2];
      }
      if (before === undefined || after === undefined)
        return [column[nearest], change(site, Math.abs(step - nearest))];
      const w = (timeAt(after) - timeAt(step)) / (timeAt(after) - timeAt(before) || 1);
      // Var(y − w a − (1 − w) b), from the mean square changes between the three.
      const variance =
        w * change(site, step - before) +
        (1 - w) * change(site, after - step) -
        w * (1 - w) * change(site, after - before);
      return [w * column[before] + (1 - w) * column[after], Math.max(variance, noise / 2)];
    };
    for (let [step, next] = [0, 0]; step < steps; step++) {
      if (known[next] < step) next++;
      const [value, variance] = estimateAt(step, known[next - 1], known[next]);
      [mean[step * sites + site], sd[step * sites + site]] = [value, Math.sqrt(variance)];
    }
  });
  return { mean, sd };
}

export async function* fit(
  problem: SpaceTimeProblem,
  _: Settings,
  context: FitContext,
): Fitting<SpaceTimeModel> {
  yield { phase: 'Interpolating', step: 0, steps: 1 };
  const change = meanSquareChange(
    remember(context, 'variogram', () => variogramOf(problem.values, problem.sites.length)),
  );
  return { model: { predict: async (values) => interpolate(problem, values, change) }, steps: 1, values: {} };
}
