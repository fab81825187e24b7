import { expect } from '@playwright/test';
import { gridFiles } from '../test/grid-files';
import { downloadFrom, drop, pictureOf, test, untilDone } from './page';

test('two dropped files are drawn, and their empty values come back as a file', async ({ page }) => {
  const { edges, nodes, truth } = gridFiles();
  await page.goto('/');
  await drop(page, { 'b.csv': nodes, 'a.csv': edges });
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: b.csv');
  await untilDone(page);
  expect(await pictureOf(page, 'Posterior mean')).toMatchSnapshot('own-graph.png');

  const [header, ...lines] = String(
    await downloadFrom(page, page.getByRole('button', { name: 'Download predictions' })),
  )
    .trim()
    .split('\n');
  expect(header).toBe('id,mean,sd');
  const rows = lines.map((line) => line.split(','));
  expect(rows.map(([id]) => id)).toEqual([...truth.keys()]);
  // The values run from 80 to 120.
  expect(Math.max(...rows.map(([id, mean]) => Math.abs(mean - truth.get(id))))).toBeLessThan(5);
});

test('a bad file is named with its line, and can be replaced alone; markup stays text', async ({ page }) => {
  const markup = '<img src=x onerror=alert(1)>';
  await page.goto('/');
  await drop(page, { 'links.csv': 'source,target\na,b\nb,c\nc,d\n' });
  await drop(page, { 'values.csv': `id,target\na,1\nb,${markup}\nc,3\nd,\n` });
  await expect(page.getByRole('alert')).toHaveText(
    `values.csv, line 3, column "target": "${markup}" is not a finite number`,
  );

  await page.getByLabel('Choose files').setInputFiles({
    name: 'mended.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from(`id,target\na,1\nb,2\nc,3\nd,\n${markup},\n`),
  });
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: mended.csv');
  await untilDone(page);
  await expect(page.getByRole('rowheader', { name: markup })).toBeVisible();
  await expect(page.locator('article img')).toHaveCount(0);
});

test('a file dropped while another is still being read joins it', async ({ page }) => {
  const { edges, nodes } = gridFiles();
  await page.goto('/');
  await page.evaluate(() => {
    const held = new Promise((resolve) => (window.finishReading = resolve));
    File.prototype.arrayBuffer = function () {
      return held.then(() => new Response(this).arrayBuffer());
    };
  });
  await drop(page, { 'a.csv': edges });
  await drop(page, { 'b.csv': nodes });
  await page.evaluate(() => window.finishReading());
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: b.csv');
});
