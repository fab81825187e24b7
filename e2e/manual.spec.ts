import { expect } from '@playwright/test';
import { linkTo } from '../src/notebook/link';
import { downloadFrom, scoresOf, test, untilDone } from './page';

test('a row of the reproductions opens as a notebook, which gives a figure like the row’s', async ({
  page,
}) => {
  await page.goto('/#new');
  await page.getByRole('navigation', { name: 'Manual' }).getByRole('link', { name: 'Reproductions' }).click();
  await page.getByRole('link', { name: 'US unemployment; quick' }).click();
  await expect(page.getByText('This is its first run.')).toBeVisible();
  await page.getByRole('button', { name: 'Run', exact: true }).click();
  await untilDone(page);
  expect((await scoresOf(page, 'Deep GMRF')).rmse).toBeCloseTo(0.0205, 3);
});

test('the guide fits a phone, and its links lead to their headings', async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto('/#new');
  await page.getByRole('link', { name: 'Which method?' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Which method?');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
  await page.getByRole('link', { name: 'share the notebook' }).click();
  await expect(page.getByRole('heading', { name: 'Sharing' })).toBeInViewport();
});

test('a run whose error bars fail says so, and offers recalibrated ones', async ({ page }) => {
  const cells = [
    { type: 'data', id: 'd', source: { kind: 'catalog', id: 'small-advection' } },
    { type: 'run', id: 'r', data: 'd', method: 'interpolation' },
  ];
  await page.goto(linkTo({ version: 1, cells }, '/'));
  await page.getByRole('button', { name: 'Run', exact: true }).click();
  await untilDone(page);
  await expect(page.getByRole('list', { name: 'Warnings' })).toContainText('The error bars are too narrow');
  const table = await downloadFrom(page, page.getByRole('button', { name: 'recalibrated.csv' }));
  expect(String(table)).toMatch(/^time,column,mean,recalibrated_sd,/);
});
