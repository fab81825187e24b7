import { describe, expect, test } from 'vitest';
import { catalogSeries, references } from '../../../../scripts/reproduce/dynamics/series';
import { backends, float64 } from '../../../../test/backends';
import { lagRows, seriesData, testDynamicsMethod } from '../../../../test/dynamics-methods';
import { fitOn, hasPaperData } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';

describe('arx', () => testDynamicsMethod('arx', { brief: {}, tiny: { lags: 1, controlLags: 1 } }));

test.each(backends)('an exact linear system is forecast exactly on $label', async ({ backend }) => {
  let [x, before] = [0, 0];
  const lines = lagRows(80).map(({ u }) => {
    [x, before] = [1.2 * x - 0.5 * before + u + 3, x];
    return `${u},${x}`;
  });
  const { metrics } = await fitOn('arx', seriesData(['u,y', ...lines].join('\n')), backend, {
    settings: { lags: 2, controlLags: 0 },
  });
  expect(metrics.rmse).toBeLessThan(1e-3);
});

test('the forecast variance of a first-order model is σ² (1 + a² + a⁴ + …)', async () => {
  const data = seriesData(['y', ...lagRows(100).map(({ y }) => y)].join('\n'));
  const {
    estimates: [{ mean, sd }],
    values,
  } = await fitOn('arx', data, float64, { settings: { lags: 1 } });
  const a = (mean[82] - mean[81]) / (mean[81] - mean[80]);
  expect(sd[82] / values.noiseSd).toBeCloseTo(Math.sqrt(1 + a ** 2 + a ** 4), 6);
});

test('a recording starts afresh, so its copy gets the same predictions', async () => {
  const rows = lagRows(40).map(({ u, y }, row) => `${u},${[0, 17, 39].includes(row) ? '' : y}`);
  const lines = ['a', 'b', 'c'].flatMap((run) => rows.map((row) => `${run},${row}`));
  const data = seriesData(['run,u,y', ...lines].join('\n'), { share: 0 });
  const { estimates } = await fitOn('arx', data, float64);
  for (const values of [estimates[0].mean, estimates[0].sd])
    for (const start of [40, 80]) expectClose(values.slice(start, start + 40), values.slice(0, 40), 1e-6);
});

const SETS = ['actuator', 'ballbeam', 'drive', 'dryer', 'flutter', 'gas-furnace'];
/** The RMSE of the training mean and of ARX on each set, from an independent calculation. */
const TABLE = {
  envi: [1.63, 0.999, 0.073, 0.059, 0.735, 0.739, 0.824, 0.118, 0.58, 0.61, 3.398, 1.201],
  tgpssm: [0.228, 0.191, 0.503, 0.068, 0.954, 0.88, 1.387, 0.05, 1.377, 0.29, 0.441, 0.059],
  ffvd: [0.267, 0.353, 0.027, 0.007, 0.634, 0.593, 1.011, 0.036, 1.785, 0.546, 1.792, 0.498],
  laplace: [1.435, 0.832, 0.058, 0.021, 0.752, 0.752, 0.795, 0.076, 0.388, 0.248, 2.185, 0.542],
};

test.skipIf(!hasPaperData).each(Object.keys(TABLE))(
  'the protocol %s gives the reference figures',
  async (name) => {
    const protocols = name === 'laplace' ? Array.from({ length: 10 }, (_, k) => `laplace-${k}`) : [name];
    const found = [];
    for (const id of SETS) {
      const data = await catalogSeries(id);
      const totals = [0, 0];
      for (const protocol of protocols)
        Object.values(await references(data, protocol)).forEach((rmse, i) => (totals[i] += rmse));
      found.push(...totals.map((total) => Number((total / protocols.length).toFixed(3))));
    }
    expect(found).toEqual(TABLE[name]);
  },
);
