import { expect } from '@playwright/test';
import { chooseMethod, downloadFrom, drop, expectStatus, figure, scoresOf, test, untilDone } from './page';

async function predictions(page) {
  const csv = await downloadFrom(page, page.getByRole('button', { name: 'Download predictions' }));
  return String(csv)
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
}

test('the editor marks a mistake where it is, typesets the cure, and runs it', async ({ page }) => {
  await page.goto('/#demo=ukf');
  await untilDone(page);
  const run = page.getByRole('button', { name: 'Run these equations' });
  await page.getByLabel('Equation of y').fill('2*sin(angel)');
  await expect(page.locator('mark')).toHaveText('angel');
  await expect(page.getByRole('alert')).toHaveText('"angel" is not a state, a parameter or a control');
  await expect(run).toBeDisabled();

  await page.getByLabel('Equation of y').fill('angle/2');
  await expect(page.locator('.preview annotation').last()).toContainText(
    String.raw`\frac{\textit{angle}}{2}`,
  );
  await page.getByLabel('Noise sd of y').fill('0.001');
  const before = await scoresOf(page, 'Unscented Kalman filter');
  await run.click();
  await expect(page.getByRole('heading', { name: 'Your model' })).toBeVisible();
  await untilDone(page);
  expect((await scoresOf(page, 'Unscented Kalman filter')).rmse).toBeLessThan(0.7 * before.rmse);
});

test('hiding readings widens the band there', async ({ page }) => {
  await page.goto('/#demo=kalman');
  await untilDone(page);
  await expect(figure(page, 'Routes up the likelihood')).toBeVisible();
  const before = await predictions(page);
  const box = await figure(page, 'Readings').locator('.chart').boundingBox();
  await page.mouse.move(box.x + 0.4 * box.width, box.y + 100);
  await page.mouse.down();
  await page.mouse.move(box.x + 0.7 * box.width, box.y + 100);
  await page.mouse.up();
  await expect(figure(page, 'Readings')).toContainText('hidden');
  await expect.poll(async () => (await predictions(page))[50][3] / before[50][3]).toBeGreaterThan(2);
});

test('a dropped series is forecast, and can be given equations', async ({ page }) => {
  const flow = (month) => 50 + 10 * Math.sin((month * Math.PI) / 6);
  const lines = Array.from(
    { length: 66 },
    (_, month) =>
      `${2010 + Math.floor(month / 12)}-${(month % 12) + 1},${month < 60 ? (flow(month) + 0.2 * Math.sin(month * month)).toFixed(2) : ''}`,
  );
  await page.goto('/#demo=ekf');
  await drop(page, { 'river.csv': ['date,flow', ...lines].join('\n') });
  await chooseMethod(page, 'Structural');
  await expect(figure(page, 'Part: season 12')).toBeVisible();
  await expectStatus(page, 'done');
  const [time, column, mean] = (await predictions(page))[63];
  expect([time, column, Math.round(mean)]).toEqual(['2015-4', 'flow', 60]);

  await drop(page, { 'river.csv': ['date,flow', ...lines].join('\n') });
  await chooseMethod(page, 'Write equations for it');
  await expect(page.getByLabel('Equation of flow')).toHaveValue('level');
  await untilDone(page);
  expect((await predictions(page))[0].slice(0, 2)).toEqual(['2010-1', 'level']);
});

test('a filter’s page fits a phone', async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto('/#demo=ekf');
  await untilDone(page);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});
