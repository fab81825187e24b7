import { expect } from '@playwright/test';
import { gridFiles } from '../test/grid-files';
import {
  chooseMethod,
  downloadFrom,
  drop,
  expectStatus,
  pauseNextRun,
  stepOn,
  test,
  untilDone,
} from './page';

const grid = gridFiles();
const FILES = { 'edges.csv': grid.edges, 'nodes.csv': grid.nodes };
const button = (page, name) => page.getByRole('button', { name, exact: true });
const predictions = async (page) => String(await downloadFrom(page, button(page, 'Download predictions')));
const warnings = (page) => page.getByRole('list', { name: 'Warnings' });
const runWorker = (page) => page.workers().findLast((worker) => worker.url().includes('run.worker'));

async function startOwn(page, beforeRun) {
  await page.goto('/#new');
  await drop(page, FILES);
  await beforeRun?.(page);
  await chooseMethod(page);
}

/** A run that is paused in training, and so has a checkpoint. */
async function pausedRun(page) {
  await startOwn(page, pauseNextRun);
  await stepOn(page);
}

test('a saved model opens with its data, and answers without training', async ({ page }) => {
  await startOwn(page);
  await untilDone(page);
  const trained = await predictions(page);
  const model = await downloadFrom(page, button(page, 'Save model'));

  const choose = (buffer) =>
    page
      .getByTestId('drop-zone')
      .locator('input[type=file]')
      .setInputFiles({ name: 'model.credence', mimeType: 'application/octet-stream', buffer });
  await page.goto('/#new');
  await page.reload();
  await choose(model.subarray(0, -20));
  await expect(page.getByRole('alert')).toContainText(
    'model.credence: the saved model is cut short or damaged',
  );
  await choose(model);
  await expect(page.getByRole('group', { name: 'Saved model' })).toContainText(
    'trained on edges.csv and nodes.csv',
  );
  await drop(page, FILES);
  await button(page, 'Predict without training').click();
  await untilDone(page);
  expect(await predictions(page)).toBe(trained);
  await expect(page.getByRole('region', { name: 'Settings' })).toContainText(
    'The saved model model.credence answers',
  );

  await page.reload();
  await button(page, 'Run again').click();
  await expectStatus(page, 'done');
  expect(await predictions(page)).toBe(trained);
});

test('after a reload a run goes on from its checkpoint, to the answer of a whole run', async ({ page }) => {
  await pausedRun(page);
  await expect(page.getByText('Saved in this browser')).toBeVisible();
  await page.reload();
  await expect(page.getByTestId('run')).toContainText('An unfinished run left a checkpoint');
  await button(page, 'Run').click();
  await expect(warnings(page)).toContainText(/The run goes on from its checkpoint at step [1-9]/);
  await untilDone(page);
  const resumed = await predictions(page);

  await button(page, 'Run again').click();
  await untilDone(page);
  await expect(page.getByText('checkpoint')).toHaveCount(0);
  expect(await predictions(page)).toBe(resumed);
});

test('a worker that dies without a word is noticed, and its run can go on', async ({ page }) => {
  await pausedRun(page);
  await runWorker(page).evaluate(() => void setTimeout(() => self.close()));
  await expect(page.getByRole('alert')).toHaveText(
    'The background worker stopped. Run again, or reload the page.',
  );
  await button(page, 'Run again').click();
  await expect(warnings(page)).toContainText('The run goes on from its checkpoint');
});

test('when storage is full, the run says so and goes on', async ({ page }) => {
  await pausedRun(page);
  await runWorker(page).evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('full', 'QuotaExceededError');
    };
  });
  await stepOn(page);
  await button(page, 'Resume').click();
  await untilDone(page);
  await expect(warnings(page)).toContainText('A checkpoint could not be saved');
  await expect(warnings(page)).toContainText('storage is full or switched off');
  expect(await predictions(page)).toMatch(/^id,mean,sd\n/);
});

test('when storage is refused, a run still ends, and the page says that nothing is saved', async ({
  page,
}) => {
  const refusal = `IDBFactory.prototype.open = () => { throw new DOMException('refused', 'SecurityError'); };`;
  await page.addInitScript(refusal);
  await page.context().route('**/run.worker*.js', async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: refusal + (await response.text()) });
  });
  await startOwn(page);
  await expectStatus(page, 'done');
  await expect(page.getByRole('alert')).toContainText(
    'storage is full or switched off, so changes are not being saved',
  );
  expect(await predictions(page)).toMatch(/^id,mean,sd\n/);
});

test('a hundred runs and cancels leave no worker, and the page’s memory flat', async ({ page }) => {
  await startOwn(page);
  await untilDone(page);
  const session = await page.context().newCDPSession(page);
  async function megabytesAfter(rounds) {
    await page.getByTestId('run').evaluate(async (status, count) => {
      for (let click = 0; click < 2 * count; click++) {
        status.querySelector('.buttons button:last-child').click();
        await new Promise((resolve) => setTimeout(resolve, click % 20 === 0 ? 500 : 20));
      }
    }, rounds);
    await session.send('HeapProfiler.collectGarbage');
    return (await session.send('Runtime.getHeapUsage')).usedSize / 2 ** 20;
  }
  const warm = await megabytesAfter(10);
  expect((await megabytesAfter(100)) - warm).toBeLessThan(3);
  await expect.poll(() => page.workers().length).toBeLessThanOrEqual(1);
});
