import { expect } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { downloadFrom, drop, test } from './page';

const fixture = (name) => readFileSync(`test/fixtures/sweep-v1/${name}`, 'utf8');

test('a merged sweep of version 1 opens with its table and no run, stays over a reload, and goes stale on a change', async ({
  page,
}) => {
  await page.goto('/#new');
  await drop(page, { 'comparison.json': fixture('comparison.json') });
  await expect(page.getByText('Saved in this browser')).toBeVisible();
  const save = page.getByRole('button', { name: 'Save the table as CSV' });
  expect(String(await downloadFrom(page, save))).toBe(fixture('compare-1.csv'));
  expect(page.workers()).toEqual([]);

  await page.reload();
  expect(String(await downloadFrom(page, save))).toBe(fixture('compare-1.csv'));
  await expect(page.getByTestId('run')).toHaveAttribute('data-stale', 'false');
  await page.getByLabel('Seeds', { exact: true }).fill('5');
  await page.keyboard.press('Enter');
  await expect(page.getByTestId('run')).toHaveAttribute('data-stale', 'true');
});
