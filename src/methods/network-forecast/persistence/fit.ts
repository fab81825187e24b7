// Each site repeats its last reading, give or take what it has changed by over such a lag in training.
import type { ForecastModel, ForecastProblem } from '../../../tasks/network-forecast/types';
import { siteMoments } from '../../../tasks/sensors/site-moments';
import { remember } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import { meanSquareChange, variogramOf } from '../../variogram';
import type { PersistenceSettings } from '.';

export { noWork as probe } from '../../no-work';

export async function* fit(
  { values, sites: { length: sites }, horizon }: ForecastProblem,
  { memory }: PersistenceSettings,
  context: FitContext,
): Fitting<ForecastModel> {
  yield { phase: 'Measuring the changes', step: 0, steps: 1 };
  const moments = remember(context, 'moments', () => siteMoments(values, sites));
  const change = meanSquareChange(
    remember(context, 'variogram', () => variogramOf(values, sites, memory + horizon - 1)),
  );
  const forecast: ForecastModel['forecast'] = async ({ origins, values: past }) => {
    const [mean, sd] = [0, 1].map(() => new Float64Array(origins.length * horizon * sites));
    origins.forEach((_, i) =>
      moments.forEach((own, site) => {
        const readingAt = (age: number): number => past[((i + 1) * memory - age) * sites + site];
        let age = 1;
        while (age <= memory && Number.isNaN(readingAt(age))) age++;
        for (let h = 0; h < horizon; h++) {
          const at = (i * horizon + h) * sites + site;
          [mean[at], sd[at]] =
            age > memory ? [own.mean, own.sd] : [readingAt(age), Math.sqrt(change(site, age + h))];
        }
      }),
    );
    return { mean, sd };
  };
  return { model: { window: memory, forecast }, steps: 1, values: {} };
}
