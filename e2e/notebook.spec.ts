import { expect } from '@playwright/test';
import { downloadFrom, runStale, test, untilDone } from './page';
import { serveUnderSubPath } from './sub-path';

const button = (scope, name) => scope.getByRole('button', { name, exact: true });
const kinds = (page) =>
  page.locator('[data-cell]').evaluateAll((cells) => cells.map((cell) => cell.dataset.cell).join(' '));

async function retitle(page, title) {
  if (!(await page.getByLabel('Title').isVisible())) await button(page, 'Edit cells').click();
  await page.getByLabel('Title').fill(title);
  await expect(page.getByRole('list', { name: 'My notebooks' })).toContainText(title);
}

test('cells are added, moved, duplicated, deleted and brought back, and a change of data makes a run stale', async ({
  page,
}) => {
  await page.goto('/#new');
  for (const kind of ['data', 'run', 'text']) await button(page, `Add a ${kind} cell`).last().click();
  await page.getByLabel('Data set').selectOption('pendulum');
  await page.getByLabel('Markdown and math').fill('**Mine**');
  await button(page.getByRole('group', { name: 'Cell 3, text' }), 'Move up').click();
  await button(page.getByRole('group', { name: 'Cell 2, text' }), 'Duplicate').click();
  expect(await kinds(page)).toBe('data text text run');
  await button(page.getByRole('group', { name: 'Cell 4, run' }), 'Delete').click();
  await button(page, 'Undo').click();
  expect(await kinds(page)).toBe('data text text run');
  await expect(button(page.getByRole('group', { name: 'Cell 1, data' }), 'Delete')).toBeDisabled();

  await button(page, 'Run all').click();
  await untilDone(page);
  await page.getByLabel('Data set').selectOption('beacons');
  await expect(page.getByTestId('run')).toHaveAttribute('data-stale', 'true');
  await button(page, 'Undo').click();
  await expect(page.getByTestId('run')).toHaveAttribute('data-stale', 'false');
});

test('one click compares a run with its baselines, and the table can be saved', async ({ page }) => {
  await page.goto('/#demo=ukf');
  await button(page, 'Compare with the baselines over several seeds').click();
  const comparison = page.getByRole('region', { name: 'Comparison', exact: true });
  await expect(comparison.getByTestId('run')).toHaveAttribute('data-status', 'done');
  const lines = String(await downloadFrom(page, button(page, 'Save the table as CSV')))
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  expect(lines.map(([method, seeds]) => `${method} ${seeds}`)).toEqual([
    'method seeds',
    'Unscented Kalman filter 3',
    'Extended Kalman filter 3',
    'Bootstrap particle filter 3',
  ]);
  // Only the particle filter draws random numbers.
  expect(lines.slice(1).map((line) => Number(line[3]) > 0)).toEqual([false, false, true]);
});

test('a reload, the back button and a second tab lose nothing', async ({ page, context }) => {
  await page.goto('/#demo=ekf');
  await page.getByLabel('Smooth').selectOption('yes');
  await runStale(page);
  await untilDone(page);
  await retitle(page, 'First');
  const scores = await page.getByRole('table', { name: 'Scores' }).innerText();
  await page.reload();
  await expect(page.getByRole('status')).toContainText('saved result');
  expect(await page.getByRole('table', { name: 'Scores' }).innerText()).toBe(scores);

  await page.goBack();
  await expect(page.getByLabel('Smooth')).toHaveValue('false');
  await page.goForward();
  await expect(page.getByLabel('Smooth')).toHaveValue('true');

  const tab = await context.newPage();
  await tab.goto(page.url());
  await retitle(tab, 'From the second tab');
  await retitle(page, 'From the first tab');
  await expect(page.getByRole('alert')).toContainText('goes on as a copy');
  await expect(page.getByRole('list', { name: 'My notebooks' }).getByRole('link')).toHaveText([
    'From the first tab',
    'From the second tab',
  ]);
});

test('each method has a page with its settings', async ({ page }) => {
  await page.goto('/#doc=methods/ledh');
  await page.locator('article').getByRole('link', { name: 'pfpf' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toContainText('Particle flow particle filter');
  await expect(page.locator('article')).toContainText('flow: one of ledh, edh');
});

test('the site works under a sub-path with no special headers, and offline after one visit', async ({
  browser,
}) => {
  const { address, close } = await serveUnderSubPath();
  const page = await browser.newPage({ serviceWorkers: 'allow' });
  await page.goto(`${address}#doc=models`);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  close();

  await page.goto(`${address}?backend=wasm#demo=label-propagation`);
  await untilDone(page);
  await expect(page.getByRole('figure', { name: 'Posterior mean' })).toBeVisible();
  await page.close();
});
