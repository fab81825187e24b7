// What every method that learns dynamics must do.
import { expect, test } from 'vitest';
import { plantSeries } from '../scripts/reproduce/dynamics/series';
import { textFile } from '../src/data/source-file';
import { methodById } from '../src/methods/registry';
import { dynamics } from '../src/tasks/dynamics';
import { float32, gpu } from './backends';
import { fitOn, openRun } from './node-problems';

/** CSV text as a user's series, with a share of its end held out. */
export async function seriesData(text, { target = [], controls = [], share = 0.2 } = {}) {
  const files = { series: textFile('s.csv', text) };
  return { data: await dynamics.read({ files, target, controls, seed: 0, logs: [] }), split: { share } };
}

/** A first-order lag under a square wave, with a little noise. */
export function lagRows(count, phase = 0) {
  let x = 0;
  return Array.from({ length: count }, (_, t) => {
    const u = Math.sign(Math.sin(t / 2.3 + phase) + 0.5 * Math.sin(t / 0.9));
    x = 0.6 * x + 0.8 * u;
    return { t, u, y: x + 0.03 * Math.sin(t * t) };
  });
}

const csv = (header, rows) => [header, ...rows.map((row) => row.join())].join('\n');
const lagData = (count, change = (y) => y) =>
  seriesData(
    csv(
      'time,u,y',
      lagRows(count).map(({ t, u, y }) => [t, u, change(y, t)]),
    ),
  );
const numbersOf = ({ predictions }) => predictions.rows.flatMap((row) => row.slice(2, 4));

/**
 * `brief` are settings for a run of a second or two that still learns a linear lag, and `tiny` for the fewest steps,
 * which a software GPU can take. `diverging` are settings under which training blows up. `length` is the rows of each of
 * two recordings from which it can learn that lag.
 */
export function testDynamicsMethod(id, { brief, tiny, diverging, length = 90 }) {
  test.each(['heater', 'tanks', 'spring'])(
    'quick forecasts the %s, untuned',
    { tags: ['long'] },
    async (plant) => {
      const { metrics } = await fitOn(id, plantSeries(plant, { seed: 7, hidden: 30 }), float32);
      expect(metrics.rmse).toBeLessThan((methodById(id).isOnline ? 0.85 : 0.6) * metrics.constantRmse);
      expect(metrics.coverage90).toBeGreaterThan(0.6);
    },
  );

  test('changing held-out values changes no prediction of them', async () => {
    const [one, other] = [
      await fitOn(id, lagData(60), float32, { settings: tiny }),
      await fitOn(
        id,
        lagData(60, (y, t) => (t >= 48 ? 100 - y : y)),
        float32,
        { settings: tiny },
      ),
    ];
    expect(other.predictions.rows.slice(48)).toEqual(one.predictions.rows.slice(48));
    expect(other.metrics.rmse).toBeGreaterThan(90);
  });

  test('the two back ends agree', async () => {
    const meanOn = async (backend) => {
      using run = await openRun(id, lagData(30), backend, { settings: tiny });
      await run.trainToEnd();
      return (await run.assess('draft')).estimates[0].mean;
    };
    const [onCpu, onGpu] = [await meanOn(float32), await meanOn(gpu)];
    // The series has a standard deviation of about 1.3.
    expect(Math.max(...onCpu.map((value, t) => Math.abs(value - onGpu[t])))).toBeLessThan(0.05);
  });

  test('it takes two targets, two controls, two recordings and gaps, and forecasts the empty rows', async () => {
    const truth = ['a', 'b'].flatMap((run, k) =>
      lagRows(length, k).map(({ t, u, y }) => ({
        run,
        t,
        u,
        y: 1e9 + y,
        z: -0.001 * y,
        isFuture: k === 1 && t >= length - 10,
      })),
    );
    const rows = truth.map(({ run, t, u, y, z, isFuture }) => [
      run,
      t,
      u,
      5,
      isFuture || t % 17 === 9 ? '' : y,
      isFuture || t % 23 === 9 ? '' : z,
    ]);
    const data = seriesData(csv('run,time,u,fixed,y,z', rows), { controls: ['u', 'fixed'], share: 0 });
    const { predictions } = await fitOn(id, data, float32, { settings: brief });
    expect(predictions.rows.map(([time, column, , , run]) => `${run} ${time} ${column}`)).toEqual(
      truth.flatMap(({ run, t }) => [`${run} ${t} y`, `${run} ${t} z`]),
    );
    for (const [j, name, unit] of [
      [0, 'y', 1],
      [1, 'z', 0.001],
    ]) {
      const asked = truth.flatMap((row, i) =>
        rows[i][4 + j] === '' ? [[row[name], ...predictions.rows[2 * i + j].slice(2, 4)]] : [],
      );
      const rmse = Math.sqrt(
        asked.reduce((total, [value, mean]) => total + (value - mean) ** 2, 0) / asked.length,
      );
      expect(rmse / unit).toBeLessThan(0.5);
      expect(asked.every(([, , sd]) => sd > 0 && sd < 2 * unit)).toBe(true);
    }
  });

  test('a constant series without controls is forecast as that constant', async () => {
    const data = seriesData(
      csv(
        'time,y',
        lagRows(60).map(({ t }) => [t, 7]),
      ),
    );
    const result = await fitOn(id, data, float32, { settings: brief });
    expect(numbersOf(result).every(Number.isFinite)).toBe(true);
    expect(result.metrics.rmse).toBeLessThan(0.2);
  });

  test('uneven times are refused, with a method that takes them', async () => {
    const data = seriesData(
      csv(
        'time,y',
        lagRows(60).map(({ t, y }) => [t + 0.45 * Math.sin(t * t), y]),
      ),
    );
    await expect(openRun(id, data, float32)).rejects.toThrow('Use structural');
  });

  if (!diverging) return;
  test('a run that diverges stops at its last good state, and names the step and a cure', async () => {
    const result = await fitOn(id, lagData(60), float32, { settings: diverging });
    expect(result.warnings.join()).toMatch(/diverged after step \d+.*\. [A-Z]/);
    expect(numbersOf(result).every(Number.isFinite)).toBe(true);
  });
}
