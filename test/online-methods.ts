// What every online method must do, beyond what test/dynamics-methods.ts asks.
import { expect, test } from 'vitest';
import { openStream, resumeStream } from '../src/notebook/stream';
import { float32, gpu } from './backends';
import { lagRows } from './dynamics-methods';

const samples = lagRows(290).map(({ t, u, y }) => ({ u, y: t % 13 === 5 ? null : 300 + y }));

export async function pushAll(stream, some, options) {
  const steps = [];
  for (const sample of some) steps.push(await stream.push(sample, options));
  return steps;
}

/** `settings` make it small. */
export function testOnlineMethod(id, settings) {
  const open = (backend = float32) =>
    openStream(
      id,
      { targets: ['y'], controls: ['u'], settings, backend: 'webgpu' },
      { openGpu: async () => backend },
    );

  test('changing a sample changes no prediction made before it, nor its own', async () => {
    for (const at of [2, 40]) {
      const [one, other] = [samples, samples.with(at, { ...samples[at], y: 290 })];
      const [before, after] = [
        await pushAll(await open(), one.slice(0, 44)),
        await pushAll(await open(), other.slice(0, 44)),
      ];
      const predictions = (steps) =>
        steps.slice(0, at + 1).map(({ prediction, baselines }) => [prediction, baselines]);
      expect(predictions(after)).toEqual(predictions(before));
      expect(after[at + 1].prediction).not.toEqual(before[at + 1].prediction);
    }
  });

  test('a stream that is saved, resumed and asked for forecasts goes on exactly like one that was not', async () => {
    const whole = await pushAll(await open(), samples);
    const [steps, sizes] = [[], []];
    let stream = await open();
    for (const end of [2, 30, 270, 290]) {
      steps.push(...(await pushAll(stream, samples.slice(steps.length, end))));
      await stream.forecast(3);
      const saved = await stream.save();
      sizes.push(JSON.parse(saved).state.arrays.flat().length);
      stream = await resumeStream(saved);
    }
    expect(steps).toEqual(whole);
    expect(sizes[3]).toBe(sizes[1]);
  });

  test('it survives a wild value, and comes back', async () => {
    const steps = await pushAll(await open(), samples.with(150, { u: 1, y: 1e12 }));
    expect(steps.every(({ prediction: { y } }) => Number.isFinite(y.mean + y.sd))).toBe(true);
    const errors = steps
      .slice(-30)
      .map(({ prediction }, i) => prediction.y.mean - (samples[260 + i].y ?? prediction.y.mean));
    // The series has a standard deviation of about 1.3.
    expect(Math.hypot(...errors) / Math.sqrt(30)).toBeLessThan(1.3);
  });

  test('it runs, and shows its particles, on webgpu', async () => {
    using stream = await open(gpu);
    await pushAll(stream, samples.slice(0, 5));
    const { particles, paths } = await stream.view([Float64Array.of(300)], 2);
    expect([...particles[0], ...paths[0][0]].every((value) => Math.abs(value - 300) < 50)).toBe(true);
  });
}
