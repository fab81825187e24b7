import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { apply, dot, invert, matrixOf } from '../../test/dense';
import { lagRows } from '../../test/dynamics-methods';
import { pushAll } from '../../test/online-methods';
import { RunningArx } from '../methods/streams/running-arx';
import { openStream, resumeStream } from './stream';

const open = () =>
  openStream('oenvi', {
    targets: ['y'],
    controls: ['u'],
    settings: { inducing: 6, states: 2, particles: 20 },
  });
const samples = lagRows(40);

test('a change of units changes nothing but the units', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: -30, max: 30 }),
      fc.integer({ min: -1e6, max: 1e6 }),
      async (power, shift) => {
        const inUnits = (value) => (value + shift) * 2 ** power;
        const plain = (await pushAll(await open(), samples.slice(0, 12))).at(-1).prediction.y;
        const other = (
          await pushAll(
            await open(),
            samples.slice(0, 12).map(({ u, y }) => ({ u: inUnits(u), y: inUnits(y) })),
          )
        ).at(-1).prediction.y;
        expect([other.mean / 2 ** power - shift, other.sd / 2 ** power]).toEqual([
          expect.closeTo(plain.mean, 2),
          expect.closeTo(plain.sd, 2),
        ]);
      },
    ),
    { seed: 1, numRuns: 3 },
  ));

test('a series that starts flat, and later leaves its range, gets new units', async () => {
  const rows = lagRows(700).map(({ t, u, y }) => ({ u, y: t < 20 ? 5 : t < 300 ? 5 + y : 5000 + 100 * y }));
  const steps = await pushAll(await open(), rows);
  expect(steps.map(({ warning }) => warning).join()).toContain('left the range of its past');
  expect(
    Math.max(...steps.slice(-20).map(({ prediction }) => Math.abs(prediction.y.mean - 5000))),
  ).toBeLessThan(1000);
});

test('refused calls change nothing, and calls that overlap keep their order', async () => {
  const expected = await pushAll(await open(), samples);
  const stream = await open();
  await expect(stream.push({ y: 'high' })).rejects.toThrow('sample 1, column "y": "high" is not a number');
  await expect(stream.push({ Y: 1 })).rejects.toThrow('none of the columns');
  await expect(stream.push({ y: 1 }, { ahead: [{ u: 1 }, {}] })).rejects.toThrow(
    'step 2 of the forecast: the control "u" is missing',
  );
  expect(await Promise.all(samples.map((sample) => stream.push(sample)))).toEqual(expected);
  await pushAll(stream, lagRows(200).slice(40));
  const [up, down] = [
    await stream.forecast([{ u: 1 }, { u: 1 }]),
    await stream.forecast([{ u: -1 }, { u: -1 }]),
  ];
  expect(up[1].y.mean).toBeGreaterThan(down[1].y.mean + 1);
});

test('the running ARX equals ridge regression on the past', () => {
  const baseline = new RunningArx(1);
  const predicted = samples.map(({ u, y }) => baseline.step(y, Float64Array.of(u))).at(-1);
  const at = (t, name) => samples[t]?.[name] ?? 0;
  const X = samples.map((_, t) => [
    ...[1, 2, 3, 4].map((lag) => at(t - lag, 'y')),
    ...[0, 1, 2, 3, 4].map((lag) => at(t - lag, 'u')),
    1,
  ]);
  const past = X.slice(0, -1);
  const { inverse } = invert(
    matrixOf(10, 10, (i, j) => past.reduce((total, x) => total + x[i] * x[j], Number(i === j) / 100)),
  );
  const weights = apply(
    inverse,
    X[0].map((_, i) => past.reduce((total, x, t) => total + x[i] * (samples[t].y - x[0]), 0)),
  );
  expect(predicted).toBeCloseTo(X.at(-1)[0] + dot(weights, X.at(-1)), 8);
});

test('a saved stream of version 1 opens whole, and a damaged one is refused', async () => {
  const text = readFileSync('test/fixtures/stream-v1.json', 'utf8');
  expect(JSON.parse(await (await resumeStream(text)).save())).toEqual(JSON.parse(text));
  await expect(resumeStream(text.replace(/"inducing": ?3/, '"inducing":4'))).rejects.toThrow('does not fit');
  await expect(resumeStream(text.replace(/"version": ?1/, '"version":2'))).rejects.toThrow('newer Credence');
  await expect(resumeStream(text.slice(0, 500))).rejects.toThrow('The saved stream');
});

test('the first sample has a flat prediction, and is its own filtered value', async () => {
  const { prediction, filtered } = await (await open()).push({ y: 3, u: 0 });
  expect([prediction.y, filtered.y]).toEqual([
    { mean: 0, sd: 1e9 },
    { mean: 3, sd: 3 },
  ]);
});
