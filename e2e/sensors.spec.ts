import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { chooseMethod, downloadFrom, drag, drop, figure, test, untilDone, valuesOf } from './page';

const SITES = 'id,longitude,latitude\n<i>a,10.1,59.9\nb,10.4,60\nc,10.2,60.2\n';
const readings = (last) =>
  [
    'time,<i>a,b,c',
    ...Array.from({ length: 30 }, (_, t) => `${t},${t},${t === 7 ? '' : 2 * t},${50 - t}`),
    ...last,
  ].join('\n');
const predictionsOf = async (page) =>
  String(await downloadFrom(page, page.getByRole('button', { name: 'Download predictions' })));

test('dropped readings and positions have their gaps filled', async ({ page }) => {
  await page.goto('/#demo=interpolation');
  await drop(page, { 'levels.csv': readings([]), 'gauges.csv': SITES });
  await chooseMethod(page, 'Linear interpolation');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: levels.csv');
  await untilDone(page);
  const filled = (await predictionsOf(page)).split('\n').find((row) => row.startsWith('7,b,'));
  expect(Number(filled.split(',')[2])).toBeCloseTo(14, 9);
  await expect(page.locator('section.run i')).toHaveCount(0);
});

test('empty rows at the end are forecast, at phone width', async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto('/#demo=interpolation');
  await drop(page, { 'levels.csv': readings(['30,,,', '31,,,']), 'gauges.csv': SITES });
  await chooseMethod(page, 'Persistence');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: levels.csv');
  await untilDone(page);
  expect(await predictionsOf(page)).toContain('\n31,c,21,');
  await expect(figure(page, 'Site <i>a')).toBeVisible();
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
});

test('dragging hides readings and widens their error bars, and Play moves the time', async ({ page }) => {
  await page.goto('/#demo=interpolation');
  await untilDone(page);
  await page.getByLabel('Beside it').selectOption({ label: 'Standard deviation' });
  const total = async () =>
    [...(await valuesOf(page, 'Standard deviation')).values()].reduce((a, b) => a + b);
  const before = await total();
  await drag(page, [
    [0.6, 0.3],
    [0.7, 0.35],
    [0.8, 0.3],
    [0.88, 0.3],
    [0.8, 0.45],
    [0.7, 0.6],
  ]);
  await expect.poll(total).toBeGreaterThan(before);
  await page.getByRole('button', { name: 'Undo brushing' }).click();
  await expect.poll(total).toBe(before);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);

  const time = page.getByRole('slider', { name: 'Time' });
  const start = await time.inputValue();
  await page.getByRole('button', { name: 'Play' }).click();
  await expect(time).not.toHaveValue(start);
});
