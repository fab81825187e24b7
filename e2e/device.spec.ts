// Runs twice: on WebGPU, and in a browser without an adapter.
import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { test } from './page';

test.use({ permissions: ['clipboard-read', 'clipboard-write'], viewport: { width: 390, height: 900 } });

const storedVerdicts = (page) =>
  page.evaluate(
    () =>
      new Promise((resolve) => {
        indexedDB.open('credence-devices').addEventListener('success', ({ target: { result } }) => {
          const all = result.transaction('verdicts').objectStore('verdicts').getAll();
          all.addEventListener('success', () => resolve(all.result));
        });
      }),
  );

test('“This device” checks the kernels, and gives a report to copy', async ({ page }, { project }) => {
  const hasAdapter = project.name === 'webgpu';
  await page.goto('/#new');
  await page.getByRole('link', { name: 'This device' }).click();
  const check = page.getByTestId('device');
  await expect(check).toHaveAttribute('data-status', 'done', { timeout: 300_000 });
  await expect(check.getByRole('status')).toContainText(
    hasAdapter
      ? 'Every check passed.'
      : 'Runs use WebAssembly, because this browser offers no WebGPU adapter',
  );
  await expect(page.getByRole('row', { name: /^Matrix products/ }).getByText(/ms$/)).toHaveCount(
    hasAdapter ? 3 : 1,
  );
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  const { violations } = await new AxeBuilder({ page }).include('.device').analyze();
  expect(violations.map(({ id }) => id)).toEqual([]);

  await page.getByRole('button', { name: 'Copy the report' }).click();
  await expect(page.getByRole('button', { name: 'Copied' })).toBeVisible();
  const report = await page.evaluate(() => navigator.clipboard.readText());
  expect(report).toMatch(/WebAssembly threads: \d[^]*Particle flow\n +wasm: passed[^]*tanh far from 0/);
  expect(/webgpu, tiles.*: passed/.test(report)).toBe(hasAdapter);
  if (hasAdapter) expect(await storedVerdicts(page)).toMatchObject([{ version: 1, failures: [] }]);
});
