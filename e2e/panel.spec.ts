import { expect } from '@playwright/test';
import {
  downloadFrom,
  expectStatus,
  figure,
  recordStatuses,
  runStale,
  scoresOf,
  test,
  untilDone,
  valuesOf,
} from './page';

async function enter(page, label, value) {
  await page.getByLabel(label).fill(value);
  await page.getByLabel(label).press('Enter');
}

test('a run can be paused, stepped, resumed and cancelled', async ({ page }) => {
  await page.goto('/');
  await enter(page, 'Training steps', '0');
  await expect(page.getByRole('alert')).toHaveText('Enter a whole number from 1 to 1000000.');
  await enter(page, 'Training steps', '500000');
  await runStale(page);
  const status = page.getByRole('status');
  await expect(status).toContainText(/of 500,000, about .* left/);
  await expect(figure(page, 'Posterior mean')).toBeVisible();

  await page.getByRole('button', { name: 'Pause' }).click();
  await expectStatus(page, 'paused');
  const step = Number(/step ([\d,]+)/.exec(await status.textContent())[1].replace(',', ''));
  await page.getByRole('button', { name: 'Step', exact: true }).click();
  await expect(status).toHaveText(`Paused at step ${(step + 25).toLocaleString('en-US')} of 500,000.`);
  await page.getByRole('button', { name: 'Resume' }).click();
  await expectStatus(page, 'training');
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expectStatus(page, 'cancelled');
  await expect.poll(() => page.workers().length).toBe(0);
});

test('the panel works by keyboard, and its pictures can be saved', async ({ page }) => {
  const newStatuses = await recordStatuses(page);
  await page.goto('/');
  await page.getByLabel('Layers L', { exact: true }).selectOption('2');
  await runStale(page);
  await expect(page.getByRole('table', { name: 'Layers' }).getByRole('row')).toHaveCount(3);
  await untilDone(page);
  const trained = await scoresOf(page, 'Deep GMRF');

  const map = page.getByRole('application').first();
  await map.press('ArrowUp');
  await expect(page.getByRole('tooltip')).toContainText('Kansas');
  await map.press('Enter');
  const correlations = await valuesOf(page, /Prior correlation with .*, Kansas/);
  const inState = (code) => [...correlations].filter(([id]) => id.startsWith(code)).map(([, value]) => value);
  expect(Math.max(...inState('20'))).toBe(1);
  expect(Math.max(...inState('23').map(Math.abs))).toBeLessThan(0.01);

  await page.getByRole('radio', { name: 'Reveals' }).check();
  await map.press('Space');
  await expect(page.getByRole('table', { name: 'Scores' })).toContainText(/On 1,5[0-4]\d hidden values/);
  await untilDone(page);
  await newStatuses();
  await page.getByRole('button', { name: 'Undo brushing' }).click();
  await expect.poll(newStatuses).toContain('solving');
  await untilDone(page);
  expect(await scoresOf(page, 'Deep GMRF')).toEqual(trained);

  const save = (title, format) =>
    downloadFrom(page, figure(page, title).getByRole('button', { name: `Save as ${format}` }));
  expect(String(await save('Posterior mean', 'SVG')).match(/<path/g).length).toBeGreaterThanOrEqual(3105);
  expect(String(await save('Training', 'SVG'))).toContain('ELBO per node');
  expect((await save('Posterior mean', 'PNG')).readUInt32BE(16)).toBe(1800);
});

test('WebGPU asked for by name is refused, not swapped, where there is none', async ({ page }) => {
  await page.goto('/?backend=webgpu');
  await expect(page.getByRole('alert')).toContainText('The webgpu back end is not available');
});

test('the page fits a phone', async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto('/');
  await untilDone(page);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});
