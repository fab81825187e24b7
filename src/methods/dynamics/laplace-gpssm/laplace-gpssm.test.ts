import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { plantSeries } from '../../../../scripts/reproduce/dynamics/series';
import { float32, float64 } from '../../../../test/backends';
import { lagRows, seriesData, testDynamicsMethod } from '../../../../test/dynamics-methods';
import { fitOn, openRun } from '../../../../test/node-problems';
import { evaluate, HostRandom, randomKey } from '../../../engine';
import { dynamics } from '../../../tasks/dynamics';
import { resolveSettings } from '../../settings';
import { record, rowsIn } from '../recorded';
import { laplaceGpssm } from '.';
import { prepare } from './model';
import { sobolPoints } from './sobol';
import { paperStart } from './start';
import { compileTraining } from './training';
import { overlapping, randomWindows, stretchesOf } from './windows';

const ID = 'laplace-gpssm';
const lag = (count, isKnown = () => true) =>
  seriesData(
    ['time,u,y', ...lagRows(count).map(({ t, u, y }) => [t, u, isKnown(t) ? y : ''].join())].join('\n'),
    { target: ['y'], controls: ['u'], share: 0 },
  );
const problemOf = (values, starts = [0]) => ({
  targets: [{ name: 'y', values: Float64Array.from(values) }],
  controls: [],
  starts,
  calendar: [],
});

describe('laplace-gpssm', () =>
  testDynamicsMethod(ID, {
    brief: { steps: 60, inducing: 10 },
    tiny: { steps: 3, inducing: 5, window: 8, draws: 3, trials: 8 },
    diverging: { rate: 100, steps: 100 },
  }));

const KINK = { states: 1, inducing: 12, window: 15, draws: 6, steps: 300 };

test.each([
  { optimiser: 'natural' },
  { optimiser: 'adam' },
  { start: 'grid', inducing: 30, naturalRate: 0.1, decay: 1, steps: 800 },
  { start: 'sobol', optimiser: 'adam', residual: true, rate: 0.05, steps: 600 },
])('it learns the kink and drops few draws: %j', async (chosen) => {
  const data = plantSeries('kink', { rows: 200, noiseVariance: 0.008 });
  const settings = { ...KINK, ...chosen };
  const { metrics, values } = await fitOn(ID, data, float32, { settings });
  // The best constant has an error of 1.3.
  expect(metrics.transitionMse).toBeLessThan(0.05);
  expect(values.droppedDraws).toBeLessThan(0.05 * settings.steps * settings.draws);
});

test('without the log-determinant the sensor’s noise collapses, and the run says so', async () => {
  const fitWith = (logDeterminant) =>
    fitOn(ID, plantSeries('heater', { rows: 150 }), float32, {
      settings: { inducing: 8, window: 15, draws: 4, steps: 400, rate: 0.03, logDeterminant },
    });
  const [whole, jointly] = [await fitWith(true), await fitWith(false)];
  expect(jointly.values.noiseSd).toBeLessThan(whole.values.noiseSd / 3);
  expect(jointly.warnings.join()).toContain('fitted jointly');
  expect(whole.warnings).toEqual([]);
});

test('draws that find no mode are counted, and many of them are reported', async () => {
  const settings = { ...KINK, steps: 40, trials: 4, tolerance: 1e-8 };
  const { values, warnings } = await fitOn(ID, plantSeries('kink', { rows: 100 }), float32, { settings });
  expect(values.droppedDraws).toBeGreaterThan(48);
  expect(warnings.join()).toContain(`dropped ${Math.round(values.droppedDraws / 2.4)}% of its draws`);
});

test('the warm-up raises the weight of the KL term from 0 to 1, and lowers Q from 0.01 to 0.001', async () => {
  const problem = problemOf(lagRows(40).map(({ y }) => y));
  const outputAfter = async (steps, chosen) => {
    const settings = { states: 1, inducing: 4, window: 5, rate: 1e-6, naturalRate: 1e-6, ...chosen };
    const prepared = prepare(problem, resolveSettings(laplaceGpssm, 'quick', settings));
    using program = await compileTraining(float64, prepared, paperStart(prepared, 0), 0);
    await program.run(steps);
    return await program.output();
  };
  // That of four values with sd 10⁻⁵, for each of 40 rows.
  const kl = (4 * (Math.log(1e5) - 0.5)) / 40;
  for (const [steps, weight] of [
    [1, 0],
    [2, 0.25],
    [7, 1],
  ]) {
    const [warming, warm] = [
      await outputAfter(steps, { start: 'grid', warmUp: 4 }),
      await outputAfter(steps, { start: 'grid', warmUp: 0 }),
    ];
    expect(warming.objective[0] - warm.objective[0]).toBeCloseTo((1 - weight) * kl, 2);
  }
  const { theta } = (await outputAfter(5, { start: 'sobol', warmUp: 4 })).parameters;
  expect(Math.exp(2 * theta.logProcessSd[0])).toBeCloseTo(0.001, 9);
});

test('it answers a long gap and the rows before the first reading', async () => {
  const isKnown = (t) => t >= 10 && (t < 70 || t >= 100);
  const { estimates } = await fitOn(ID, lag(160, isKnown), float32, {
    settings: { steps: 60, inducing: 10 },
  });
  const [{ mean, sd, paths }] = estimates;
  expect([mean, sd, ...paths].every((values) => values.every(Number.isFinite))).toBe(true);
  const errors = lagRows(160).flatMap(({ t, y }) => (t >= 70 && t < 100 ? [Math.abs(mean[t] - y)] : []));
  expect(Math.max(...errors)).toBeLessThan(0.2);
});

