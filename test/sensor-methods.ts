// Small networks of sensors, and what every method of space-time and of network-forecast must do.
import { expect, test } from 'vitest';
import { csvFile } from '../src/data/catalog/entry';
import { readData } from '../src/notebook/load-data';
import { spaceTime } from '../src/tasks/space-time';
import { float32, gpu } from './backends';
import { fitOn } from './node-problems';
import { expectClose, randomValues } from './numeric';
import { fileOf } from './own-files';

export const sensorsFrom = (files, controls = []) =>
  readData(spaceTime, { files, target: [], controls, seed: 0, logs: [] });

const SITES = ['a', 'b', 'c', 'd', 'e'];
const PLACES = 'id,x,y\na,0,0\nb,1,0.2\nc,2,-0.1\nd,0.6,1\ne,1.7,1.1\n';

/** A wave that passes five sites, with a few gaps. `change` may alter a reading, and `asked` empty rows follow. */
export function waveFiles({ steps = 40, asked = 0, change = (value, _step, _site) => value } = {}) {
  const noise = randomValues(steps * SITES.length, 3);
  const rows = Array.from({ length: steps + asked }, (_, step) => [
    step,
    ...SITES.map((__, site) =>
      step >= steps || (7 * step + site) % 23 === 5
        ? NaN
        : change(Math.sin(0.4 * step - 0.5 * site) + 0.1 * noise[step * SITES.length + site], step, site),
    ),
  ]);
  return { series: csvFile('waves.csv', ['time', ...SITES], rows), sites: fileOf('sites.csv', PLACES) };
}

const inOtherUnits = (value) => 1e6 + 1000 * value;
const fromOtherUnits = ({ mean, sd }) => [
  ...mean.map((value) => (value - 1e6) / 1000),
  ...sd.map((value) => value / 1000),
];

function testBothTasks(id, fit) {
  test(`${id}: the two back ends agree`, async () => {
    const [ours, theirs] = [await fit({}), await fit({}, gpu)];
    expectClose([...theirs.mean, ...theirs.sd], [...ours.mean, ...ours.sd], 1e-2);
  });

  test(`${id}: other units give the same answer in those units`, async () => {
    const [plain, other] = [await fit({}), await fit({ change: inOtherUnits })];
    expectClose(fromOtherUnits(other), [...plain.mean, ...plain.sd], 1e-2);
  });

  test.each([
    [
      'a dead and a stuck sensor, and an empty step',
      (value, step, site) => (site === 0 || step === 9 ? NaN : site === 1 ? 3 : value),
    ],
    ['one constant everywhere', () => 7],
  ])(`${id}: %s give finite answers with error bars`, async (_, change) => {
    const { rows } = (await fit({ change })).predictions;
    expect(rows.length).toBeGreaterThan(0);
    expect(rows.filter(([, , mean, sd]) => !(Math.abs(mean) < 100 && sd > 0 && sd < 100))).toEqual([]);
  });
}

const isHidden = (step, site) => site % 2 === 0 && step >= 10 + 4 * site && step < 18 + 4 * site;

/** `brief` are settings for a run of a second or so; `learns`, for one that reaches `most` times the RMSE of each site's mean. */
export function testSpaceTimeMethod(id, { brief, learns = {}, most = 0.5 }) {
  const heldOut = Array.from({ length: 200 }, (_, cell) => cell).filter((cell) =>
    isHidden(Math.floor(cell / 5), cell % 5),
  );
  const fit = async (options, backend = float32, settings = brief) =>
    fitOn(id, { data: await sensorsFrom(waveFiles(options)), split: { heldOut } }, backend, { settings });
  testBothTasks(id, fit);

  test(`${id}: changing the held-out readings changes no scored estimate`, async () => {
    const [before, after] = [
      await fit({}),
      await fit({ change: (value, step, site) => (isHidden(step, site) ? 9 - value : value) }),
    ];
    expect([after.mean, after.sd]).toEqual([before.mean, before.sd]);
    expect(after.metrics.rmse).not.toBe(before.metrics.rmse);
  });

  test(`${id}: it fills outages in a wave`, async () => {
    const { metrics } = await fit({}, float32, learns);
    expect(metrics.rmse).toBeLessThan(most * metrics.constantRmse);
  });
}

/** As above. The forecasts are of three steps. */
export function testForecastMethod(id, { brief, learns = {}, most = 0.5 }) {
  const fit = async (options, backend = float32, settings = brief) =>
    fitOn(
      id,
      { data: await sensorsFrom(waveFiles({ steps: 80, asked: 3, ...options })), split: { share: 0.2 } },
      backend,
      { settings },
    );
  testBothTasks(id, fit);

  test(`${id}: changing the held-out readings changes no forecast made before them`, async () => {
    const [before, after] = [
      await fit({}),
      await fit({ change: (value, step) => (step >= 64 ? 2 - value : value) }),
    ];
    const first = ({ origins, mean, sd }) => [origins[0], mean.slice(0, 15), sd.slice(0, 15)];
    expect(first(after)).toEqual([64, ...first(before).slice(1)]);
    expect(after.metrics.rmse).not.toBe(before.metrics.rmse);
  });

  test(`${id}: it forecasts a wave`, async () => {
    const { metrics } = await fit({ steps: 300 }, float32, learns);
    expect(metrics.rmse).toBeLessThan(most * metrics.constantRmse);
  });
}
