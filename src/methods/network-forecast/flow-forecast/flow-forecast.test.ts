import { expect, test } from 'vitest';
import { flowForecast } from '.';
import { float32, gpu } from '../../../../test/backends';
import { fitOn } from '../../../../test/node-problems';
import { expectClose, randomValues } from '../../../../test/numeric';
import { sensorsFrom, testForecastMethod, waveFiles } from '../../../../test/sensor-methods';
import { momentsOf } from '../../../data/statistics';
import { historiesOf } from '../../../tasks/network-forecast/split';
import { resultOf } from '../../map-yields';
import { check, fit } from './fit';
import { flowModel } from './model';

const brief = { steps: 3, width: 4, history: 3, batch: 2, particles: 3, embedding: 2 };
testForecastMethod('flow-forecast', { brief, learns: { steps: 150, width: 8, history: 6 } });

test('DCGRU with the bootstrap, process noise and the point loss agrees on the two back ends', async () => {
  const loaded = { data: await sensorsFrom(waveFiles({ asked: 2 })), split: { share: 0.1 } };
  const settings = { ...brief, cell: 'dcgru', update: 'bootstrap', loss: 'point', processSd: 0.1 };
  const ours = await fitOn('flow-forecast', loaded, float32, { settings });
  expectClose((await fitOn('flow-forecast', loaded, gpu, { settings })).mean, ours.mean, 1e-2);
  expect(ours.warnings.join()).toMatch(/intervals/);
});

test('without a graph it learns from a covariate, and its paths, moments and pictures agree', async () => {
  const drive = randomValues(404, 1);
  const noise = randomValues(400, 2, -0.2, 0.2);
  const values = Float64Array.from(noise, (value, cell) => 50 + 10 * (drive[cell] + value));
  const problem = { sites: ['a', 'b'], steps: 200, horizon: 2, values, covariates: [{ values: drive }] };
  const settings = flowForecast.settings.parse({ width: 6, history: 3, steps: 200, particles: 50 });
  const context = { backend: float32, seed: 0, warn: () => {}, keep: (resource) => resource };
  const { model } = await resultOf(fit(problem, settings, context));

  const history = historiesOf(values, 2, [200], 3);
  const { mean, sd } = await model.forecast(history, 'full');
  expectClose(
    mean.map((value, cell) => (value - 50) / 10 - drive[400 + cell]),
    [0, 0, 0, 0],
    0.25,
  );
  const among = await model.forecast(historiesOf(values, 2, [7, 200], 3), 'full');
  expectClose(among.mean.slice(4), mean, 1e-6);

  const paths = await model.draw(history, 1000);
  mean.forEach((value, cell) => {
    const drawn = momentsOf(paths.map((path) => path[cell]));
    expectClose([(drawn.mean - value) / sd[cell], drawn.sd / sd[cell]], [0, 1], 0.25);
  });

  const [{ frames }] = await model.examine(history, 1);
  const [before, after, reading] = frames[0].layers;
  expect(reading.y).toEqual([values[395], values[397], values[399]]);
  const miss = ({ y }) => Math.abs(momentsOf(y.slice(0, 50)).mean - reading.y[0]);
  expect(miss(after)).toBeLessThan(miss(before));
  const { matrix } = (await model.views('draft')).pictures[0].frames[0];
  expectClose(matrix.values[0] + matrix.values[1], 1, 1e-6);
});

test.each([
  ['site', [10, 3, 12, 5]],
  ['shared', [11, Math.sqrt(18), 11, Math.sqrt(18)]],
])('centring=%s sets the levels and scales', (centring, expected) => {
  const values = Float64Array.of(7, 7, 13, 17, 7, 7, 13, 17);
  const problem = { sites: ['a', 'b'], steps: 4, horizon: 1, values, covariates: [] };
  const { scaling } = flowModel(problem, flowForecast.settings.parse({ centring }), 0);
  expectClose(
    scaling.flatMap(({ mean, sd }) => [mean, sd]),
    expected,
    1e-12,
  );
});

test.each([
  [3, { cell: 'dcgru' }, /needs edges.*agcgru/],
  [1001, {}, /at most 1000.*cell=gru/],
  [900, { batch: 512, width: 64 }, /million.*smaller batch/],
])('%i sites with %o are refused', (count, chosen, message) => {
  const problem = { file: 'a.csv', sites: Array(count).fill('a'), horizon: 12, covariates: [] };
  expect(() => check(problem, flowForecast.settings.parse(chosen))).toThrow(message);
});
