// ONNX in the production build, served under a sub-path with no special headers.
import { expect } from '@playwright/test';
import { deflateRawSync } from 'node:zlib';
import { EXPORTED } from '../src/methods/exported';
import { NETWORK_PENDULUM, PENDULUM, SENSOR, swing, SWINGS } from '../test/onnx-files';
import { chooseMethod, downloadFrom, scoresOf, test as base, untilDone } from './page';
import { serveUnderSubPath } from './sub-path';

const test = base.extend({
  // oxlint-disable-next-line no-empty-pattern -- Playwright reads the pattern.
  site: async ({}, run) => {
    const site = await serveUnderSubPath();
    await run(site);
    site.close();
  },
  baseURL: ({ site }, run) => run(new URL(site.address).origin),
});

const table = (header, count, row) => [header, ...Array.from({ length: count }, (_, i) => row(i))].join('\n');
const wave = (t, shift = 0) => (Math.sin(t / 3 + shift) + 0.1 * Math.sin(t * t)).toFixed(3);
const edges = table('source,target', 80, (i) => `n${i % 40},n${(i + (i < 40 ? 1 : 3)) % 40}`);
const SMILES = [
  'CCO',
  'CCN',
  'CCC',
  'COC',
  'CC=O',
  'CC#N',
  'CCF',
  'CNC',
  'OCO',
  'C1CC1',
  'C1CO1',
  'NCO',
  'C1CN1',
  'CCS',
];

const DATA = {
  classes: {
    files: {
      edges,
      nodes: table('id,a,b,kind', 40, (i) => `n${i},${wave(i)},${i / 40},${i < 20 ? 'low' : 'high'}`),
    },
    target: ['kind'],
  },
  links: { files: { edges, nodes: table('id,a,b', 40, (i) => `n${i},${wave(i)},${i / 40}`) } },
  log: {
    files: { series: table('time,u,y', 60, (t) => `${t},${wave(t, 1)},${wave(t)}`) },
    target: ['y'],
    controls: ['u'],
  },
  sensors: { files: { series: table('time,a,b,c', 120, (t) => [t, wave(t), wave(t, 1), wave(t, 2)]) } },
  molecules: { files: { molecules: table('smiles', 4, (i) => SMILES[i]) } },
  property: {
    files: { molecules: table('smiles,y', SMILES.length, (i) => `${SMILES[i]},${wave(i)}`) },
    target: ['y'],
  },
};

const BAYESIAN = { observedEpochs: 5, inferredEpochs: 5, samples: 2 };
const DIFFUSION = { steps: 3, levels: 10, samples: 1, width: 8, batch: 2 };
const RUNS = {
  classes: {
    ...Object.fromEntries(['gcn', 'gat', 'graphsage', 'appnp', 'mlp'].map((id) => [id, { epochs: 10 }])),
    gdc: { epochs: 5, passes: 2, checkPasses: 1 },
    'bgcn-mmsbm': { ...BAYESIAN, iterations: 10 },
    'bgcn-np': { ...BAYESIAN, embeddingEpochs: 10, iterations: 50 },
    'bgcn-copy': BAYESIAN,
    nmm: { epochs: 10, predictionSweeps: 4 },
    redisc: { updates: 10, pretraining: 10, warm: 5, steps: 5, chains: 2, draws: 1, queue: 2 },
    'dpm-snc': { steps: 10, pretraining: 10, warmUp: 5, diffusionSteps: 5, votes: 2, draws: 1, buffer: 2 },
  },
  links: { vgae: { epochs: 10 }, bvgae: { epochs: 10, iterations: 50 }, 'sig-vae': { epochs: 5 } },
  log: {
    envi: { steps: 10 },
    tgpssm: { steps: 5, pretraining: 5 },
    ffvd: { steps: 20, samples: 10 },
    'laplace-gpssm': { steps: 3, warmUp: 2, draws: 2 },
    'mr-gpssm': { steps: 10, cycles: 1 },
    oenvi: { particles: 20 },
    svmc: { particles: 16, gradientSteps: 1, inducing: 16 },
    'rf-gp-ssm': { particles: 8, members: 4 },
  },
  sensors: {
    'flow-forecast': { steps: 3, particles: 4, cell: 'agcgru' },
    'sparse-graph-learning': { steps: 5 },
  },
  molecules: { subgdiff: DIFFUSION, geodiff: DIFFUSION },
  property: { 'subgdiff-property': { pretraining: 3, steps: 3, width: 8, batch: 2 } },
};

