import { expect, test } from 'vitest';
import { float32, gpu } from '../../../../test/backends';
import { fitOn } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { fileOf } from '../../../../test/own-files';
import { sensorsFrom, testSpaceTimeMethod, waveFiles } from '../../../../test/sensor-methods';
import { csvFile } from '../../../data/catalog/entry';

testSpaceTimeMethod('st-vgp', { brief: { steps: 4 } });

const fit = async (files, settings, backend = float32, share = 0.2) =>
  fitOn('st-vgp', { data: await sensorsFrom(files), split: { share } }, backend, { settings });
const asCount = (value) => Math.round(Math.exp(3 + 1.5 * value));

test.each([
  { inducing: 3 },
  { inducing: 3, meanField: true },
  { scan: 'parallel' },
  { scan: 'parallel', meanField: true, inducing: 3 },
  { patch: 3, span: 24 },
  { likelihood: 'poisson' },
  { likelihood: 'poisson', inducing: 3, meanField: true },
])('%o fills outages in a wave', async (settings) => {
  const { metrics } = await fit(waveFiles(settings.likelihood && { change: asCount }), settings);
  expect(metrics.rmse).toBeLessThan(0.6 * metrics.constantRmse);
  expect(metrics.coverage90).toBeGreaterThan(0.7);
});

test.each([{ scan: 'parallel' }, { likelihood: 'poisson', meanField: true }])(
  '%o: the two back ends agree',
  async (variant) => {
    const [files, settings] = [
      waveFiles({ steps: 6, change: asCount }),
      { ...variant, inducing: 2, steps: 2 },
    ];
    expectClose((await fit(files, settings, gpu)).mean, (await fit(files, settings)).mean, 1e-2);
  },
);

test('it predicts at a new place, and with growing doubt at new times', async () => {
  const files = waveFiles({ asked: 3, change: (value, _, site) => (site === 1 ? NaN : value) });
  const { mean, sd } = await fit(files, {}, float32, 0);
  const errors = Array.from({ length: 40 }, (_, step) => mean[5 * step + 1] - Math.sin(0.4 * step - 0.5));
  expect(Math.hypot(...errors) / Math.sqrt(40)).toBeLessThan(0.35);
  expect(sd[5 * 42]).toBeGreaterThan(1.5 * sd[5 * 39]);
});

test('training raises the objective of the mean field', async () => {
  const settings = { likelihood: 'poisson', meanField: true, ownPart: false, rate: 0.2 };
  const after = async (steps) =>
    (await fit(waveFiles({ change: asCount }), { ...settings, steps })).values.elbo;
  expect(await after(60)).toBeGreaterThan(await after(5));
});

test('the inducing points move unless they are held', async () => {
  for (const learnPlaces of [true, false]) {
    const { pictures } = await fit(waveFiles(), { inducing: 2, steps: 4, learnPlaces });
    const [first, last] = [0, 3].map((frame) => pictures[0].frames[frame].layers[2].x[0]);
    expect(first !== last).toBe(learnPlaces);
  }
});

function crowd() {
  const names = Array.from({ length: 200 }, (_, site) => `s${site}`);
  const rows = Array.from({ length: 30 }, (_, step) => [step, ...names.map((__, site) => (step * site) % 7)]);
  const places = names.map((name, site) => [name, site, site % 9]);
  return {
    series: csvFile('crowd.csv', ['time', ...names], rows),
    sites: csvFile('sites.csv', ['id', 'x', 'y'], places),
  };
}

test('the mean field starts its lengths at the spacing of the sites', async () => {
  const names = Array.from({ length: 8 }, (_, site) => `s${site}`);
  const rows = Array.from({ length: 12 }, (_, step) => [step, ...names.map((__, site) => (step * site) % 7)]);
  const places = names.map((name, site) => [name, 25 * site, 0]);
  const files = {
    series: csvFile('line.csv', ['time', ...names], rows),
    sites: csvFile('sites.csv', ['id', 'x', 'y'], places),
  };
  expect((await fit(files, { meanField: true, steps: 1 })).values.lengthX).toBeCloseTo(25, 2);
});

test('it refuses what it cannot take', async () => {
  const { series } = waveFiles();
  await expect(
    fit({ series, edges: fileOf('edges.csv', 'source,target\na,b\nb,c\nc,d\nd,e\n') }, {}),
  ).rejects.toThrow(/waves.csv.*position.*st-dgmrf/);
  await expect(fit(waveFiles(), { likelihood: 'poisson' })).rejects.toThrow(/column .* is not a count/);
  await expect(fit(crowd(), { scan: 'parallel', inducing: 200 })).rejects.toThrow(/its limit is/);
});
