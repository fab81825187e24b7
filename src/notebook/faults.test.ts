import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { finish, openOn, ring, tinyData } from '../../test/tiny-runs';
import { openNodeGpu } from '../cli/gpu';
import { InputError } from '../data/errors';
import { vettedGpu } from '../kernels/device/verdict';

const settings = { steps: 60, layers: 1, posteriorSamples: 4 };
const forgetful = { runtime: 'test', read: async () => undefined, write: async () => {} };
const everyReport = { seconds: 0, read: async () => undefined, write: async () => {} };

function openOnGpu(host = { openGpu: vettedGpu(openNodeGpu, forgetful), checkpoints: everyReport }) {
  return openOn('graph-dgmrf', ring(), { settings, backend: 'webgpu', host });
}

async function loseDevice({ setup }) {
  const { device } = setup.backend.compute;
  device.destroy();
  await device.lost;
}

let undisturbed;
const wholeRun = () => (undisturbed ??= finish(openOnGpu()));

test('a run whose GPU is lost goes on from its checkpoint on a new device, and says so', async () => {
  const steps = [];
  const { answer, warnings } = await finish(openOnGpu(), async ({ step }, run) => {
    if (step >= 30 && steps.every((earlier) => earlier < 30)) await loseDevice(run);
    steps.push(step);
  });
  const lostAt = steps.find((step) => step >= 30);
  expect(warnings).toEqual([
    `The GPU device was lost, so the run went on from its checkpoint at step ${lostAt}, on webgpu.`,
  ]);
  expect(steps.filter((step) => step > 0 && step <= lostAt)).toEqual(
    [...new Set(steps)].filter((step) => step > 0 && step <= lostAt),
  );
  expect(answer).toEqual((await wholeRun()).answer);
});

test('a GPU that is lost after training costs no training', async () => {
  using run = await openOnGpu();
  await run.trainToEnd();
  await loseDevice(run);
  const { predictions } = await run.assess('full');
  expect(run.warnings).toEqual([expect.stringContaining('went on from what it had learned')]);
  expect([...predictions.rows]).toEqual((await wholeRun()).answer.rows);
});

test('a GPU that was asked for by name, and is lost twice, is not swapped for the CPU', async () => {
  await expect(finish(openOnGpu(), ({ step }, run) => step > 0 && loseDevice(run))).rejects.toThrow(
    /^The GPU device was lost \(.*\)\. Run again, or choose the wasm back end\.$/,
  );
});

test('a store that is full costs one warning, and not the run', async () => {
  const full = { ...everyReport, write: () => Promise.reject(new InputError('results: the disk is full')) };
  const open = (checkpoints) => finish(openOn('graph-dgmrf', ring(), { settings, host: { checkpoints } }));
  const { answer, warnings } = await open(full);
  expect(warnings).toEqual([expect.stringMatching(/^A checkpoint could not be saved.*the disk is full\.$/)]);
  expect(answer).toEqual((await open(undefined)).answer);
});

/** Every other run is cancelled, at one of its first reports. */
async function runOrCancel(opening, round) {
  using run = await opening;
  let reports = 0;
  for await (const _ of run.train()) if (round % 2 && ++reports > round % 3) return;
  await run.assess('draft');
}

const brief = { steps: 3, layers: 1, posteriorSamples: 2 };

test('a hundred runs and cancels leave no GPU buffer behind', async () => {
  const gpu = await openNodeGpu();
  const { device } = gpu.compute;
  const [create, live] = [device.createBuffer.bind(device), new Set()];
  vi.spyOn(device, 'createBuffer').mockImplementation((descriptor) => {
    const buffer = create(descriptor);
    const destroy = buffer.destroy.bind(buffer);
    buffer.destroy = () => (live.delete(buffer), destroy());
    live.add(buffer);
    return buffer;
  });
  const pipelines = [];
  for (let round = 0; round < 100; round++) {
    const host = { openGpu: async () => gpu };
    await runOrCancel(
      openOn('gcn', tinyData('gcn'), { settings: { epochs: 2, width: 4 }, backend: 'webgpu', host }),
      round,
    );
    pipelines.push(gpu.compute.pipelineCount);
  }
  expect(device.createBuffer.mock.calls.length).toBeGreaterThan(100);
  expect(live.size).toBe(0);
  expect(pipelines[99]).toBe(pipelines[1]);
});

test('a hundred runs and cancels leave memory flat', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  async function megabytesAfter(rounds) {
    for (let round = 0; round < rounds; round++)
      await runOrCancel(openOn('graph-dgmrf', ring(400), { settings: brief }), round);
    for (let pass = 0; pass < 3; pass++)
      await new Promise((resolve) => setTimeout(() => resolve(collect()), 20));
    const { heapUsed, external } = process.memoryUsage();
    return (heapUsed + external) / 2 ** 20;
  }
  const warm = await megabytesAfter(10);
  expect((await megabytesAfter(100)) - warm).toBeLessThan(5);
});
