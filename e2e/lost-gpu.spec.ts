import { expect } from '@playwright/test';
import { gridFiles } from '../test/grid-files';
import { chooseMethod, drop, pauseNextRun, scoresOf, stepOn, test, untilDone } from './page';

test('a run whose GPU is lost goes on from its checkpoint, and says so', async ({ page }) => {
  const { edges, nodes } = gridFiles();
  await page.goto('/?backend=webgpu#new');
  await drop(page, { 'edges.csv': edges, 'nodes.csv': nodes });
  await pauseNextRun(page);
  await chooseMethod(page);
  await stepOn(page);
  const worker = page.workers().findLast((one) => one.url().includes('run.worker'));
  await worker.evaluate(() => {
    const usual = Object.getOwnPropertyDescriptor(GPUDevice.prototype, 'createCommandEncoder');
    GPUDevice.prototype.createCommandEncoder = function () {
      Object.defineProperty(GPUDevice.prototype, 'createCommandEncoder', usual);
      this.destroy();
      return this.createCommandEncoder();
    };
  });
  await page.getByRole('button', { name: 'Resume' }).click();
  await untilDone(page);
  await expect(page.getByRole('list', { name: 'Warnings' })).toContainText(
    /The GPU device was lost, so the run went on from its checkpoint at step \d+, on webgpu/,
  );
  const [own, plain] = [await scoresOf(page, 'Deep GMRF'), await scoresOf(page, 'Label propagation')];
  expect(own.rmse).toBeLessThan(1.1 * plain.rmse);
});
