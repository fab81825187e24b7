import { expect, test } from 'vitest';
import { float32, gpu } from '../../../test/backends';
import { chooseBackend } from '../../engine';
import { HARDWARE_TUNING, SOFTWARE_TUNING } from '../../engine/webgpu/tuning';
import { bestOf } from './examine';
import { checkDevice, reportText } from './report';
import { vettedGpu } from './verdict';
import { version } from '../../../package.json';

const SHADERS = import.meta.glob('../../../shaders/**/*.wgsl', {
  query: '?raw',
  import: 'default',
  eager: true,
});
const VERSION_1 = {
  version: 1,
  software: `Credence ${version}, Browser 1`,
  tuning: { threads: 'looped', matmul: 'tiles', reduction: 'passes', sparse: 'balanced' },
  failures: ['Particle flow'],
};

/** The test's adapter, whose compiler sees each shader through `rewrite`. */
function gpuThat(rewrite, more = {}) {
  const pipeline = (source) => gpu.compute.pipeline(rewrite(source));
  const compute = Object.assign(Object.create(gpu.compute), { pipeline });
  return Object.assign(Object.create(gpu), { compute, ...more });
}

/** Looped threads spare the test a second set of pipelines. */
const hardware = (rewrite) =>
  gpuThat(rewrite, { isGpuHardware: true, tuning: { ...HARDWARE_TUNING, threads: 'looped' } });

function storeWith(verdict) {
  const store = {
    runtime: 'Browser 1',
    verdict,
    read: async () => structuredClone(store.verdict),
    write: async (_, given) => void (store.verdict = given),
  };
  return store;
}

function unused() {
  throw new Error('Nothing should be compiled');
}

test('every shader is checked, and passes in every variant', async () => {
  const sources = [];
  const watched = gpuThat((source) => sources.push(source) && source);
  const store = storeWith();
  const report = await checkDevice({ gpu: watched, cpu: float32, store, facts: {} });
  const outcomes = [...report.families, ...report.traps].flatMap((finding) =>
    [finding.cpu, ...finding.gpu].map((outcome) => ({ ...outcome, of: finding.title })),
  );
  expect(outcomes.filter(({ fault }) => fault)).toEqual([]);
  expect(new Set(outcomes.flatMap(({ variant }) => variant ?? []))).toEqual(
    new Set([SOFTWARE_TUNING, HARDWARE_TUNING].flatMap(Object.values)),
  );
  const missed = Object.keys(SHADERS).filter(
    (path) => !sources.some((source) => source.includes(SHADERS[path].split('\n')[0])),
  );
  expect(missed).toEqual([]);
  expect(store.verdict).toMatchObject({ version: 1, failures: [], tuning: watched.tuning });
  expect(reportText(report)).toMatch(
    /^Every check passed[^]*pow\(−2, 2\): .* \(standard: 4\)[^]*invalid shader: refused/,
  );
});

test('hardware is checked before its first run, once, and a variant that is wrong or invalid gives way', async () => {
  const broken = (source) =>
    source.replace('leftBlock[a + 3u] * b', 'leftBlock[a + 2u] * b').replace('var part0 =', 'var part0 ==');
  const store = storeWith('not a verdict');
  const first = await vettedGpu(async () => hardware(broken), store)('auto');
  expect(first.tuning).toMatchObject({ matmul: 'registers', sparse: 'balanced' });
  const later = await vettedGpu(async () => hardware(unused), store)('auto');
  expect(later.tuning).toEqual(first.tuning);
});

test('auto keeps off a GPU with a broken kernel, after an update too, but a GPU asked for by name is given', async () => {
  const broken = hardware((source) => source.replace('total = total * rho +', 'total = total * rho -'));
  const store = storeWith({ ...VERSION_1, software: 'Credence 0.0.1, Browser 0', failures: [] });
  const open = vettedGpu(async () => broken, store);
  const choose = (request) => chooseBackend(request, () => open(request), unused);
  expect(await choose('auto')).toMatchObject({
    backend: { name: 'wasm' },
    reason: 'the GPU failed the device check “Log-determinant”',
  });
  expect((await choose('webgpu')).backend).toBe(broken);
  expect(store.verdict.failures).toEqual(['Log-determinant']);
});

test('a stored verdict of version 1 is obeyed', async () => {
  const open = vettedGpu(async () => hardware(unused), storeWith(VERSION_1));
  expect(await open('auto')).toContain('Particle flow');
  expect((await open('webgpu')).tuning).toEqual(VERSION_1.tuning);
});

test('a run does not wait for the check of a software adapter, or for storage that is refused', async () => {
  const store = { ...storeWith(), read: () => Promise.reject(new Error('Blocked')) };
  let compiled = 0;
  const software = gpuThat((source) => ++compiled && source, { isGpuHardware: false });
  expect(await vettedGpu(async () => software, store)('auto')).toBe(software);
  expect(compiled).toBe(0);
});

test('a variant is replaced only by one that is clearly faster', () => {
  const against = (milliseconds, fault) =>
    bestOf(
      [
        { variant: 'other', milliseconds, fault },
        { variant: 'used', milliseconds: 10 },
      ],
      'used',
    ).variant;
  expect([against(8), against(5), against(1, 'wrong')]).toEqual(['used', 'other', 'used']);
});
