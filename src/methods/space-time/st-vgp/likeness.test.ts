import { expect, test } from 'vitest';
import { float32 } from '../../../../test/backends';
import { fitOn } from '../../../../test/node-problems';
import { expectClose, randomValues } from '../../../../test/numeric';
import { sensorsFrom } from '../../../../test/sensor-methods';
import { csvFile } from '../../../data/catalog/entry';
import { likenessOf } from './likeness';

test('likeness is a cosine, and can skip a stretch', () => {
  // The first two agree for two steps and then oppose each other. The third is constant.
  const values = Float64Array.of(1, 30, 5, -1, 10, 5, 1, 10, NaN, -1, 30, 5);
  expectClose(likenessOf(values, 3)[0], [1, 0, 0], 1e-12);
  expectClose(likenessOf(values, 3, 2, 2)[0], [1, 1, 0], 1e-12);
  expectClose(likenessOf(values, 3, 0, 2)[0], [1, -1, 0], 1e-12);
});

test('a sensor borrows from its own carriageway, and not from the one beside it', async () => {
  const sites = [0, 1, 2, 3, 4, 5];
  const [ways, noise] = [randomValues(160, 1), randomValues(480, 2, -0.1, 0.1)];
  const rows = Array.from({ length: 80 }, (_, step) => [
    step,
    ...sites.map((site) => ways[2 * step + (site % 2)] + noise[6 * step + site]),
  ]);
  const data = await sensorsFrom({
    series: csvFile('road.csv', ['time', ...sites.map((site) => `s${site}`)], rows),
    sites: csvFile(
      'sites.csv',
      ['id', 'x', 'y'],
      sites.map((site) => [`s${site}`, site >> 1, 0]),
    ),
  });
  const ratioWith = async (likeness) => {
    const settings = { likeness, steps: 30, rate: 0.2 };
    const { metrics } = await fitOn('st-vgp', { data, split: { share: 0.1 } }, float32, { settings });
    return metrics.rmse / metrics.constantRmse;
  };
  expect(await ratioWith(true)).toBeLessThan(0.4);
  expect(await ratioWith(false)).toBeGreaterThan(0.7);
});