const button = (page, name) => page.getByRole('button', { name, exact: true });

async function runOn(page, site, { files, ...columns }, method, settings) {
  const inline = Object.entries(files).map(([role, text]) => [role, { name: `${role}.csv`, text }]);
  const cells = [
    { type: 'data', id: 'd', source: { kind: 'files', files: Object.fromEntries(inline) }, ...columns },
    { type: 'run', id: 'r', data: 'd', method, settings, backend: 'wasm' },
  ];
  const notebook = { version: 1, title: `Trying ${method}`, cells };
  await page.goto(`${site.address}#n=${deflateRawSync(JSON.stringify(notebook)).toString('base64url')}`);
  await expect(page).toHaveTitle(new RegExp(notebook.title));
  await button(page, 'Run all').click();
  await untilDone(page);
}

test('every method that exports has a run here', () => {
  expect(new Set(Object.values(RUNS).flatMap(Object.keys))).toEqual(EXPORTED);
});

for (const [kind, runs] of Object.entries(RUNS)) {
  const tag = ['classes', 'log'].includes(kind) ? ['@long'] : [];
  test(`the exports for ${kind} agree to 1e-4 before they are offered`, { tag }, async ({ page, site }) => {
    for (const [method, settings] of Object.entries(runs)) {
      await runOn(page, site, DATA[kind], method, settings);
      const section = page.getByRole('region', { name: 'ONNX file' });
      await expect(section).toHaveCount(0);
      await button(page, 'Export ONNX').click();
      await expect(section).toContainText(/agrees|cannot|could not/);
      expect(await section.getByRole('alert').allTextContents()).toEqual([]);
      expect(Number(await section.getByTestId('difference').textContent()), method).toBeLessThan(1e-4);
      const file = await downloadFrom(page, button(page, `Download ${method}.onnx`));
      expect(file.includes(JSON.stringify(method))).toBe(true);
    }
  });
}

test('dropped networks filter as their equations do, and only they fetch the runtime', async ({
  page,
  site,
}) => {
  const filterWith = async (model, networks = {}) => {
    await page.goto(`${site.address}?backend=wasm#new`);
    await page.reload();
    const files = { 'model.json': JSON.stringify(model), 'series.csv': SWINGS, ...networks };
    await page
      .getByTestId('drop-zone')
      .locator('input[type=file]')
      .setInputFiles(
        Object.entries(files).map(([name, content]) => ({
          name,
          mimeType: '',
          buffer: Buffer.from(content),
        })),
      );
  };
  const rmse = async () => {
    await chooseMethod(page, /Unscented/);
    await untilDone(page);
    return (await scoresOf(page, 'Unscented Kalman filter')).rmse;
  };
  const fetched = () => site.requested.filter((name) => name.includes('ort-wasm'));
  site.requested.length = 0;
  await filterWith(PENDULUM);
  const expected = await rmse();
  expect(fetched()).toEqual([]);

  await filterWith(NETWORK_PENDULUM, { 'step.onnx': swing(), 'sensor.onnx': SENSOR });
  expect(await rmse()).toBeCloseTo(expected, 3);
  expect(fetched()).not.toEqual([]);

  await filterWith(NETWORK_PENDULUM, { 'step.onnx': swing().slice(0, 90), 'sensor.onnx': SENSOR });
  await expect(page.getByRole('alert')).toContainText(
    'step.onnx: this is not an ONNX file, or it is damaged',
  );
});