test('drawn paths have the predicted mean and, with the sensor’s noise, its spread', async () => {
  using run = await openRun(ID, plantSeries('heater', { rows: 120 }), float32, { settings: { steps: 100 } });
  const { values } = await run.trainToEnd();
  const [{ mean, sd }] = (await run.assess('full')).estimates;
  const draws = (await run.sample(200)).samples.values;
  const spread = draws.flatMap((path) =>
    Array.from(path, (x, t) => ((x - mean[t]) ** 2 + values.noiseSd ** 2) / sd[t] ** 2),
  );
  expect(spread.reduce((a, b) => a + b) / spread.length).toBeCloseTo(1, 1);
});

test('the pictures show a path that ends on its mode, and a banded, symmetric Hessian', async () => {
  const { pictures } = await fitOn(ID, lag(60), float32, { settings: { steps: 20, inducing: 8 } });
  const [settling, others, { frames }] = pictures;
  const pathIn = ({ layers }) => layers.find(({ label }) => label?.startsWith('path'));
  expect(pathIn(settling.frames.at(-1))).toEqual(pathIn(others.frames[0]));
  expect(pathIn(settling.frames[0]).y).not.toEqual(pathIn(others.frames[0]).y);
  expect(pathIn(others.frames[1]).y).not.toEqual(pathIn(others.frames[0]).y);
  const { values, columns } = frames[0].matrix;
  values.forEach((value, place) => {
    const [i, j] = [Math.floor(place / columns), place % columns];
    expect(value).toBe(values[j * columns + i]);
    // The last two states feed no transition, so nothing ties them together.
    const isLastPair = i !== j && Math.min(i, j) === columns - 2;
    expect(value !== 0).toBe(Math.abs((i >> 1) - (j >> 1)) <= 1 && !isLastPair);
  });
});

test.each([
  [
    'readings too far apart',
    () => lag(500, (t) => t % 20 === 0),
    {},
    'Raise the window above 30, or use envi',
  ],
  ['a grid in two dimensions', () => lag(60), { start: 'grid', states: 1 }, 'one state and no control'],
  ['too large a Hessian', () => lag(200), { states: 16, inducing: 200, window: 200 }, 'would not fit'],
  ['too many rows', () => plantSeries('kink', { rows: 50_001 }), {}, 'at most 50,000 rows'],
])('it refuses %s', (_, data, settings, message) =>
  expect(openRun(ID, data(), float32, { settings })).rejects.toThrow(message),
);

test('the memory of a step grows linearly with the window', async () => {
  const { data } = await plantSeries('heater');
  const problem = dynamics.problem(data, dynamics.split(data, { split: { share: 0 } }));
  const bytesAt = async (window) => {
    const prepared = prepare(problem, resolveSettings(laplaceGpssm, 'quick', { window, start: 'sobol' }));
    using program = await compileTraining(float64, prepared, paperStart(prepared, 0), 0);
    return program.plan.bytes;
  };
  expect((await bytesAt(256)) / (await bytesAt(32))).toBeLessThan(8.5);
});

test('random windows stay in their stretch, and their weights make up the whole series', async () => {
  const values = rowsIn([[0, 60]]).map((t) => (t >= 20 && t < 30 ? NaN : t));
  const recorded = record(problemOf(values, [0, 56]));
  const stretches = stretchesOf(recorded, 8);
  expect(stretches).toEqual([
    [0, 20],
    [30, 56],
    [56, 60],
  ]);
  const count = 500;
  const { windows, weights } = await evaluate(float64, {
    ...randomWindows(recorded, stretches, { length: 8, count }, randomKey(1)),
  });
  const [{ centre, scale }] = recorded.scalings;
  const firsts = new Set();
  weights.forEach((weight, n) => {
    const inside = rowsIn([[0, 8]]).filter((t) => windows.mask[t * count + n]);
    const rows = inside.map((t) => Math.round(centre + scale * windows.y[t * count + n]) + 0);
    expect(rows).toEqual(rowsIn([[rows[0], rows[0] + (rows[0] >= 56 ? 4 : 8)]]));
    expect(weight * rows.length).toBeCloseTo(50, 10);
    firsts.add(rows[0]);
  });
  expect([...firsts].toSorted((a, b) => a - b)).toEqual(
    rowsIn([
      [0, 13],
      [30, 49],
      [56, 57],
    ]),
  );
});

test('overlapping windows answer each row once, from inside, and the last ends with the stretch', () =>
  fc.assert(
    fc.property(
      fc.nat(50),
      fc.integer({ min: 1, max: 200 }),
      fc.integer({ min: 2, max: 40 }),
      (from, rows, length) => {
        const parts = overlapping([from, from + rows], length);
        expect(rowsIn(parts.map(({ own }) => own))).toEqual(rowsIn([[from, from + rows]]));
        expect(parts.every(({ window, own }) => window[0] <= own[0] && own[1] <= window[1])).toBe(true);
        expect(parts.at(-1).window).toEqual([from + Math.max(rows - length, 0), from + rows]);
      },
    ),
    { seed: 1 },
  ));

test('Sobol points begin as published, and put one point in each 64th of every axis', () => {
  const points = sobolPoints(64, 32, new HostRandom(1));
  const axis = (j) => points.filter((_, i) => i % 32 === j);
  expect(Array.from(axis(0).slice(0, 8), (x) => 8 * x)).toEqual([0, 4, 2, 6, 1, 5, 3, 7]);
  expect(Array.from(axis(1).slice(0, 8), (x) => 8 * x)).toEqual([0, 4, 6, 2, 5, 1, 3, 7]);
  for (let j = 0; j < 32; j++) expect(new Set(axis(j).map((x) => Math.floor(64 * x))).size).toBe(64);
});
